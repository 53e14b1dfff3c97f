import { highOf, isAscending, lowOf, mergeRanges, rangeText, reachOf } from '../../design/evaluation/ranges.js';
import type { Scope } from '../../design/evaluation/scope.js';
import type { Range } from '../../design/evaluation/types.js';
import { parseSelect } from '../../syntax/parse.js';
import { boundsText, needsBounds } from './select-bounds.js';
import type { Signal } from './layout/signal.js';
import { simplifyRange } from './layout/simplify.js';
import type { Site } from './site.js';

/** One net on one pin. Its dimensions are the selects of the connection. */
export interface Hookup {
  readonly signal: Signal;
  readonly scope: Scope;
  /** The dimensions are those of the whole net. */
  readonly isWhole: boolean;
}

interface Taken {
  readonly written: string;
  readonly text: string;
  readonly scope: Scope;
}

/** A range that merging would spell the same. */
const plainRange = /^\[[1-9]\d{0,8}:0\]$/;

function numericRange(text: string): Range | undefined {
  const [, left, right = left] = /^\[(\d+)(?::(\d+))?\]$/.exec(text) ?? [];
  return left === undefined ? undefined : { left: Number(left), right: Number(right) };
}

const isPlainRange = (text: string): boolean => plainRange.test(text);

/** The declaration that serves some pins of a net. `onNet` gives all of its pins. */
export function mergeHookups(hookups: readonly Hookup[], onNet: () => readonly Hookup[], site: Site): Signal {
  const only = hookups.length === 1 ? hookups[0]?.signal : undefined;
  return only && only.packed.length <= 1 && only.packed.every(isPlainRange) ? only : mergeAll(hookups, onNet, site);
}

function mergeAll(hookups: readonly Hookup[], onNet: () => readonly Hookup[], { settings }: Site): Signal {
  const signals = hookups.map(({ signal }) => signal);
  const simplify = (text: string): string =>
    settings['auto-simplify-expressions'] && !numericRange(text) ? simplifyRange(text) : text;
  const taken = (fromEnd: number): (Taken | undefined)[] =>
    hookups.map(({ signal, scope }) => {
      const written = signal.packed.at(-fromEnd);
      return written === undefined ? undefined : { written, text: fromEnd === 1 ? simplify(written) : written, scope };
    });
  const last = mergeDimension(taken(1));
  const outer = signals.find(({ packed }) => packed.length > 1)?.packed.slice(0, -1) ?? [];
  const sliced = hookups.filter(({ signal, isWhole }) => !isWhole && signal.packed.length > 1);
  const merged =
    sliced.length > 0
      ? outer.map((text, index) => mergeDimension(taken(outer.length + 1 - index)).text ?? text)
      : outer;
  const comment = `${signals[0]?.comment}${hookups.length > 1 ? ', ...' : ''}${last.isInDoubt ? ", Couldn't Merge" : ''}`;
  const signal = {
    name: signals[0]?.name ?? '',
    type: signals.find(({ type }) => type)?.type ?? '',
    signing: signals.find(({ signing }) => signing)?.signing,
    packed: last.text === undefined ? [] : [...merged, last.text],
    unpacked: signals.find(({ unpacked }) => unpacked.length > 0)?.unpacked ?? [],
    comment,
  };
  // An index may pick an element of an unpacked array, which only a pin that takes all of it shows.
  const array =
    sliced.length > 0 ? onNet().find((other) => other.isWhole && other.signal.unpacked.length > 0) : undefined;
  return array ? { ...signal, packed: array.signal.packed, unpacked: array.signal.unpacked } : signal;
}

function mergeDimension(all: readonly (Taken | undefined)[]): { text: string | undefined; isInDoubt: boolean } {
  let symbolic: Taken | undefined;
  let isInDoubt = false;
  const numeric: Range[] = [];
  for (const each of all) {
    isInDoubt ||= symbolic !== undefined && each?.written !== symbolic.text;
    const range = each && numericRange(each.text);
    if (range) numeric.push(range);
    else symbolic = each ?? symbolic;
  }
  const merged = mergeRanges(numeric);
  if (!symbolic) return { text: merged && rangeText(merged), isInDoubt };
  const corrected = coveringRange(
    all.filter((each) => each !== undefined),
    symbolic,
  );
  return corrected === undefined ? { text: symbolic.text, isInDoubt } : { text: corrected, isInDoubt: false };
}

/** Emacs takes the last symbolic range. Gives a better one where that provably is no range, or leaves out bits. */
function coveringRange(all: readonly Taken[], chosen: Taken): string | undefined {
  const isUsable = !needsBounds(parseSelect(chosen.text), chosen.scope);
  if (isUsable && all.every(({ text }) => text === chosen.text)) return undefined;
  const measured = all.map((each) => ({ ...each, range: reachOf(parseSelect(each.text), each.scope) }));
  const known = measured.flatMap(({ range, ...each }) => (range ? [{ ...each, range }] : []));
  const whole = mergeRanges(known.map(({ range }) => range));
  const own = reachOf(parseSelect(chosen.text), chosen.scope);
  if (!whole || !own) {
    const bounds = isUsable ? undefined : boundsText(chosen.text, chosen.scope, undefined);
    return bounds && simplifyRange(`[${bounds.high}:${bounds.low}]`);
  }
  if (isUsable && lowOf(own) === lowOf(whole) && highOf(own) === highOf(whole)) return undefined;
  const edge = (side: 'high' | 'low', of: (range: Range) => number): string => {
    const holder = known.findLast(({ range }) => of(range) === of(whole));
    return (holder && boundsText(holder.text, holder.scope, holder.range)?.[side]) ?? String(of(whole));
  };
  const [high, low] = [edge('high', highOf), edge('low', lowOf)];
  const ascends = known.some(({ text, range }) => parseSelect(text).operator === ':' && isAscending(range));
  return simplifyRange(ascends ? `[${low}:${high}]` : `[${high}:${low}]`);
}
