import { limits } from '../../source/limits.js';
import { detached } from '../../syntax/spellings.js';

/** The width and sign that an expression is computed in. */
export interface Size {
  readonly width: number;
  readonly signed: boolean;
}

/** A constant without `x` or `z` bits. `number` is negative only if it is signed. */
export interface Value extends Size {
  readonly number: bigint;
}

export const integerSize: Size = { width: 32, signed: true };
const bitSize: Size = { width: 1, signed: false };

/** Thrown without a place; whoever asked for the value adds one. */
export class ConstantTooWide extends Error {}

/** A number cut to a size. */
export function wrap(number: bigint, { width, signed }: Size): bigint {
  if (width > limits.constantWidth.most) throw new ConstantTooWide();
  // Most numbers fit as they are, and these two functions are slow.
  if (number >= 0n && (width > 30 ? number < 0x40000000n : width > 0 && number < 1 << (signed ? width - 1 : width)))
    return number;
  return signed ? BigInt.asIntN(width, number) : BigInt.asUintN(width, number);
}

export const fit = (number: bigint, size: Size): Value => ({
  number: wrap(number, size),
  width: size.width,
  signed: size.signed,
});

/** An operand in the size of its expression: it extends its sign only if the expression is signed. */
export function extend({ number, width }: Value, size: Size): bigint {
  return wrap(size.signed || number >= 0n ? number : BigInt.asUintN(width, number), size);
}

export function bitLength(number: bigint): number {
  return number <= 0n ? 0 : number.toString(2).length;
}

export interface NumberLiteral extends Size {
  /** Absent if it has `x` or `z` digits. */
  readonly number: bigint | undefined;
  /** `'0`, `'1`, `'x` and `'z` fill any width. */
  readonly fills: boolean;
}

/** Whether a number states its width, as `4'd9` does. */
export const hasSize = (text: string): boolean => text.indexOf("'") > 0;

const prefixes: Record<string, string | undefined> = { b: '0b', o: '0o', d: '', h: '0x' };
const literals = new Map<string, NumberLiteral | undefined>();
const mostKeptLiterals = 50_000;

/** Undefined for a real number, a time, or a number with a macro that is not known. */
export function readNumber(text: string): NumberLiteral | undefined {
  const known = literals.get(text);
  if (known || literals.has(text)) return known;
  if (literals.size >= mostKeptLiterals) literals.clear();
  const literal = parseNumber(text.replace(/[\s_]/g, '').toLowerCase());
  literals.set(text, literal);
  return literal;
}

function parseNumber(text: string): NumberLiteral | undefined {
  if (/^'[01xz]$/.test(text)) {
    return { ...bitSize, number: /[01]/.test(text) ? BigInt(text.slice(1)) : undefined, fills: true };
  }
  const [, size, sign, base = 'd', digits] = /^(?:(\d*)'(s?)([bodh]))?([\da-fxz?]+)$/.exec(text) ?? [];
  if (digits === undefined || (size === undefined && /\D/.test(digits))) return undefined;
  if (digits.length > limits.constantWidth.most) throw new ConstantTooWide();
  const isValid = { b: /^[01]+$/, o: /^[0-7]+$/, d: /^\d+$/ }[base]?.test(digits) ?? /^[\da-f]+$/.test(digits);
  const number = isValid ? BigInt(prefixes[base] + digits) : undefined;
  const signed = size === undefined || sign === 's';
  const needed = bitLength(number ?? 0n) + Number(size === undefined);
  const width = size ? Number(size) : Math.max(32, needed);
  if (width === 0) return undefined;
  return {
    width,
    signed,
    number: number === undefined ? undefined : wrap(number, { width, signed }),
    fills: false,
  };
}

const strings = new Map<string, Value>();

export function readString(text: string): Value {
  let value = strings.get(text);
  if (!value) {
    if (strings.size >= mostKeptLiterals) strings.clear();
    strings.set(detached(text), (value = parseString(text)));
  }
  return value;
}

function parseString(text: string): Value {
  const escapes: Record<string, string | undefined> = { n: '\n', t: '\t' };
  const bytes = Buffer.from(
    text.slice(1, -1).replace(/\\([^])/g, (_, character: string) => escapes[character] ?? character),
  );
  return fit(BigInt(`0x0${bytes.toString('hex')}`), { width: Math.max(bytes.length, 1) * 8, signed: false });
}

function power(base: bigint, exponent: bigint, width: number): bigint | undefined {
  if (exponent < 0n) return base === 0n ? undefined : base === 1n || base === -1n ? base ** (-exponent % 2n) : 0n;
  let result = 1n;
  // Squaring within the width keeps a huge exponent cheap.
  for (let factor = base, rest = exponent; rest > 0n && result !== 0n; rest >>= 1n) {
    if (rest & 1n) result = BigInt.asUintN(width, result * factor);
    factor = BigInt.asUintN(width, factor * factor);
  }
  return result;
}

const shiftBy = (distance: bigint, width: number): bigint =>
  distance < 0n || distance > width ? BigInt(width) : distance;

/** An arithmetic, bitwise or shift operator on numbers of one width, before the result is cut to it. */
export function arithmetic(operator: string, a: bigint, b: bigint, width: number): bigint | undefined {
  switch (operator) {
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '*':
      return a * b;
    case '/':
      return b === 0n ? undefined : a / b;
    case '%':
      return b === 0n ? undefined : a % b;
    case '**':
      return power(a, b, width);
    case '&':
      return a & b;
    case '|':
      return a | b;
    case '^':
      return a ^ b;
    case '~^':
    case '^~':
      return ~(a ^ b);
    case '<<':
    case '<<<':
      return a << shiftBy(b, width);
    case '>>':
      return BigInt.asUintN(width, a) >> shiftBy(b, width);
    case '>>>':
      return a >> shiftBy(b, width);
    default:
      return undefined;
  }
}

export function compare(operator: string, a: bigint, b: bigint): boolean {
  if (operator[0] === '=') return a === b;
  if (operator[0] === '!') return a !== b;
  return a === b ? operator[1] === '=' : a < b === (operator[0] === '<');
}

export function countOnes({ number, width }: Value): number {
  return BigInt.asUintN(width, number).toString(2).replaceAll('0', '').length;
}

/** `!` and the reduction operators. */
export function reduce(operator: string, value: Value): boolean {
  const ones = countOnes(value);
  const result = operator.includes('&') ? ones === value.width : operator.includes('^') ? ones % 2 === 1 : ones > 0;
  return result !== (operator === '!' || operator.includes('~'));
}
