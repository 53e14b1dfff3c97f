import { limitError, limits } from '../../source/limits.js';
import { parseNumber } from './reader.js';
import { Cons, HashTable, type LispNumber, type LispValue, symbolName } from './values.js';

const quotePrefixes = new Map([
  ['quote', "'"],
  ['function', "#'"],
  ['`', '`'],
  [',', ','],
  [',@', ',@'],
]);

/** C's `%e`. */
export function exponentNotation(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/e([-+])(\d)$/, 'e$10$2');
}

/** C's `%g`. */
export function generalNotation(value: number, digits: number): string {
  const scientific = exponentNotation(value, digits - 1);
  const exponent = Number(scientific.slice(scientific.indexOf('e') + 1));
  const text = exponent < -4 || exponent >= digits ? scientific : value.toPrecision(digits);
  return text.includes('.') ? text.replace(/\.?0*(?=e|$)/, '') : text;
}

export function printNumber(value: LispNumber): string {
  if (typeof value === 'bigint') return String(value);
  if (Number.isNaN(value)) return '0.0e+NaN';
  if (!Number.isFinite(value)) return value < 0 ? '-1.0e+INF' : '1.0e+INF';
  if (Object.is(value, -0)) return '-0.0';
  const digits = [15, 16].find((count) => Number(value.toPrecision(count)) === value) ?? 17;
  const text = generalNotation(value, digits);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function printSymbol(name: string): string {
  const escaped = name.replace(/[\s"';()[\]\\`,#?.]/g, '\\$&');
  return parseNumber(escaped) === undefined ? escaped || '##' : `\\${escaped}`;
}

/** The text of a value, piece by piece, so that a reader of a huge or circular one can stop. */
function* pieces(value: LispValue, readably: boolean, depth: number): Generator<string> {
  if (depth > limits.nesting.most) throw limitError('nesting', undefined);
  if (typeof value === 'string') yield readably ? `"${value.replace(/["\\]/g, '\\$&')}"` : value;
  else if (typeof value === 'bigint' || typeof value === 'number') yield printNumber(value);
  else if (value instanceof HashTable) yield `#<hash-table ${value.entries.size}>`;
  else if (value instanceof Cons) yield* listPieces(value, readably, depth + 1);
  else if (Array.isArray(value)) {
    yield '[';
    for (const [index, item] of value.entries()) {
      if (index > 0) yield ' ';
      yield* pieces(item, readably, depth + 1);
    }
    yield ']';
  } else {
    const name = symbolName(value) ?? '';
    yield readably ? printSymbol(name) : name;
  }
}

function* listPieces(first: Cons, readably: boolean, depth: number): Generator<string> {
  const prefix = quotePrefixes.get(symbolName(first.car) ?? '');
  if (prefix && first.cdr instanceof Cons && first.cdr.cdr === null) {
    yield prefix;
    yield* pieces(first.cdr.car, readably, depth);
    return;
  }
  let rest: LispValue = first;
  for (let separator = '('; rest instanceof Cons; rest = rest.cdr, separator = ' ') {
    yield separator;
    yield* pieces(rest.car, readably, depth);
  }
  if (rest !== null) {
    yield ' . ';
    yield* pieces(rest, readably, depth);
  }
  yield ')';
}

/** A value as `prin1` writes it, or as `princ` does if not `readably`. `onGrowth` may stop it by throwing. */
export function printLisp(value: LispValue, readably: boolean, onGrowth?: (size: number) => void): string {
  let text = '';
  for (const piece of pieces(value, readably, 0)) {
    text += piece;
    if (text.length > limits.expansionSize.most) throw limitError('expansionSize', undefined);
    onGrowth?.(piece.length);
  }
  return text;
}

/** A value as a message shows it: cut short if it is long. */
export function describeLisp(value: LispValue): string {
  const longest = 80;
  let text = '';
  for (const piece of pieces(value, true, 0)) {
    text += piece;
    if (text.length > longest) return `${text.slice(0, longest)}...`;
  }
  return text;
}
