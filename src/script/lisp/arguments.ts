import type { Interpreter } from './interpreter.js';
import { describeLisp } from './printer.js';
import { Cons, isNumber, type LispNumber, type LispValue, Signal, symbolName } from './values.js';

/** False and undefined stand for `nil`. */
export type Result = LispValue | false | undefined;

/** A function or special form written in TypeScript. */
export interface Primitive {
  readonly least: number;
  readonly most: number;
  readonly run: (lisp: Interpreter, args: LispValue[]) => Result;
}

export type Primitives = Readonly<Record<string, Primitive>>;

/** A primitive whose missing optional arguments are `nil`. */
export function fixed(
  least: number,
  most: number,
  run: (lisp: Interpreter, ...args: LispValue[]) => Result,
): Primitive {
  return {
    least,
    most,
    run(lisp, args) {
      while (args.length < most) args.push(null);
      return run(lisp, ...args);
    },
  };
}

export function unary(run: (value: LispValue) => Result): Primitive {
  return fixed(1, 1, (_, value) => run(value));
}

export function variadic(least: number, run: Primitive['run']): Primitive {
  return { least, most: Infinity, run };
}

export function wrongType(wanted: string, value: LispValue): Signal {
  return new Signal('wrong-type-argument', `expected ${wanted}, not ${describeLisp(value)}`);
}

export function outOfRange(value: LispValue, ...indices: LispValue[]): Signal {
  const shown = indices.filter((index) => index !== null).map(describeLisp);
  return new Signal('args-out-of-range', `${shown.join(' to ')} is out of range for ${describeLisp(value)}`);
}

export function asString(value: LispValue): string {
  if (typeof value !== 'string') throw wrongType('a string', value);
  return value;
}

export function asNumber(value: LispValue): LispNumber {
  if (!isNumber(value)) throw wrongType('a number', value);
  return value;
}

export function asInteger(value: LispValue): bigint {
  if (typeof value !== 'bigint') throw wrongType('an integer', value);
  return value;
}

export function asIndex(value: LispValue): number {
  return Number(asInteger(value));
}

export function asCount(value: LispValue): number {
  if (typeof value !== 'bigint' || value < 0n) throw wrongType('a count', value);
  return Number(value);
}

export function asCharacter(value: LispValue): string {
  if (typeof value !== 'bigint' || value < 0n || value > 0x10ffffn) throw wrongType('a character', value);
  return String.fromCodePoint(Number(value));
}

export function asName(value: LispValue): string {
  const name = symbolName(value);
  if (name === undefined) throw wrongType('a symbol', value);
  return name;
}

export function asCons(value: LispValue): Cons {
  if (!(value instanceof Cons)) throw wrongType('a list', value);
  return value;
}

export function car(value: LispValue): LispValue {
  return value === null ? null : asCons(value).car;
}

export function cdr(value: LispValue): LispValue {
  return value === null ? null : asCons(value).cdr;
}

export function characterCode(character: string): bigint {
  return BigInt(character.codePointAt(0) ?? 0);
}

/** The offsets that `from` and `to` name in a sequence; a negative one counts from its end. */
export function sliceBounds(sequence: string | LispValue[], from: LispValue, to: LispValue): [number, number] {
  const offset = (index: number): number => (index < 0 ? index + sequence.length : index);
  const start = offset(asIndex(from ?? 0n));
  const end = to === null ? sequence.length : offset(asIndex(to));
  if (start < 0 || start > end || end > sequence.length) throw outOfRange(sequence, from, to);
  return [start, end];
}

/** The value after a keyword such as `:test` in a list of arguments. */
export function keywordArgument(args: readonly LispValue[], keyword: string): LispValue {
  const index = args.findIndex((argument) => symbolName(argument) === keyword);
  return index < 0 ? null : (args[index + 1] ?? null);
}
