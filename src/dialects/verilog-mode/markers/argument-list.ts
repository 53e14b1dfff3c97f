import type { Conditional } from '../../../design/netlist/conditions.js';
import { isMade } from '../../../design/netlist/connectivity.js';
import { SourceError } from '../../../source/diagnostics.js';
import type { Edit } from '../../../source/edits.js';
import { byCharacterCode } from '../../../source/search.js';
import { firstCodeFrom } from '../../../syntax/neighbours.js';
import type { Declaration } from '../../../syntax/tree.js';
import { referencesIn, spelled } from '../../../syntax/walk.js';
import { listLines, wholeList } from '../../guarded-lines.js';
import { repairCommas } from '../../list-commas.js';
import { portConditions } from '../../shared-settings.js';
import type { MarkerContext } from '../context.js';
import { portsOf } from './declarations.js';
import { passOf } from './markers.js';

const sections = [
  ['output', 'Outputs'],
  ['inout', 'Inouts'],
  ['input', 'Inputs'],
] as const;

/**
 * The ports of one direction, in the order that Emacs keeps them. Hand-written ones are in text order, and each
 * generated block goes in front of all that came before. But when Emacs inserts text above the module, it reads the
 * module again, and the blocks written so far then count in text order too.
 */
function inEmacsOrder(direction: string, inText: readonly Declaration[], context: MarkerContext): string[] {
  const { database, module, output } = context;
  const notedAfter = output.lastPassAbove(database.definition.start);
  let recent: string[] = [];
  for (const { marker, entries } of module.declared) {
    if (passOf(marker.name) < notedAfter) continue;
    const names = entries.filter(({ kind }) => kind === direction).map(({ signal }) => signal.name);
    recent = [...(/^AUTOINOUT./.test(marker.name) ? names : names.reverse()), ...recent];
  }
  const others = inText.filter((declaration) => declaration.direction === direction).map(({ name }) => name);
  return [...new Set([...recent, ...others])];
}

/** The declarations of the module's ports, in the order that they will stand. */
function portsInText({ database, tree: { origins } }: MarkerContext): Declaration[] {
  const ranks = new Map<Declaration, number>();
  database.generated.forEach((declaration) => declaration.role === 'port' && ranks.set(declaration, ranks.size));
  const rankOf = (declaration: Declaration): number => ranks.get(declaration) ?? declaration.start;
  return portsOf(database)
    .map(({ declaration }) => declaration)
    .sort((a, b) => origins.offsetOf(a.start) - origins.offsetOf(b.start) || rankOf(a) - rankOf(b));
}

/** AUTOARG. */
export function expandArguments(context: MarkerContext): void {
  const { marker, database, tree, output } = context;
  const { portList, portNames } = database.definition;
  if (!portList || marker.start < portList.start || portList.end <= marker.start) {
    const isAmongPins = database.instances.some(
      ({ node }) => node && node.pins.start < marker.start && marker.start < node.pins.end,
    );
    const advice = isAmongPins ? ': in an instance, use AUTOINST' : '';
    throw new SourceError('directive', marker.at, `AUTOARG must stand in the port list of a module’s header${advice}`);
  }
  if (tree.source.text[firstCodeFrom(tree, marker.end)] !== ')') {
    throw new SourceError('end-marker', marker.at, 'cannot find the `)` that ends this AUTOARG');
  }
  const arrange = (): [heading: string, names: string[]][] => {
    const listed = new Set(
      portNames.flatMap(({ name, inner }) => (inner ? referencesIn(inner).map((net) => net.name) : name)),
    );
    const inText = portsInText(context);
    const byReference = inText.filter(
      (port) => isMade(port) && (port.direction ?? 'ref') === 'ref' && !listed.has(port.name),
    );
    const groups = sections.map(([direction, heading]): [string, string[]] => {
      const names = inEmacsOrder(direction, inText, context).filter((name) => !listed.has(name));
      for (const name of names) listed.add(name);
      return [heading, context.settings['auto-arg-sort'] ? names.sort(byCharacterCode) : names];
    });
    return [['Interfaces', byReference.map(({ name }) => name)], ...groups];
  };
  // A parent in the same file needs the names now, before their order is settled.
  const isFirstInFile = tree.definitions.every(({ start }) => start >= database.definition.start);
  const early = arrange();
  for (const [, names] of early) for (const name of names) database.listPort(name, marker.start);
  output.later(marker, () => argumentEdits(isFirstInFile ? early : arrange(), context));
}

const always = [undefined];

/** One line of the port list, such as `a, b, c`. */
interface Row extends Conditional {
  readonly heading: string | undefined;
  text: string;
}

function argumentEdits(groups: readonly (readonly [string, readonly string[]])[], context: MarkerContext): Edit[] {
  const { marker, tree, layout, settings, database, file } = context;
  const margin = layout.indent(settings['indent-level-declaration']);
  const conditions = portConditions(database, file.wiring);
  const rows: Row[] = [];
  const isPacked = settings['auto-arg-format'] !== 'single';
  /** Where the last row ends. */
  let column = 0;
  for (const [heading, names] of groups) {
    const first = rows.length;
    for (const name of names) {
      for (const when of conditions?.get(name) ?? always) {
        const row = rows.length > first ? rows.at(-1) : undefined;
        const joins = row && isPacked && (row.when === when || JSON.stringify(row.when) === JSON.stringify(when));
        const fits = joins && column + 1 + spelled(name).length + 2 <= settings['fill-column'];
        if (fits) row.text += `, ${spelled(name)}`;
        else rows.push({ heading: row ? undefined : `${margin}// ${heading}`, text: margin + spelled(name), when });
        column = (fits ? column + 2 : layout.column(margin)) + spelled(name).length;
      }
    }
  }
  const insertion = { offset: marker.start, entries: rows };
  const { edits, places } = repairCommas(tree, [insertion]);
  const lines = listLines(
    rows,
    places.get(insertion) ?? wholeList,
    margin,
    ({ heading, text }, comma) => (heading ? `${heading}\n` : '') + text + comma,
  );
  const text = `\n${lines.join('\n')}\n${margin}`;
  return lines.length > 0 ? [...edits, { start: marker.end, end: marker.end, text }] : [...edits];
}
