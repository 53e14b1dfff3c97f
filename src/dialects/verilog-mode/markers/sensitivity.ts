import { loopVariable } from '../../../design/evaluation/generate.js';
import type { Region, Use } from '../../../design/netlist/connectivity.js';
import type { Database } from '../../../design/netlist/database.js';
import { SourceError } from '../../../source/diagnostics.js';
import { byCharacterCode } from '../../../source/search.js';
import type { SyntaxTree } from '../../../syntax/parse.js';
import { withoutComments } from '../../../syntax/rename.js';
import type { Reference } from '../../../syntax/tree.js';
import { referencesIn, spelled, visitItems } from '../../../syntax/walk.js';

import { firstCodeFrom, lastCodeBefore } from '../../../syntax/neighbours.js';
import type { FileLisp } from '../settings/file-lisp.js';
import type { Site } from '../site.js';

/** A name with the members that come before its first select: Emacs takes `bus.ready` for one name. */
export function dottedName({ name, steps }: Reference): string {
  const select = steps.findIndex(({ kind }) => kind === 'select');
  const members = steps
    .slice(0, select < 0 ? undefined : select)
    .flatMap((step) => (step.kind === 'member' ? [step.name] : []));
  return [name, ...members].join('.');
}

export const isAssignment = ({ role, maker }: Use): boolean =>
  role === 'driver' && (maker === 'blocking' || maker === 'nonblocking' || maker === 'force');

/** The uses in a region that name something outside it, each under the name that a macro stands for. */
export function outerUses(region: Region, database: Database, lisp: FileLisp): { name: string; use: Use }[] {
  const counters = new Set<string>();
  visitItems(region.item.body, (item) => {
    const variable = item.kind === 'loop' ? loopVariable(item) : undefined;
    if (variable) counters.add(variable.name);
  });
  const { tree } = database.scope.environment;
  const { text } = tree.source;
  const isLocal = ({ entity, reference }: Use): boolean =>
    entity !== undefined && entity !== region.scope.find(reference);
  return database.uses.slice(region.firstUse, region.endUse).flatMap((use) => {
    const { reference, entity } = use;
    const isSignal = entity === undefined || entity.kind === 'net' || entity.kind === 'constant';
    const isTaskCall = use.role === 'unknown' && use.maker === 'expression';
    // Emacs lists a delay that stands inside an assignment.
    const isDelay =
      use.maker === 'event' && text[use.position - 1] === '#' && text[lastCodeBefore(tree, use.position - 1)] !== '=';
    if (
      !isSignal ||
      isTaskCall ||
      isDelay ||
      isLocal(use) ||
      reference.package !== undefined ||
      counters.has(reference.name)
    )
      return [];
    if (reference.name[0] === '$' || (!tree.origins.isWritten(use.position) && entity?.kind !== 'net')) return [];
    const name = lisp.signalName(dottedName(reference));
    return name === undefined ? [] : [{ name, use }];
  });
}

/** The names in AUTO_CONSTANT comments. */
function declaredConstants({ source, comments }: SyntaxTree, { definition }: Database): Set<string> {
  if (!/AUTO_CONSTANT/i.test(source.text)) return new Set();
  const inModule = comments.filter(({ start }) => definition.start <= start && start < definition.end);
  const lists = inModule.flatMap(
    ({ start, end }) => /AUTO_CONSTANT\s*\(([^)]*)\)/i.exec(source.text.slice(start, end))?.[1] ?? [],
  );
  return new Set(lists.join(' ').split(/[\s,"]+/));
}

/** What a block is sensitive to, sorted, and whether a memory had to be left out. */
export function sensitivityOf(
  region: Region,
  database: Database,
  lisp: FileLisp,
): { names: string[]; hasMemory: boolean } {
  const { tree } = database.scope.environment;
  const uses = outerUses(region, database, lisp);
  const written = new Set(uses.filter(({ use }) => isAssignment(use)).map(({ name }) => name));
  const constants = declaredConstants(tree, database);
  const names = new Set<string>();
  let hasMemory = false;
  for (const { name, use } of uses) {
    if (isAssignment(use) || constants.has(name) || lisp.knows(name)) continue;
    if (written.has(name) && !lisp.settings['auto-sense-include-inputs']) continue;
    const entity = name === dottedName(use.reference) ? use.entity : region.scope.find({ name, package: undefined });
    // Emacs lists the constants that it cannot see, which is harmless.
    const isOwn = entity?.scope === database.scope || entity?.scope.opener !== undefined;
    if (entity?.kind === 'constant' && isOwn && !entity.label && tree.origins.isWritten(entity.declaration.start))
      continue;
    const isMemory =
      entity?.kind === 'net' &&
      entity.declarations.some(({ role, unpacked }) => role === 'signal' && unpacked.length > 0);
    if (isMemory) hasMemory = true;
    else names.add(name);
  }
  return { names: [...names].sort(byCharacterCode), hasMemory };
}

/** AUTOSENSE. */
export function expandSensitivity(site: Site): void {
  const { database, marker, tree, layout, output, settings, lisp } = site;
  const region = database.regions.find(
    ({ item }) => item.kind === 'timed' && item.list && item.list.start < marker.start && marker.end < item.list.end,
  );
  const item = region?.item.kind === 'timed' ? region.item : undefined;
  const isClosed = tree.source.text[firstCodeFrom(tree, marker.end)] === ')';
  if (item && !isClosed) throw new SourceError('end-marker', marker.at, 'cannot find the `)` that ends this AUTOSENSE');
  if (!region || !item?.list) {
    if (!isClosed) return;
    throw new SourceError('directive', marker.at, 'AUTOSENSE must stand in the `@(...)` of a block');
  }
  const open = item.list.start;
  const given = new Set(item.events.flatMap(referencesIn).map(dottedName));
  const { names, hasMemory } = sensitivityOf(region, database, lisp);
  const before = tree.source.text.slice(open, marker.start);
  output.later(marker, () => {
    const margin = layout.indent(layout.column(output.lineBefore(open)) + 1);
    const lead = output.lineBefore(marker.end);
    let needsOr = !/(?:[(,]|\bor)\s*$/.test(
      withoutComments(before).replace(/`(?:endif|else|(?:ifn?def|elsif)\s+\w+)/g, ''),
    );
    const lines = [lead + (hasMemory ? ' /*memory or*/ ' : '')];
    for (const name of names.filter((each) => !given.has(each)).map(spelled)) {
      const line = lines.pop() ?? '';
      if (layout.column(line) + name.length + 4 > settings['fill-column'])
        lines.push(line, margin + (needsOr ? 'or ' : '') + name);
      else lines.push(line + (needsOr ? ' or ' : '') + name);
      needsOr = true;
    }
    const text = lines.join('\n').slice(lead.length);
    return text ? [{ start: marker.end, end: marker.end, text }] : [];
  });
}
