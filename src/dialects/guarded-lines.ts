import { type Conditional, exclusiveUnion } from '../design/netlist/conditions.js';
import type { Condition } from '../syntax/preprocessing/preprocessor.js';

/** Lines that exist under one condition. */
export interface Passage extends Conditional {
  readonly lines: readonly string[];
}

export const isUnconditional = ({ when }: Conditional): boolean => !when?.length;

/** The lines of the passages, within the `` `ifdef`` lines that their conditions need. */
export function guardedLines(passages: readonly Passage[], margin = ''): string[] {
  const result: string[] = [];
  let open: readonly Condition[] = [];
  for (const { when = [], lines } of [...passages, { lines: [] }]) {
    let kept = 0;
    while (kept < open.length && open[kept]?.name === when[kept]?.name && open[kept]?.defined === when[kept]?.defined)
      kept++;
    for (let depth = open.length; depth > kept; depth--) result.push(`${margin}\`endif`);
    for (const { name, defined } of when.slice(kept)) result.push(`${margin}\`${defined ? 'ifdef' : 'ifndef'} ${name}`);
    for (const line of lines) result.push(line);
    open = when;
  }
  return result;
}

/** What surrounds some entries of a list. */
export interface ListPlace {
  /** An entry that always exists comes after them. */
  readonly isFollowed: boolean;
  /** The entries before them that end in no comma. */
  readonly earlier: readonly Conditional[];
}

export const wholeList: ListPlace = { isFollowed: false, earlier: [] };

/**
 * The lines of a list, with commas that are legal in every configuration: after each entry up to the last that
 * always exists, and before each one from there on.
 */
export function listLines<Entry extends Conditional>(
  entries: readonly Entry[],
  place: ListPlace,
  margin: string,
  render: (entry: Entry, comma: '' | ',', index: number) => string,
): string[] {
  const lastFirm = place.isFollowed ? entries.length : entries.findLastIndex(isUnconditional);
  if (entries.every(isUnconditional))
    return entries.map((entry, index) => render(entry, index < lastFirm ? ',' : '', index));
  const passages = entries.flatMap((entry, index): Passage[] => {
    const { when = [] } = entry;
    const own = { when, lines: [render(entry, index < lastFirm ? ',' : '', index)] };
    if (index <= lastFirm) return [own];
    const before = lastFirm >= 0 ? [{}] : [...place.earlier, ...entries.slice(0, index)];
    const others = before.flatMap((other: Conditional) => beyond(other.when ?? [], when));
    return [...exclusiveUnion(others).map((more) => ({ when: [...when, ...more], lines: [`${margin},`] })), own];
  });
  return guardedLines(passages, margin);
}

/**
 * The part of a condition that `known` does not settle: `A && B` gives `B` if `A` is known. Undefined if the two
 * exclude each other.
 */
export function beyond(when: readonly Condition[], known: readonly Condition[]): Condition[][] {
  const holds = new Map(known.map(({ name, defined }) => [name, defined]));
  const excludes = when.some(({ name, defined }) => holds.get(name) === !defined);
  return excludes ? [] : [when.filter(({ name }) => !holds.has(name))];
}
