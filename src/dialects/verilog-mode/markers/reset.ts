import type { Region } from '../../../design/netlist/connectivity.js';
import { SourceError } from '../../../source/diagnostics.js';
import { sortedByName } from '../../../source/search.js';
import { spelled, visitItems } from '../../../syntax/walk.js';
import { firstCodeFrom, lastCodeBefore } from '../../../syntax/neighbours.js';
import { writeBlock } from '../layout/blocks.js';
import { isAssignment, outerUses } from './sensitivity.js';
import type { Site } from '../site.js';
import { zeroFor } from './zero.js';

/** Where the statements that lead up to the marker begin: at the nearest `begin`, `if` or `case`, and in its own block. */
function leadStarts({ item: whole }: Region, offset: number): { nearest: number; own: number } {
  let [nearest, own] = [whole.start, offset];
  visitItems(whole.body, (item) => {
    const isOpener = item.kind === 'block' || item.kind === 'case' || item.kind === 'timed';
    const starts =
      item.kind === 'if' ? item.arms.map(({ condition }) => condition.start) : isOpener ? [item.start] : [];
    nearest = Math.max(nearest, ...starts.filter((start) => start < offset).slice(-1));
    if (item.kind === 'block' && item.start < offset && offset < item.end) own = item.start;
  });
  return { nearest, own };
}

/** AUTORESET. */
export function expandReset(site: Site): void {
  const { database, marker, settings, layout, lisp, tree } = site;
  // The marker may be all that a branch holds, and then also the last thing in its always block.
  const next = firstCodeFrom(tree, marker.end);
  const isWholeBranch = tree.problems.some(({ isComma, position }) => isComma && position === next);
  const anchor = isWholeBranch ? lastCodeBefore(tree, marker.start) : marker.start;
  const around = database.regions.filter(({ item }) => item.start < anchor && anchor < item.end);
  const region = around.findLast(({ item }) => item.kind === 'process' || item.list);
  if (!region) throw new SourceError('directive', marker.at, 'AUTORESET must stand in an always block');
  const uses = outerUses(region, database, lisp);
  const { nearest, own } = leadStarts(region, marker.start);
  const isAhead = ({ use }: (typeof uses)[number]): boolean => {
    const offset = tree.origins.offsetOf(use.position);
    // Nothing but its condition leads up to a branch of its own.
    if (isWholeBranch) return tree.source.text[anchor] === ')' && nearest <= offset && offset < marker.start;
    return offset < marker.start && (offset >= nearest || (offset >= own && isAssignment(use)));
  };
  const done = new Set(uses.filter(isAhead).map(({ name }) => name));
  const writes = uses.filter(({ use }) => isAssignment(use));
  const delayed = new Set(writes.filter(({ use }) => use.maker === 'nonblocking').map(({ name }) => name));
  const keepsBlocking = settings['auto-reset-blocking-in-non'] || delayed.size === 0;
  const targets = new Map(writes.map((write) => [write.name, write]));
  const lines = sortedByName(targets.values()).flatMap(({ name, use }) => {
    const entity = name.includes('.') ? undefined : use.scope.find({ name, package: undefined });
    const net = entity?.kind === 'net' ? entity : undefined;
    const isMemory = net?.declarations.some(({ unpacked }) => unpacked.length > 0);
    const isDone = name.split('.').some((_, index, parts) => done.has(parts.slice(0, index + 1).join('.')));
    if (isDone || isMemory || !(delayed.has(name) || keepsBlocking)) return [];
    const operator = delayed.has(name) ? `<= ${settings['assignment-delay']}` : '= ';
    return [`${spelled(name)} ${operator}${zeroFor(name, net, site)};`];
  });
  // A branch without `begin` and `end` takes exactly one statement.
  const inner = ' '.repeat(settings['indent-level']);
  const body = isWholeBranch && lines.length !== 1 ? ['begin', ...lines.map((line) => inner + line), 'end'] : lines;
  writeBlock(site, (indent) => body.map((line) => layout.indent(indent) + line));
}
