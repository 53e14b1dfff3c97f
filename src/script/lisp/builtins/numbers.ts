import { checkLimit } from '../../../source/limits.js';
import { asInteger, asNumber, fixed, type Primitive, type Primitives, unary, variadic } from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { isNumber, type LispNumber, type LispValue, Signal } from '../values.js';

type Operation<T> = (a: T, b: T) => T;

/** `lsh` shifts a negative number as an unsigned word of this width. */
const fixnumBits = 62;
const largestSmallInteger = 1n << 64n;

const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
const bitLength = (value: bigint): number => magnitude(value).toString(2).length;

/** Refuses a huge integer, and pays for a large one. */
function bounded(lisp: Interpreter, value: bigint): bigint {
  if (magnitude(value) < largestSmallInteger) return value;
  const bits = bitLength(value);
  checkLimit('constantWidth', bits, lisp.location);
  lisp.spend(bits / 8);
  return value;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new Signal('arith-error', 'division by zero');
  return value;
}

export function toInteger(value: LispNumber): bigint {
  if (typeof value === 'bigint') return value;
  if (!Number.isFinite(value)) throw new Signal('overflow-error', `${value} has no integer value`);
  return BigInt(Math.trunc(value));
}

/** Folds its arguments from the left; a lone one is combined with `unit`. One float makes all of them floats. */
function arithmetic(least: number, unit: bigint, exact: Operation<bigint>, inexact: Operation<number>): Primitive {
  return variadic(least, (lisp, args) => {
    const numbers = (args.length < 2 ? [unit, ...args] : args).map(asNumber);
    if (numbers.some((value) => typeof value === 'number')) return numbers.map(Number).reduce(inexact);
    return numbers.map((value) => bounded(lisp, BigInt(value))).reduce((a, b) => bounded(lisp, exact(a, b)));
  });
}

function bitwise(unit: bigint, operation: Operation<bigint>): Primitive {
  return variadic(0, (lisp, args) => args.map((value) => bounded(lisp, asInteger(value))).reduce(operation, unit));
}

function comparison(holds: (a: LispNumber, b: LispNumber) => boolean): Primitive {
  return variadic(1, (_, args) =>
    args.map(asNumber).every((value, index, all) => index === 0 || holds(all[index - 1] ?? value, value)),
  );
}

function floorRemainder(a: bigint, b: bigint): bigint {
  return ((a % divisor(b)) + b) % b;
}

/** `floor` and its kin. `roundsUp` sees the floor, and how far above it the value lies, as a fraction. */
function rounding(roundsUp: (floor: bigint, numerator: LispNumber, denominator: bigint) => boolean): Primitive {
  return fixed(1, 2, (lisp, dividend, by) => {
    const [a, b] = [asNumber(dividend), asNumber(by ?? 1n)];
    if (typeof a === 'bigint' && typeof b === 'bigint') {
      const remainder = floorRemainder(bounded(lisp, a), b);
      const floor = (a - remainder) / b;
      return remainder !== 0n && roundsUp(floor, magnitude(remainder), magnitude(b)) ? floor + 1n : floor;
    }
    const quotient = Number(a) / Number(b);
    const floor = toInteger(Math.floor(quotient));
    const fraction = quotient - Math.floor(quotient);
    return fraction > 0 && roundsUp(floor, fraction, 1n) ? floor + 1n : floor;
  });
}

function nearestIsAbove(floor: bigint, numerator: LispNumber, denominator: bigint): boolean {
  const twice = typeof numerator === 'bigint' ? numerator * 2n : numerator * 2;
  return twice > denominator || (twice >= denominator && floor % 2n !== 0n);
}

function shift(lisp: Interpreter, value: bigint, count: bigint): bigint {
  checkLimit('constantWidth', Number(count), lisp.location);
  return bounded(lisp, value << count);
}

function power(lisp: Interpreter, base: LispNumber, exponent: LispNumber): LispNumber {
  if (typeof base !== 'bigint' || typeof exponent !== 'bigint' || exponent < 0n) {
    return Number(base) ** Number(exponent);
  }
  if (magnitude(base) <= 1n) return base ** (exponent > 2n ? 2n + (exponent % 2n) : exponent);
  checkLimit('constantWidth', (bitLength(base) - 1) * Number(exponent), lisp.location);
  return bounded(lisp, base ** exponent);
}

