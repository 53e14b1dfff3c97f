import type { Conditional } from '../../../design/netlist/conditions.js';
import type { Edit } from '../../../source/edits.js';
import type { Source } from '../../../source/source.js';
import { firstCodeFrom } from '../../../syntax/neighbours.js';
import type { Span } from '../../../syntax/tree.js';
import { spelled } from '../../../syntax/walk.js';
import { isUnconditional, listLines, wholeList } from '../../guarded-lines.js';
import { repairCommas } from '../../list-commas.js';
import type { Section } from '../cell.js';
import type { MarkerContext } from '../context.js';
import type { TemplateEntry } from '../templates/templates.js';

export interface PinLine extends Conditional {
  readonly name: string;
  readonly section: Section;
  /** What goes between the parentheses. */
  readonly text: string;
  readonly entry?: TemplateEntry;
  /** From the child's port. */
  readonly comment?: string;
}

const sectionHeadings: Readonly<Record<Section, string>> = {
  interfaced: 'Interfaced',
  interface: 'Interfaces',
  output: 'Outputs',
  inout: 'Inouts',
  input: 'Inputs',
  parameter: 'Parameters',
};

/** A pin without its comma, and what follows the comma. */
interface Row extends Conditional {
  /** The comment lines of the sections that start here. */
  readonly headings: string;
  readonly code: string;
  readonly tail: string;
}

/**
 * A placeholder for the number in `// Templated 12`, which is known only in the final text. It uses a zero byte, since
 * no source has one.
 */
const lineNumberOf = ({ offset }: TemplateEntry): string => `\0${offset}\0`;

/** The edits that put in the line numbers of template entries; `parsed` is the text that has those entries. */
export function lineNumberEdits(result: Source, parsed: Source): Edit[] {
  const edits: Edit[] = [];
  for (let start = result.text.indexOf('\0'); start >= 0; start = result.text.indexOf('\0', edits.at(-1)?.end)) {
    const end = result.text.indexOf('\0', start + 1) + 1;
    const entry = result.follow(parsed.at(Number(result.text.slice(start + 1, end - 1))));
    edits.push({ start, end, text: String(result.lineAt(entry ?? 0)) });
  }
  return edits;
}

function commentOf({ entry }: PinLine, { marker, settings }: MarkerContext): string {
  if (!entry) return marker.name === '.*' ? ' // Implicit .*' : '';
  const numbers = settings['auto-inst-template-numbers'];
  const detail = numbers === 'lhs' ? ` LHS: ${entry.lhs}` : numbers ? ` ${lineNumberOf(entry)}` : '';
  return ` // Templated${detail}${entry.noHookup ? ' AUTONOHOOKUP' : ''}`;
}

/** What a `.*` implies is written out only on request. */
const isSaved = ({ entry }: PinLine, { marker, settings }: MarkerContext): boolean =>
  marker.name !== '.*' || settings['auto-star-save'] || entry !== undefined;

function rowsOf(pins: readonly PinLine[], indent: number, context: MarkerContext): Row[] {
  const { layout, settings } = context;
  const margin = layout.indent(indent);
  const column = Math.max(settings['auto-inst-column'], 16 + 8 * Math.ceil(indent / 8));
  const mayBeShort = settings['auto-inst-dot-name'];
  const dot = `${margin}.`;
  /** The blanks and the `(` that follow a pin's name, cached by the length of the name. */
  const openings: string[] = [];
  const rows: Row[] = [];
  let headings = '';
  let section: Section | undefined;
  pins.forEach((pin) => {
    if (pin.section !== section) headings += `${margin}// ${sectionHeadings[(section = pin.section)]}\n`;
    if (!isSaved(pin, context)) return;
    const name = spelled(pin.name);
    const opening = (openings[name.length] ??= `${layout.gap(indent + 1 + name.length, column)}(`);
    const code = mayBeShort && pin.text === name ? dot + name : `${dot}${name}${opening}${pin.text})`;
    const comment = commentOf(pin, context) + (pin.comment ? ` // ${pin.comment}` : '');
    const gap = comment && layout.gap(layout.column(code) + 1, column + (column < 48 ? 24 : 16));
    rows.push({ headings, code, tail: gap + comment, when: pin.when });
    headings = '';
  });
  return rows;
}

/** The edits that write pins or parameters from a marker up to the end of its list. */
export function pinListEdits(pins: readonly PinLine[], list: Span, context: MarkerContext): Edit[] {
  const { marker, tree, layout, output } = context;
  const { text } = tree.source;
  const indent = layout.column(output.lineBefore(list.start)) + 1;
  const rows = rowsOf(pins, indent, context);
  const last = rows.at(-1);
  const isStar = marker.name === '.*';
  const insertion = { offset: marker.start, entries: rows };
  const repair = isStar ? undefined : repairCommas(tree, [insertion]);
  const commas = repair?.edits ?? [];
  if (!last) return [...commas];

  const next = firstCodeFrom(tree, list.end);
  // The `;` moves up to the last pin, but not past a comment, which may be a pragma such as `/* synthesis keep */`.
  const takesSemicolon = marker.name !== 'AUTOINSTPARAM' && text.slice(list.end, next + 1).trim() === ';';
  const closer = takesSemicolon ? ');' : ')';
  // A port's comment must lie before the `)`, where the next run takes it for generated.
  const closesApart =
    !isUnconditional(last) ||
    pins.at(-1)?.comment !== undefined ||
    pins.slice(-1).some((pin) => !isSaved(pin, context));
  const place = repair?.places.get(insertion) ?? { ...wholeList, earlier: [{}] };
  const lines = listLines(rows, place, layout.indent(indent), (row, comma) => {
    const { headings, code, tail } = row;
    if (row !== last || closesApart) return headings + code + comma + tail;
    return headings + code + closer + (takesSemicolon ? tail.replace(/^ {2}/, ' ') : tail);
  });
  if (closesApart) lines.push(layout.indent(indent) + closer);
  const lead = isStar && rows.some(isUnconditional) ? ',' : '';
  const edits: Edit[] = [...commas, { start: marker.end, end: list.end, text: `${lead}\n${lines.join('\n')}` }];
  if (takesSemicolon) edits.push({ start: next, end: next + 1, text: '' });
  return last.tail && !closesApart
    ? [...edits, ...rescueRestOfLine(list.end, takesSemicolon ? next : undefined, context)]
    : edits;
}

/** Code after the list would end up in the last pin's comment, so it moves to a line of its own. */
function rescueRestOfLine(
  listEnd: number,
  semicolon: number | undefined,
  { tree: { source }, marker }: MarkerContext,
): Edit[] {
  const blanks = /[ \t]*/y;
  const pastBlanks = (offset: number): number => (
    (blanks.lastIndex = offset),
    offset + (blanks.exec(source.text)?.[0].length ?? 0)
  );
  const start = pastBlanks(listEnd) === semicolon ? semicolon + 1 : listEnd;
  const end = pastBlanks(start);
  if (end === source.text.length || source.text[end] === '\n' || source.text.startsWith('//', end)) return [];
  const lineStart = source.startOfLine(source.lineAt(marker.start));
  return [{ start, end, text: `\n${source.text.slice(lineStart, pastBlanks(lineStart))}` }];
}
