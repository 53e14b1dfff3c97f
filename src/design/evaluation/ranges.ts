import type { Select } from '../../syntax/tree.js';
import { roundsOf } from './generate.js';
import type { Scope } from './scope.js';
import { type Range, selectedRange } from './types.js';

export const lowOf = ({ left, right }: Range): number => Math.min(left, right);
export const highOf = ({ left, right }: Range): number => Math.max(left, right);
export const isAscending = ({ left, right }: Range): boolean => left < right;
export const rangeText = ({ left, right }: Range): string => `[${left}:${right}]`;

export function oriented(range: Range, ascending: boolean): Range {
  const [low, high] = [lowOf(range), highOf(range)];
  return ascending ? { left: low, right: high } : { left: high, right: low };
}

/** The least range that holds all of these. It runs the way of the first that is more than one bit. */
export function mergeRanges(ranges: readonly Range[]): Range | undefined {
  const [first] = ranges;
  if (!first) return undefined;
  let [low, high] = [Infinity, -Infinity];
  for (const range of ranges) [low, high] = [Math.min(low, lowOf(range)), Math.max(high, highOf(range))];
  return oriented({ left: high, right: low }, isAscending(ranges.find(({ left, right }) => left !== right) ?? first));
}

/** A scope as it is in each round of the generate loops round it; undefined if their bounds are not constant. */
function inEveryRound(scope: Scope): Scope[] | undefined {
  const { parent, opener } = scope;
  if (!parent || !opener) return [scope];
  const rounds = inEveryRound(parent)?.map((outer) =>
    opener.kind === 'generate-loop' ? roundsOf(opener.loop, outer) : [outer === parent ? scope : scope.within(outer)],
  );
  return rounds?.every((round) => round !== undefined) ? rounds.flat() : undefined;
}

/** All the indexes that a select takes, in all rounds of the generate loops round it. */
export function reachOf(select: Select, scope: Scope): Range | undefined {
  const fixed = selectedRange(select, scope);
  if (fixed) return fixed;
  const ranges = inEveryRound(scope)?.map((round) => selectedRange(select, round));
  return ranges?.every((range) => range !== undefined) ? mergeRanges(ranges) : undefined;
}