function logarithm(value: number, base: LispValue): number {
  if (base === null) return Math.log(value);
  const radix = Number(asNumber(base));
  return radix === 2 ? Math.log2(value) : radix === 10 ? Math.log10(value) : Math.log(value) / Math.log(radix);
}

export function numberFunctions(): Primitives {
  const real = (operation: (value: number) => number): Primitive => unary((x) => operation(Number(asNumber(x))));
  const add = arithmetic(
    0,
    0n,
    (a, b) => a + b,
    (a, b) => a + b,
  );
  const same = (a: LispNumber, b: LispNumber): boolean => a <= b && a >= b;
  return {
    '+': add,
    '-': arithmetic(
      0,
      0n,
      (a, b) => a - b,
      (a, b) => a - b,
    ),
    '*': arithmetic(
      0,
      1n,
      (a, b) => a * b,
      (a, b) => a * b,
    ),
    '/': arithmetic(
      1,
      1n,
      (a, b) => a / divisor(b),
      (a, b) => a / b,
    ),
    '%': fixed(2, 2, (lisp, a, b) => bounded(lisp, asInteger(a)) % divisor(asInteger(b))),
    mod: { ...arithmetic(2, 0n, floorRemainder, (a, b) => a - b * Math.floor(a / b)), most: 2 },
    '1+': fixed(1, 1, (lisp, value) => add.run(lisp, [value, 1n])),
    '1-': fixed(1, 1, (lisp, value) => add.run(lisp, [value, -1n])),
    '=': comparison(same),
    '/=': fixed(2, 2, (_, a, b) => !same(asNumber(a), asNumber(b))),
    '<': comparison((a, b) => a < b),
    '>': comparison((a, b) => a > b),
    '<=': comparison((a, b) => a <= b),
    '>=': comparison((a, b) => a >= b),
    max: variadic(1, (_, args) => args.map(asNumber).reduce((a, b) => (b > a ? b : a))),
    min: variadic(1, (_, args) => args.map(asNumber).reduce((a, b) => (b < a ? b : a))),
    abs: fixed(1, 1, (lisp, x) =>
      typeof x === 'bigint' ? bounded(lisp, magnitude(x)) : Math.abs(Number(asNumber(x))),
    ),
    floor: rounding(() => false),
    ceiling: rounding(() => true),
    truncate: rounding((floor) => floor < 0n),
    round: rounding(nearestIsAbove),
    float: real((value) => value),
    sqrt: real(Math.sqrt),
    exp: real(Math.exp),
    log: fixed(1, 2, (_, value, base) => logarithm(Number(asNumber(value)), base)),
    logb: fixed(1, 1, (lisp, value) =>
      typeof value === 'bigint' && value !== 0n
        ? BigInt(bitLength(bounded(lisp, value)) - 1)
        : toInteger(Math.floor(Math.log2(Math.abs(Number(asNumber(value)))))),
    ),
    expt: fixed(2, 2, (lisp, base, exponent) => power(lisp, asNumber(base), asNumber(exponent))),
    ash: fixed(2, 2, (lisp, value, count) => shift(lisp, asInteger(value), asInteger(count))),
    lsh: fixed(2, 2, (lisp, value, count) => {
      const [bits, by] = [asInteger(value), asInteger(count)];
      return shift(lisp, bits < 0n && by < 0n ? BigInt.asUintN(fixnumBits, bits) : bits, by);
    }),
    logand: bitwise(-1n, (a, b) => a & b),
    logior: bitwise(0n, (a, b) => a | b),
    logxor: bitwise(0n, (a, b) => a ^ b),
    lognot: fixed(1, 1, (lisp, value) => bounded(lisp, ~asInteger(value))),
    numberp: unary(isNumber),
    integerp: unary((value) => typeof value === 'bigint'),
    floatp: unary((value) => typeof value === 'number'),
    natnump: unary((value) => typeof value === 'bigint' && value >= 0n),
    zerop: unary((value) => same(asNumber(value), 0)),
    'cl-evenp': unary((value) => (asInteger(value) & 1n) === 0n),
    'cl-oddp': unary((value) => (asInteger(value) & 1n) === 1n),
  };
}
