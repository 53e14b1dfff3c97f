import { byCharacterCode } from '../../source/search.js';
import { NeedsPerl } from './regexp.js';

/**
 * A Perl scalar. Integers of up to 64 bits are bigints; a boolean is what a comparison gives, `1` or the empty string.
 */
export type PerlValue = PerlNumber | string | boolean;
type PerlNumber = bigint | number;

/** An operation at which Perl would die. */
export class ArithmeticError extends Error {}

const significantDigits = 15;
const longestRepetition = 2 ** 16;

/** The number as Perl would hold it. */
export function perlNumber(value: PerlNumber): PerlNumber {
  if (typeof value === 'bigint' && value >= -(2n ** 63n) && value < 2n ** 64n) return value;
  const float = Number(value);
  if (!Number.isFinite(float)) throw new NeedsPerl('infinity');
  return Number.isInteger(float) && Math.abs(float) < 10 ** significantDigits ? BigInt(float) : float;
}

function toNumber(value: PerlValue): PerlNumber {
  if (typeof value === 'boolean') return BigInt(value);
  if (typeof value !== 'string') return value;
  const prefix = /^\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i.exec(value)?.[0] ?? '0';
  return perlNumber(/[.e]/i.test(prefix) || prefix.length > 30 ? Number(prefix) : BigInt(prefix));
}

export function toText(value: PerlValue): string {
  if (typeof value === 'boolean') return value ? '1' : '';
  if (typeof value !== 'number') return String(value);
  // Perl prints a float as C's %.15g does.
  const rounded = Number(value.toPrecision(significantDigits));
  const isPlain = Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 10 ** significantDigits;
  return isPlain ? String(rounded) : rounded.toExponential().replace(/(?<=e.)\d$/, '0$&');
}

export function isTrue(value: PerlValue): boolean {
  return value !== '0' && Boolean(value);
}

function toInteger(value: PerlValue): bigint {
  const number = toNumber(value);
  if (typeof number === 'bigint') return number;
  if (Math.abs(number) >= 2 ** 63) throw new NeedsPerl('a number of more than 64 bits');
  return BigInt(Math.trunc(number));
}

const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

type Operation = (left: PerlValue, right: PerlValue) => PerlValue;

/**
 * Makes an operator that is exact on integers. It falls back on floats if `integer` gives undefined, as for `1 / 2`.
 */
function arithmetic(
  integer: (left: bigint, right: bigint) => bigint | undefined,
  float: (left: number, right: number) => number,
): Operation {
  return (left, right) => {
    const [a, b] = [toNumber(left), toNumber(right)];
    const exact = typeof a === 'bigint' && typeof b === 'bigint' ? integer(a, b) : undefined;
    return perlNumber(exact ?? float(Number(a), Number(b)));
  };
}

function requireDivisor(value: bigint | number): void {
  if (Number(value) === 0) throw new ArithmeticError('division by zero');
}

function bitwise(operation: (left: bigint, right: bigint) => bigint): Operation {
  return (left, right) => {
    if (typeof left === 'string' && typeof right === 'string') throw new NeedsPerl('bit operations on strings');
    return unsigned(operation(toInteger(left), toInteger(right)));
  };
}

function shift(direction: bigint): Operation {
  return (left, right) => {
    const count = toInteger(right) * direction;
    return count >= 64n || count <= -64n ? 0n : unsigned(unsigned(toInteger(left)) << count);
  };
}

function numericOrder(left: PerlValue, right: PerlValue): number {
  const [a, b] = [toNumber(left), toNumber(right)];
  return a < b ? -1 : a > b ? 1 : 0;
}

const comparisons: [numeric: string, textual: string, result: (order: number) => PerlValue][] = [
  ['<', 'lt', (order) => order < 0],
  ['>', 'gt', (order) => order > 0],
  ['<=', 'le', (order) => order <= 0],
  ['>=', 'ge', (order) => order >= 0],
  ['==', 'eq', (order) => order === 0],
  ['!=', 'ne', (order) => order !== 0],
  ['<=>', 'cmp', BigInt],
];

function repeat(left: PerlValue, right: PerlValue): string {
  const [text, count] = [toText(left), Math.max(0, Number(toInteger(right)))];
  if (text.length * count > longestRepetition) throw new NeedsPerl('a long repetition');
  return text.repeat(count);
}

/** The operators that evaluate both operands. */
export const binaryOperations = new Map<string, Operation>([
  [
    '+',
    arithmetic(
      (a, b) => a + b,
      (a, b) => a + b,
    ),
  ],
  [
    '-',
    arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
  ],
  [
    '*',
    arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
  ],
  ['/', arithmetic((a, b) => (b !== 0n && a % b === 0n ? a / b : undefined), divide)],
  ['**', arithmetic((a, b) => (b >= 0n && b <= 64n ? a ** b : undefined), Math.pow)],
  ['%', modulus],
  ['x', repeat],
  ['.', (left, right) => toText(left) + toText(right)],
  ['<<', shift(1n)],
  ['>>', shift(-1n)],
  ['&', bitwise((a, b) => a & b)],
  ['|', bitwise((a, b) => a | b)],
  ['^', bitwise((a, b) => a ^ b)],
  ['xor', (left, right) => isTrue(left) !== isTrue(right)],
  ...comparisons.flatMap(([numeric, textual, result]): [string, Operation][] => [
    [numeric, (left, right) => result(numericOrder(left, right))],
    [textual, (left, right) => result(byCharacterCode(toText(left), toText(right)))],
  ]),
]);

function divide(left: number, right: number): number {
  requireDivisor(right);
  return left / right;
}

/** The result has the sign of the right operand. */
function modulus(left: PerlValue, right: PerlValue): bigint {
  const [a, b] = [toInteger(left), toInteger(right)];
  requireDivisor(b);
  return ((a % b) + b) % b;
}

function negate(value: PerlValue): PerlValue {
  if (typeof value === 'string' && /^[A-Za-z_]/.test(value)) return `-${value}`;
  if (typeof value === 'string' && /^[-+]/.test(value)) throw new NeedsPerl('the negation of a signed string');
  return perlNumber(-toNumber(value));
}

function complement(value: PerlValue): bigint {
  if (typeof value === 'string') throw new NeedsPerl('bit operations on strings');
  return unsigned(~toInteger(value));
}

export const unaryOperations = new Map<string, (value: PerlValue) => PerlValue>([
  ['!', (value) => !isTrue(value)],
  ['not', (value) => !isTrue(value)],
  ['+', (value) => value],
  ['-', negate],
  ['~', complement],
]);
