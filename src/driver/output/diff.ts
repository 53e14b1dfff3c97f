/** Unified diffs, as `git apply` and `patch -p1` read them. */
import { encodeText } from '../../source/encoding.js';
import { matchLines } from './line-matches.js';

const contextLines = 3;

/** Old lines that give way to new ones. Each range runs from its start up to its end, and may be empty. */
interface Change {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** A diff of two texts. */
export function textDiff(name: string, before: string, after: string): string {
  return before === after ? '' : header(name) + hunks(before, after);
}

/** A diff that turns these very bytes into those, whatever their encoding and line ends. */
export function byteDiff(name: string, before: Buffer, after: Buffer): Buffer {
  if (before.equals(after)) return Buffer.alloc(0);
  // Latin-1 has one character for each byte.
  const body = Buffer.from(hunks(before.toString('latin1'), after.toString('latin1')), 'latin1');
  return Buffer.concat([encodeText(header(name)), body]);
}

/** There is no `diff --git` line, with which Git would start the path at the top of the repository. */
const header = (name: string): string => `--- ${quoted(`a/${name}`)}\n+++ ${quoted(`b/${name}`)}\n`;

/** As Git writes a name: a tab ends one that has spaces, and C's escapes serve for what is odder. */
function quoted(name: string): string {
  const octal = (character: string): string =>
    Array.from(Buffer.from(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  const escaped = name.replace(/["\\]/g, '\\$&').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, octal);
  if (escaped !== name || name.endsWith(' ')) return `"${escaped}"`;
  return name.includes(' ') ? `${name}\t` : name;
}

/** Each line with its end, which the last may lack. */
const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The changes, in groups that lie close enough to share their context. */
function groupedChanges(before: readonly string[], after: readonly string[]): Change[][] {
  const groups: Change[][] = [];
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...matchLines(before, after), [before.length, after.length] as const]) {
    if (oldStart < oldEnd || newStart < newEnd) {
      const change = { oldStart, oldEnd, newStart, newEnd };
      const group = groups.at(-1);
      if (group && oldStart - (group.at(-1)?.oldEnd ?? 0) <= 2 * contextLines) group.push(change);
      else groups.push([change]);
    }
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  }
  return groups;
}

function hunks(oldText: string, newText: string): string {
  const [before, after] = [linesOf(oldText), linesOf(newText)];
  const parts: string[] = [];
  const add = (sign: string, lines: readonly string[], start: number, end: number): void => {
    if (start === end) return;
    parts.push(sign, lines.slice(start, end).join(sign));
    if (!lines[end - 1]?.endsWith('\n')) parts.push('\n\\ No newline at end of file\n');
  };
  // An empty range is named by the line before it.
  const range = (start: number, end: number): string => `${start === end ? start : start + 1},${end - start}`;
  for (const group of groupedChanges(before, after)) {
    const [first, last] = [group[0], group.at(-1)] as [Change, Change];
    const leading = Math.min(contextLines, first.oldStart);
    const trailing = Math.min(contextLines, before.length - last.oldEnd);
    const oldRange = range(first.oldStart - leading, last.oldEnd + trailing);
    parts.push(`@@ -${oldRange} +${range(first.newStart - leading, last.newEnd + trailing)} @@\n`);
    let done = first.oldStart - leading;
    for (const { oldStart, oldEnd, newStart, newEnd } of group) {
      add(' ', before, done, oldStart);
      add('-', before, oldStart, oldEnd);
      add('+', after, newStart, newEnd);
      done = oldEnd;
    }
    add(' ', before, done, done + trailing);
  }
  return parts.join('');
}
