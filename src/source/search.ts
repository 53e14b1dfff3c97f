/** The one empty list. V8 would take a plain `[]` for a list of numbers, which slows all code that meets both kinds. */
export const none = ([{}] as never[]).slice(1) as readonly never[];

/** The index of the last item whose key is at most `limit`, in a list sorted by that key; -1 if there is none. */
export function lastAtOrBefore<T>(items: readonly T[], limit: number, key: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (key(items[middle] as T) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Orders by character code, so that no result depends on the locale. */
export function byCharacterCode(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The list itself if it is in order, as short ones mostly are; otherwise a sorted copy. */
export function inOrder<T>(items: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
  for (let index = 1; index < items.length; index++)
    if (compare(items[index - 1] as T, items[index] as T) > 0) return items.toSorted(compare);
  return items;
}

export function sortedByName<T extends { readonly name: string }>(items: Iterable<T>): T[] {
  return [...items].sort((a, b) => byCharacterCode(a.name, b.name));
}

/** A longer word gets no hint. */
const longestWord = 200;

/** Room for any word whose length is near enough, in lower case. */
const row = new Int32Array(4 * longestWord);

/** The number of changes that turn one word into the other, or any number from `limit` up if there are that many. */
function editDistance(a: string, b: string, limit: number): number {
  // What both words have at their start costs nothing.
  let shared = 0;
  while (shared < a.length && a.charCodeAt(shared) === b.charCodeAt(shared)) shared++;
  for (let j = shared; j <= b.length; j++) row[j] = j - shared;
  for (let i = shared; i < a.length; i++) {
    let diagonal = i - shared;
    let least = (row[shared] = diagonal + 1);
    for (let j = shared; j < b.length; j++) {
      const above = row[j + 1] as number;
      const replaced = a.charCodeAt(i) === b.charCodeAt(j) ? diagonal : diagonal + 1;
      least = Math.min(least, (row[j + 1] = Math.min(replaced, above + 1, (row[j] as number) + 1)));
      diagonal = above;
    }
    if (least >= limit) return least;
  }
  return row[b.length] as number;
}

/** "; did you mean `x`?" for the candidate nearest to a misspelt word, or nothing if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > longestWord) return '';
  const lower = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.min(Math.max(2, word.length / 3), 8) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(lower, candidate.toLowerCase(), bestDistance);
    if (distance < bestDistance && distance < word.length) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? '' : `; did you mean \`${best}\`?`;
}

/** A function that computes its value once for each key. */
export function memoized<Key, Value extends object>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (!value) known.set(key, (value = compute(key)));
    return value;
  };
}

/** Node 20 has no `Map.groupBy`. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/**
 * Gives the list with one more item. It saves memory on short lists, since V8 reserves 17 slots at the first `push`.
 */
export function appended<Item>(list: Item[] | undefined, item: Item): Item[] {
  if (!list?.length) return [item];
  if (list.length === 1) return [list[0] as Item, item];
  list.push(item);
  return list;
}

/** A copy of a list without the spare room that `push` has reserved, for a list that is kept for long. */
export const trimmed = <Item>(list: readonly Item[]): Item[] => list.slice();
