import { matchLines } from '../../driver/output/line-matches.js';
import type { Edit } from '../../source/edits.js';

/** Replaces a part of one text by the part of another that starts at `newStart`. */
export interface Change extends Edit {
  readonly newStart: number;
}

const linesOf = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];

/** The runs of whole lines in which two texts differ. */
export function changedLines(before: string, after: string): Change[] {
  const [old, fresh] = [linesOf(before), linesOf(after)];
  const changes: Change[] = [];
  let [oldLine, freshLine, start, newStart] = [0, 0, 0, 0];
  for (const [oldMatch, freshMatch] of [...matchLines(old, fresh), [old.length, fresh.length] as const]) {
    const end = start + old.slice(oldLine, oldMatch).join('').length;
    const text = fresh.slice(freshLine, freshMatch).join('');
    if (end > start || text) changes.push({ start, end, text, newStart });
    const shared = old[oldMatch]?.length ?? 0;
    [oldLine, freshLine, start, newStart] = [
      oldMatch + 1,
      freshMatch + 1,
      end + shared,
      newStart + text.length + shared,
    ];
  }
  return changes;
}

/** No edit may start or end inside a CRLF or a surrogate pair. */
const isInsidePair = (text: string, offset: number): boolean =>
  offset > 0 && /^(?:\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(offset - 1, offset + 1));

/** The change without the characters that its old and new text share at each end. */
export function narrowed({ start, end, text, newStart }: Change, before: string): Change {
  const most = Math.min(end - start, text.length);
  let [head, tail] = [0, 0];
  while (head < most && before[start + head] === text[head]) head++;
  if (isInsidePair(before, start + head) || isInsidePair(text, head)) head--;
  while (tail < most - head && before[end - tail - 1] === text[text.length - tail - 1]) tail++;
  if (isInsidePair(before, end - tail) || isInsidePair(text, text.length - tail)) tail--;
  return {
    start: start + head,
    end: end - tail,
    text: text.slice(head, text.length - tail),
    newStart: newStart + head,
  };
}
