import type { TokenType } from 'chevrotain';
import { type Spelling, spellingOf, T } from './tokens.js';

const slots = 1 << 13;
const nothing: Spelling = { type: T.Unknown, image: '' };

/** The latest spelling for each hash. Words repeat, so most tokens need no new string and no search for a keyword. */
const recent = new Array<Spelling>(slots).fill(nothing);

/** V8 makes a slice of this length or more point into the whole text, which is slow to compare and keeps that alive. */
const shortestSharedSlice = 13;

export const nextHash = (hash: number, code: number): number => (Math.imul(hash, 31) + code) & (slots - 1);

export function hashOf(text: string, start: number, end: number): number {
  let hash = 0;
  for (let index = start; index < end; index++) hash = nextHash(hash, text.charCodeAt(index));
  return hash;
}

/** The kind and the string of a name, number or operator. Its text alone must decide its `type`. */
export function spell(type: TokenType, text: string, start: number, end: number, hash: number): Spelling {
  const known = recent[hash] ?? nothing;
  const { image } = known;
  if (image.length === end - start) {
    let index = start;
    while (index < end && image.charCodeAt(index - start) === text.charCodeAt(index)) index++;
    if (index === end) return known;
  }
  const written =
    end - start < shortestSharedSlice ? text.slice(start, end) : [text[start], text.slice(start + 1, end)].join('');
  return (recent[hash] = spellingOf(type, written) ?? { type, image: written });
}
