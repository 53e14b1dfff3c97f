import type { Conditional } from '../design/netlist/conditions.js';
import type { Edit } from '../source/edits.js';
import { groupBy } from '../source/search.js';
import { firstCodeFrom, lastCodeBefore } from '../syntax/neighbours.js';
import { type SyntaxTree } from '../syntax/parse.js';
import { isUnconditional, type ListPlace } from './guarded-lines.js';

/** Generated entries that go into a hand-written list. */
export interface Insertion {
  readonly offset: number;
  readonly entries: readonly Conditional[];
}

export interface CommaRepair<Given> {
  /** They add and delete commas of the hand-written text. */
  readonly edits: readonly Edit[];
  readonly places: ReadonlyMap<Given, ListPlace>;
}

/** The commas that make a list legal once these entries, given in text order, are in it. */
export function repairCommas<Given extends Insertion>(
  tree: SyntaxTree,
  insertions: readonly Given[],
): CommaRepair<Given> {
  const { text } = tree.source;
  const edits: Edit[] = [];
  const places = new Map<Given, ListPlace>();
  for (const [before, run] of groupBy(insertions, ({ offset }) => lastCodeBefore(tree, offset))) {
    const last = run.findLast(({ entries }) => entries.some(isUnconditional));
    let after = firstCodeFrom(tree, before + 1);
    while (text.startsWith('`endif', after)) after = firstCodeFrom(tree, after + '`endif'.length);
    const isFollowed = text[after] !== ')' && text[after] !== ',';
    const hasHandWritten = text[before] === ',' || takesComma(text, before);
    run.forEach((insertion, index) => {
      const earlier = (last ?? hasHandWritten) ? [{}] : run.slice(0, index).flatMap(({ entries }) => entries);
      places.set(insertion, { isFollowed: isFollowed || (last !== undefined && index < run.indexOf(last)), earlier });
    });
    if (!last && !isFollowed && text[before] === ',') edits.push({ start: before, end: before + 1, text: '' });
    if ((last ?? isFollowed) && takesComma(text, before)) edits.push(commaAfter(text, before));
  }
  return { edits, places };
}

const lineUpTo = (text: string, last: number): string => text.slice(Math.max(0, last - 200), last + 1);

/**
 * Whether an entry must get a comma after it. After an `` `endif`` it gets none, since the user puts the commas into
 * the branches.
 */
function takesComma(text: string, last: number): boolean {
  return !/(?:[(,]|(?<!\.)\*\)|`\w+|`(?:ifn?def|elsif)\s+\w+|`include\s*"[^"\n]*")$/.test(lineUpTo(text, last));
}

/** An escaped name ends only at the space after it. */
function commaAfter(text: string, last: number): Edit {
  const isEscaped = /\\\S+$/.test(lineUpTo(text, last));
  const start = last + (isEscaped && text[last + 1] === ' ' ? 2 : 1);
  return { start, end: start, text: isEscaped && start === last + 1 ? ' ,' : ',' };
}
