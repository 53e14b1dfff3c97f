/** Finds the lines that two versions of a text share. This is patience diff, whose time is nearly linear. */
import { diffArrays } from 'diff';
import { lastAtOrBefore } from '../../source/search.js';

/** A line's index in the old text, and in the new one. */
export type LineMatch = readonly [before: number, after: number];

/** A stretch that takes more edits than this is given as one replacement, since finding them costs their square. */
const mostEdits = 1000;
/** How often a stretch is divided again at the lines that are unique within it. */
const deepestDivision = 8;
/** Stands for the index of a line that occurs more than once. */
const repeated = -1;

/** The indexes from `start` up to `end` of some lines. */
interface Stretch {
  readonly lines: readonly string[];
  start: number;
  end: number;
}

/** The shared lines, in order. */
export function matchLines(before: readonly string[], after: readonly string[]): LineMatch[] {
  const matches: LineMatch[] = [];
  const whole = (lines: readonly string[]): Stretch => ({ lines, start: 0, end: lines.length });
  addMatches(whole(before), whole(after), 0, matches);
  return matches;
}

function addMatches(old: Stretch, fresh: Stretch, depth: number, matches: LineMatch[]): void {
  const hasLines = (): boolean => old.start < old.end && fresh.start < fresh.end;
  while (hasLines() && old.lines[old.start] === fresh.lines[fresh.start]) matches.push([old.start++, fresh.start++]);
  const oldEnd = old.end;
  while (hasLines() && old.lines[old.end - 1] === fresh.lines[fresh.end - 1]) {
    old.end--;
    fresh.end--;
  }
  if (hasLines()) addInnerMatches(old, fresh, depth, matches);
  for (let step = 0; old.end + step < oldEnd; step++) matches.push([old.end + step, fresh.end + step]);
}

/** For stretches whose first lines differ, and whose last lines do. */
function addInnerMatches(old: Stretch, fresh: Stretch, depth: number, matches: LineMatch[]): void {
  const [inOld, inFresh] = [indexesOf(old), indexesOf(fresh)];
  const unique: LineMatch[] = [];
  for (const [line, before] of inOld) {
    const after = inFresh.get(line) ?? repeated;
    if (before !== repeated && after !== repeated) unique.push([before, after]);
  }
  if (unique.length === 0 || depth === deepestDivision)
    return addFewestEdits(sharedWith(old, inFresh), sharedWith(fresh, inOld), matches);
  let [oldStart, freshStart] = [old.start, fresh.start];
  for (const [before, after] of [...longestRising(unique), [old.end, fresh.end] as const]) {
    if (oldStart < before && freshStart < after)
      addMatches(
        { ...old, start: oldStart, end: before },
        { ...fresh, start: freshStart, end: after },
        depth + 1,
        matches,
      );
    if (before < old.end) matches.push([before, after]);
    [oldStart, freshStart] = [before + 1, after + 1];
  }
}

function indexesOf({ lines, start, end }: Stretch): Map<string, number> {
  const indexes = new Map<string, number>();
  for (let index = start; index < end; index++) {
    const line = lines[index] ?? '';
    indexes.set(line, indexes.has(line) ? repeated : index);
  }
  return indexes;
}

/** The longest selection of the matches in which the new lines are in order too. */
function longestRising(matches: readonly LineMatch[]): LineMatch[] {
  interface Chain {
    readonly match: LineMatch;
    readonly previous: Chain | undefined;
  }
  // For each length, the chain that ends on the earliest new line.
  const chains: Chain[] = [];
  for (const match of matches) {
    const last = lastAtOrBefore(chains, match[1], (chain) => chain.match[1]);
    chains[last + 1] = { match, previous: chains[last] };
  }
  const longest: LineMatch[] = [];
  for (let chain = chains.at(-1); chain; chain = chain.previous) longest.push(chain.match);
  return longest.reverse();
}

interface NumberedLine {
  readonly line: string;
  readonly index: number;
}

function sharedWith({ lines, start, end }: Stretch, others: ReadonlyMap<string, number>): NumberedLine[] {
  return lines.slice(start, end).flatMap((line, step) => (others.has(line) ? { line, index: start + step } : []));
}

/** Myers's algorithm, for stretches in which every shared line is repeated. */
function addFewestEdits(old: readonly NumberedLine[], fresh: readonly NumberedLine[], matches: LineMatch[]): void {
  if (old.length === 0) return;
  const textOf = (numbered: readonly NumberedLine[]): string[] => numbered.map(({ line }) => line);
  let [before, after] = [0, 0];
  for (const { added, removed, count } of diffArrays(textOf(old), textOf(fresh), { maxEditLength: mostEdits }) ?? []) {
    for (let step = 0; !added && !removed && step < count; step++)
      matches.push([old[before + step]?.index ?? 0, fresh[after + step]?.index ?? 0]);
    if (!added) before += count;
    if (!removed) after += count;
  }
}
