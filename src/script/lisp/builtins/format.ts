import { asCharacter, asNumber, asString, fixed, type Primitives, variadic } from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { toInteger } from './numbers.js';
import { exponentNotation, generalNotation } from '../printer.js';
import { type LispValue, Signal } from '../values.js';

/** One `%` directive. */
interface Directive {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly conversion: string;
}

const radixes: Readonly<Record<string, number>> = { d: 10, i: 10, o: 8, x: 16, X: 16 };
const radixPrefixes: Readonly<Record<string, string>> = { o: '0', x: '0x', X: '0X' };
const mostDecimals = 100;

/** C's `%f`, which rounds an exact half to the even digit where `toFixed` rounds it up. */
function fixedNotation(value: number, decimals: number): string {
  if (value >= 1e21) return BigInt(value) + (0).toFixed(decimals).slice(1);
  const exact = value.toFixed(mostDecimals);
  const end = exact.indexOf('.') + 1 + decimals;
  const truncated = exact.slice(0, end).replace(/\.$/, '');
  return /^50*$/.test(exact.slice(end)) && /[02468]$/.test(truncated) ? truncated : value.toFixed(decimals);
}

function floatDigits(value: number, { precision = 6, conversion }: Directive): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : 'inf';
  const decimals = Math.min(precision, mostDecimals);
  if (conversion === 'f') return fixedNotation(value, decimals);
  return conversion === 'e' ? exponentNotation(value, decimals) : generalNotation(value, Math.max(decimals, 1));
}

function formatNumber(argument: LispValue, directive: Directive): string {
  const { flags, width, precision, conversion } = directive;
  const radix = radixes[conversion];
  const value = radix ? toInteger(asNumber(argument)) : Number(asNumber(argument));
  let digits = radix
    ? value
        .toString(radix)
        .replace('-', '')
        .padStart(precision ?? 0, '0')
    : floatDigits(Math.abs(Number(value)), directive);
  if (conversion === 'X') digits = digits.toUpperCase();
  let prefix = value < 0 ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  if (flags.includes('#') && value !== 0n) prefix += radixPrefixes[conversion] ?? '';
  const padsWithZeros = flags.includes('0') && !flags.includes('-') && !(radix && precision !== undefined);
  return prefix + (padsWithZeros ? digits.padStart(width - prefix.length, '0') : digits);
}

function formatArgument(lisp: Interpreter, argument: LispValue, directive: Directive): string {
  const { conversion, precision } = directive;
  if (conversion === 's' || conversion === 'S') return lisp.print(argument, conversion === 'S').slice(0, precision);
  if (conversion === 'c') return asCharacter(argument);
  if (/[dioxXefg]/.test(conversion)) return formatNumber(argument, directive);
  throw new Signal('error', `\`%${conversion}\` is no format directive`);
}

/** Lisp's `format`: the first argument is the template. */
export function format(lisp: Interpreter, args: readonly LispValue[]): string {
  const template = asString(args[0] ?? null);
  const parts: string[] = [];
  let next = 1;
  let done = 0;
  for (const match of template.matchAll(/%(?:(\d+)\$)?([-+ #0]*)(\d*)(?:\.(\d*))?([^]?)/g)) {
    const [whole, position, flags = '', widthText, precisionText, conversion = ''] = match;
    lisp.spend(1);
    parts.push(template.slice(done, match.index));
    done = match.index + whole.length;
    if (conversion === '%') {
      parts.push('%');
      continue;
    }
    if (position) next = Number(position);
    const argument = args[next++];
    if (argument === undefined) throw new Signal('error', `too few arguments for \`${whole}\` in a format string`);
    const width = Number(widthText);
    const precision = precisionText === undefined ? undefined : Number(precisionText);
    lisp.spendOnText(width + (precision ?? 0));
    const text = formatArgument(lisp, argument, { flags, width, precision, conversion });
    lisp.spendOnText(text.length);
    parts.push(flags.includes('-') ? text.padEnd(width) : text.padStart(width));
  }
  return lisp.join([...parts, template.slice(done)]);
}

export function formatFunctions(): Primitives {
  // Standard output may be the expanded file, so what Lisp prints for a person goes nowhere.
  const print = fixed(1, 2, (_, value) => value);
  return {
    format: variadic(1, format),
    'format-message': variadic(1, format),
    'prin1-to-string': fixed(1, 2, (lisp, value, plainly) => lisp.print(value, plainly === null)),
    message: variadic(1, (lisp, args) => args[0] !== null && format(lisp, args)),
    print,
    princ: print,
    prin1: print,
  };
}
