import type { Select } from '../../syntax/tree.js';
import { chosenBranch } from './functions.js';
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

/**
 * A scope as it is in each round of the generate loops between it and `outer`; undefined if their bounds are not
 * constant. A branch that the genvar decides against has no part in that round.
 */
function inEveryRound(scope: Scope, outer: Scope): Scope[] | undefined {
  const { parent, opener } = scope;
  if (!parent || !opener || scope === outer) return [scope];
  const rounds = inEveryRound(parent, outer)?.map((round) => {
    if (opener.kind === 'generate-loop') return roundsOf(opener.loop, round);
    if (round === parent) return [scope];
    const followsGenvar = opener.kind === 'generate-branch' && chosenBranch(opener.choice, parent) === undefined;
    const isOff = followsGenvar && (chosenBranch(opener.choice, round) ?? opener.index) !== opener.index;
    return isOff ? [] : [scope.within(round)];
  });
  return rounds?.every((round) => round !== undefined) ? rounds.flat() : undefined;
}

/** All the indexes that a select takes, in all rounds of the generate loops between its scope and `outer`. */
export function reachOf(select: Select, scope: Scope, outer: Scope): Range | undefined {
  const fixed = selectedRange(select, scope);
  if (fixed) return fixed;
  const ranges = inEveryRound(scope, outer)?.map((round) => selectedRange(select, round));
  return ranges?.every((range) => range !== undefined) ? mergeRanges(ranges) : undefined;
}
