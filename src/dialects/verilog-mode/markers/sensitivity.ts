import { loopVariable } from '../../../design/evaluation/generate.js';
import type { Conditional } from '../../../design/netlist/conditions.js';
import type { Region, Use } from '../../../design/netlist/connectivity.js';
import type { Database } from '../../../design/netlist/database.js';
import { SourceError } from '../../../source/diagnostics.js';
import { byCharacterCode, groupBy, sortedByName } from '../../../source/search.js';
import type { SyntaxTree } from '../../../syntax/parse.js';
import { withoutComments } from '../../../syntax/rename.js';
import type { Reference } from '../../../syntax/tree.js';
import { referencesIn, spelled, visitItems } from '../../../syntax/walk.js';

import { firstCodeFrom, lastCodeBefore } from '../../../syntax/neighbours.js';
import { guardedLines, isUnconditional } from '../../guarded-lines.js';
import type { FileLisp } from '../settings/file-lisp.js';
import type { MarkerContext } from '../context.js';
import { byConfiguration } from './configurations.js';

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
    // Emacs lists the `d` of `y = #d a;`.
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

/** What a block is sensitive to, sorted, and whether a memory had to be left out. `uses` may be a part of the block's. */
export function sensitivityOf(
  region: Region,
  database: Database,
  lisp: FileLisp,
  uses = outerUses(region, database, lisp),
): { names: string[]; hasMemory: boolean } {
  const { tree } = database.scope.environment;
  const written = new Set(uses.filter(({ use }) => isAssignment(use)).map(({ name }) => name));
  const constants = declaredConstants(tree, database);
  const names = new Set<string>();
  let hasMemory = false;
  for (const { name, use } of uses) {
    if (isAssignment(use) || constants.has(name) || lisp.knows(name)) continue;
    if (written.has(name) && !lisp.settings['auto-sense-include-inputs']) continue;
    const entity = name === dottedName(use.reference) ? use.entity : region.scope.find({ name, package: undefined });
    // Emacs takes a constant from an include or a package for a signal. Listing it is harmless, so we do too.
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

/** The entries of a sensitivity list, each under the condition in which the block reads it and does not assign it. */
function entriesOf(
  region: Region,
  context: MarkerContext,
): { entries: (Conditional & { name: string })[]; hasMemory: boolean } {
  const { database, lisp, file } = context;
  const uses = outerUses(region, database, lisp);
  const { names, hasMemory } = sensitivityOf(region, database, lisp, uses);
  if (file.wiring['conditional-ports'] !== 'guarded') return { entries: names.map((name) => ({ name })), hasMemory };
  const entries = [...groupBy(uses, ({ name }) => name)].flatMap(([name, own]) =>
    byConfiguration(
      context,
      own.map(({ use }) => use),
      (exists) =>
        sensitivityOf(
          region,
          database,
          lisp,
          own.filter(({ use }) => exists(use)),
        ).names.length > 0
          ? { name }
          : undefined,
    ),
  );
  return { entries: sortedByName(entries), hasMemory };
}

/**
 * The lines for the entries that exist in some configurations only. Each has its own `or`, unless it is the first of
 * the list. Where the list would be empty, which is illegal, it gets a `*`.
 */
function conditionalLines(
  entries: readonly (Conditional & { name: string })[],
  needsOr: boolean,
  margin: string,
  context: MarkerContext,
): string[] {
  const passages = entries.flatMap((entry, index) => {
    const earlier = needsOr ? [] : entries.slice(0, index);
    return byConfiguration(context, [entry, ...earlier], (exists) =>
      exists(entry)
        ? { lines: [margin + (needsOr || earlier.some(exists) ? 'or ' : '') + spelled(entry.name)] }
        : undefined,
    );
  });
  const stars = needsOr
    ? []
    : byConfiguration(context, entries, (exists) => (entries.some(exists) ? undefined : { lines: [`${margin}*`] }));
  return guardedLines([...passages, ...stars], margin);
}

/** AUTOSENSE. */
export function expandSensitivity(context: MarkerContext): void {
  const { database, marker, tree, layout, output, settings } = context;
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
  const { entries, hasMemory } = entriesOf(region, context);
  const wanted = entries.filter(({ name }) => !given.has(name));
  const conditional = wanted.filter((entry) => !isUnconditional(entry));
  const before = tree.source.text.slice(open, marker.start);
  output.later(marker, () => {
    const margin = layout.indent(layout.column(output.lineBefore(open)) + 1);
    const lead = output.lineBefore(marker.end);
    let needsOr = !/(?:[(,]|\bor)\s*$/.test(
      withoutComments(before).replace(/`(?:endif|else|(?:ifn?def|elsif)\s+\w+)/g, ''),
    );
    const lines = [lead + (hasMemory ? ' /*memory or*/ ' : '')];
    for (const name of wanted.filter(isUnconditional).map((entry) => spelled(entry.name))) {
      const line = lines.pop() ?? '';
      if (layout.column(line) + name.length + 4 > settings['fill-column'])
        lines.push(line, margin + (needsOr ? 'or ' : '') + name);
      else lines.push(line + (needsOr ? ' or ' : '') + name);
      needsOr = true;
    }
    if (conditional.length > 0) lines.push(...conditionalLines(conditional, needsOr, margin, context), margin);
    const text = lines.join('\n').slice(lead.length);
    return text ? [{ start: marker.end, end: marker.end, text }] : [];
  });
}
