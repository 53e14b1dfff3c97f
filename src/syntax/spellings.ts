/** Gives equal words one string, which takes no more room, is hashed once and compares at once. */
import type { TokenType } from 'chevrotain';
import { type Spelling, spellingOf } from './tokens.js';

interface Entry extends Spelling {
  readonly hash: number;
}

const fewestSlots = 1 << 13;
const mostSlots = 1 << 17;

/** A hash table that is never more than half full. An entry whose slot is taken lies in the next free one. */
let slots = new Array<Entry | undefined>(fewestSlots).fill(undefined);
let count = 0;

/** V8 makes a slice of this length or more point into the whole text, which is slow to compare and keeps that alive. */
const shortestSharedSlice = 13;

/** A search gives up after this many slots, so that words with equal hashes cannot slow it down. */
const longestSearch = 16;

/** The hash of a word is `hash * hashFactor + code` over its characters. */
export const hashFactor = 0x01000193;

export function hashOf(text: string, start: number, end: number): number {
  let hash = 0;
  for (let index = start; index < end; index++) hash = (Math.imul(hash, hashFactor) + text.charCodeAt(index)) | 0;
  return hash;
}

/** The kind and the string of a name, number or operator. Its text alone must decide its `type`. */
export function spell(type: TokenType, text: string, start: number, end: number, plainHash: number): Spelling {
  // Names such as `a1` and `a2` would otherwise fill slots that lie side by side.
  const hash = Math.imul(plainHash, 0x9e3779b1) >>> 8;
  const table = slots;
  const length = end - start;
  let slot = 0;
  for (let step = 0; step < longestSearch; step++) {
    slot = (hash + step) & (table.length - 1);
    const known = table[slot];
    if (known === undefined) break;
    const { image } = known;
    if (known.hash !== hash || image.length !== length) continue;
    let index = 0;
    while (index < length && image.charCodeAt(index) === text.charCodeAt(start + index)) index++;
    if (index === length) return known;
  }
  const written = detached(text.slice(start, end));
  const fixed = spellingOf(type, written);
  const entry = (table[slot] = { type: fixed?.type ?? type, image: fixed?.image ?? written, hash });
  if (++count * 2 > table.length) makeRoom();
  return entry;
}

/** A part of a text, as a string that does not keep the whole alive. */
export const detached = (part: string): string =>
  part.length < shortestSharedSlice ? part : [part[0], part.slice(1)].join('');

/** Moves the entries to a larger table, or forgets them if the table is as large as it may be. */
function makeRoom(): void {
  const old = slots;
  count = 0;
  if (old.length === mostSlots) return void old.fill(undefined);
  slots = new Array<Entry | undefined>(old.length * 4).fill(undefined);
  for (let index = 0; index < old.length; index++) {
    const entry = old[index];
    if (!entry) continue;
    let slot = entry.hash & (slots.length - 1);
    while (slots[slot]) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = entry;
    count++;
  }
}
