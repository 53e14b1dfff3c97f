import type { Region } from '../../../design/netlist/connectivity.js';
import { SourceError } from '../../../source/diagnostics.js';
import { byCharacterCode, groupBy } from '../../../source/search.js';
import { spelled, visitItems } from '../../../syntax/walk.js';
import { firstCodeFrom, lastCodeBefore } from '../../../syntax/neighbours.js';
import { guardedLines, isUnconditional } from '../../guarded-lines.js';
import { writeBlock } from '../layout/blocks.js';
import { byConfiguration } from './configurations.js';
import { isAssignment, outerUses } from './sensitivity.js';
import type { MarkerContext } from '../context.js';
import { zeroFor } from './zero.js';

/**
 * AUTORESET leaves out what is already reset by hand above it. This gives where that code starts: `nearest` at the last
 * `begin`, `if` or `case` before the marker, and `own` at the start of the marker's block.
 */
function resetStarts({ item: whole }: Region, offset: number): { nearest: number; own: number } {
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
export function expandReset(context: MarkerContext): void {
  const { database, marker, settings, layout, lisp, tree } = context;
  // The marker may be all that a branch holds, and then also the last thing in its always block.
  const next = firstCodeFrom(tree, marker.end);
  const isWholeBranch = tree.problems.some(({ isExpectedGap, position }) => isExpectedGap && position === next);
  const anchor = isWholeBranch ? lastCodeBefore(tree, marker.start) : marker.start;
  const around = database.regions.filter(({ item }) => item.start < anchor && anchor < item.end);
  const region = around.findLast(({ item }) => item.kind === 'process' || item.list);
  if (!region) throw new SourceError('directive', marker.at, 'AUTORESET must stand in an always block');
  const uses = outerUses(region, database, lisp);
  const { nearest, own } = resetStarts(region, marker.start);
  const isAhead = ({ use }: (typeof uses)[number]): boolean => {
    const offset = tree.origins.offsetOf(use.position);
    // If the marker is the whole branch of an `if`, nothing is reset by hand before it.
    if (isWholeBranch) return tree.source.text[anchor] === ')' && nearest <= offset && offset < marker.start;
    return offset < marker.start && (offset >= nearest || (offset >= own && isAssignment(use)));
  };
  const keepsBlocking = settings['auto-reset-blocking-in-non'] || !uses.some(({ use }) => use.maker === 'nonblocking');
  const ahead = groupBy(uses.filter(isAhead), ({ name }) => name);
  const writes = groupBy(
    uses.filter(({ use }) => isAssignment(use)),
    ({ name }) => name,
  );
  const resets = [...writes.keys()].sort(byCharacterCode).flatMap((name) => {
    const own = writes.get(name)?.map(({ use }) => use) ?? [];
    const entity = name.includes('.') ? undefined : own.at(-1)?.scope.find({ name, package: undefined });
    const whole = entity?.kind === 'net' ? entity : undefined;
    // A member counts as reset if its struct is.
    const wholes = name.split('.').map((_, index, parts) => parts.slice(0, index + 1).join('.'));
    const done = wholes.flatMap((each) => ahead.get(each)?.map(({ use }) => use) ?? []);
    return byConfiguration(context, [...own, ...done, ...(whole?.declarations ?? [])], (exists) => {
      const net = whole && { ...whole, type: undefined, declarations: whole.declarations.filter(exists) };
      const isMemory = net?.declarations.some(({ unpacked }) => unpacked.length > 0);
      const isDelayed = own.some((use) => exists(use) && use.maker === 'nonblocking');
      if (!own.some(exists) || done.some(exists) || isMemory || !(isDelayed || keepsBlocking)) return undefined;
      const operator = isDelayed ? `<= ${settings['assignment-delay']}` : '= ';
      return { text: `${spelled(name)} ${operator}${zeroFor(name, net, context)};` };
    });
  });
  // A branch without `begin` and `end` takes exactly one statement.
  const needsBlock = isWholeBranch && (resets.length !== 1 || !resets.every(isUnconditional));
  writeBlock(context, (indent) => {
    const [outer, margin] = [
      layout.indent(indent),
      layout.indent(indent + (needsBlock ? settings['indent-level'] : 0)),
    ];
    const lines = guardedLines(
      resets.map(({ text, when }) => ({ when, lines: [margin + text] })),
      margin,
    );
    return needsBlock ? [`${outer}begin`, ...lines, `${outer}end`] : lines;
  });
}
