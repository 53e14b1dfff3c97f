import type { Edit } from '../source/edits.js';
import { spanAt, type SyntaxTree } from '../syntax/parse.js';

/** The offset of the last character of code before an offset; -1 if there is none. */
export function lastCodeBefore({ source: { text }, comments }: SyntaxTree, offset: number): number {
  for (let at = offset - 1; at >= 0; at--) {
    if (text.charAt(at) <= ' ') continue;
    const comment = spanAt(comments, at);
    if (!comment) return at;
    at = comment.start;
  }
  return -1;
}

/** The offset of the first character of code from an offset on; the end of the text if there is none. */
export function firstCodeFrom({ source: { text }, comments }: SyntaxTree, offset: number): number {
  for (let at = offset; at < text.length; at++) {
    if (text.charAt(at) <= ' ') continue;
    const comment = spanAt(comments, at);
    if (!comment) return at;
    at = comment.end - 1;
  }
  return text.length;
}

/** Generated entries that go into a hand-written list. Each ends in a comma. */
export interface Insertion {
  readonly offset: number;
  readonly isEmpty: boolean;
}

export interface CommaRepair<Given> {
  /** They add and delete commas of the hand-written text. */
  readonly edits: readonly Edit[];
  /** The insertions whose last entry must do without its comma. */
  readonly closing: ReadonlySet<Given>;
}

/** The commas that make a list legal once these entries, given in text order, are in it. */
export function repairCommas<Given extends Insertion>(
  tree: SyntaxTree,
  insertions: readonly Given[],
): CommaRepair<Given> {
  const { text } = tree.source;
  const runs = new Map<number, Given[]>();
  for (const insertion of insertions) {
    const before = lastCodeBefore(tree, insertion.offset);
    runs.set(before, [...(runs.get(before) ?? []), insertion]);
  }
  const edits: Edit[] = [];
  const closing = new Set<Given>();
  for (const [before, run] of runs) {
    const last = run.findLast(({ isEmpty }) => !isEmpty);
    let after = firstCodeFrom(tree, before + 1);
    while (text.startsWith('`endif', after)) after = firstCodeFrom(tree, after + '`endif'.length);
    const isFollowed = text[after] !== ')' && text[after] !== ',';
    if (last && !isFollowed) closing.add(last);
    if (!last && !isFollowed && text[before] === ',') edits.push({ start: before, end: before + 1, text: '' });
    if ((last ?? isFollowed) && takesComma(text, before)) edits.push(commaAfter(text, before));
  }
  return { edits, closing };
}

const lineUpTo = (text: string, last: number): string => text.slice(Math.max(0, last - 200), last + 1);

/** After a backtick directive nobody can tell: it is the user who put the commas into its branches. */
function takesComma(text: string, last: number): boolean {
  return !/(?:[(,]|(?<!\.)\*\)|`\w+|`(?:ifn?def|elsif)\s+\w+|`include\s*"[^"\n]*")$/.test(lineUpTo(text, last));
}

/** An escaped name ends only at the space after it. */
function commaAfter(text: string, last: number): Edit {
  const isEscaped = /\\\S+$/.test(lineUpTo(text, last));
  const start = last + (isEscaped && text[last + 1] === ' ' ? 2 : 1);
  return { start, end: start, text: isEscaped && start === last + 1 ? ' ,' : ',' };
}
