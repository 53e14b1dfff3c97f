import {
  asCharacter,
  asCount,
  asIndex,
  asNumber,
  asString,
  characterCode,
  fixed,
  outOfRange,
  type Primitive,
  type Primitives,
  sliceBounds,
  unary,
  variadic,
} from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { printNumber } from '../printer.js';
import { readLisp } from '../reader.js';
import { type LispValue, list, Signal, symbolName } from '../values.js';

/** The words of a text, by the syntax of a verilog-mode buffer. */
export function wordsPattern(): RegExp {
  return /[\w$`\x80-\uffff]+/g;
}

export function upcaseInitials(text: string): string {
  return text.replace(wordsPattern(), (word) => word.charAt(0).toUpperCase() + word.slice(1));
}

/** A string, or a list or vector of characters, as text. */
function textOf(lisp: Interpreter, sequence: LispValue): string {
  return typeof sequence === 'string' ? sequence : lisp.elements(sequence).map(asCharacter).join('');
}

export function concat(lisp: Interpreter, parts: readonly LispValue[], separator: LispValue = ''): string {
  const texts = parts.map((part) => textOf(lisp, part));
  return lisp.join(texts, textOf(lisp, separator));
}

function caseChange(change: (text: string) => string): Primitive {
  return unary((value) =>
    typeof value === 'bigint' ? characterCode(change(asCharacter(value))) : change(asString(value)),
  );
}

/** Symbols compare by their names. */
function comparison(holds: (a: string, b: string) => boolean): Primitive {
  return fixed(2, 2, (_, a, b) => holds(symbolName(a) ?? asString(a), symbolName(b) ?? asString(b)));
}

function affixTest(holds: (affix: string, text: string) => boolean): Primitive {
  return fixed(2, 3, (_, affix, text, ignoresCase) =>
    ignoresCase === null
      ? holds(asString(affix), asString(text))
      : holds(asString(affix).toLowerCase(), asString(text).toLowerCase()),
  );
}

function stringToNumber(lisp: Interpreter, text: string, base: LispValue): LispValue {
  const radix = asIndex(base ?? 10n);
  if (radix < 2 || radix > 16) throw new Signal('args-out-of-range', `${radix} is no base from 2 to 16`);
  if (radix === 10) {
    const number = /^[ \t]*([-+]?(?:\d*\.\d+|\d+)(?:e[-+]?\d+)?)/i.exec(text)?.[1];
    return number === undefined ? 0n : readLisp(number, lisp.location);
  }
  const [, sign, digits = ''] = /^[ \t]*([-+]?)(\w*)/.exec(text) ?? [];
  let value = 0n;
  for (const [index, character] of [...digits].entries()) {
    const digit = parseInt(character, radix);
    if (Number.isNaN(digit)) break;
    lisp.spend(index / 64);
    value = value * BigInt(radix) + BigInt(digit);
  }
  return sign === '-' ? -value : value;
}

export function stringFunctions(): Primitives {
  const substring = fixed(1, 3, (_, sequence, from, to) => {
    const whole = Array.isArray(sequence) ? sequence : asString(sequence);
    return whole.slice(...sliceBounds(whole, from, to));
  });
  const numberToString = fixed(1, 1, (lisp, value) => lisp.join([printNumber(asNumber(value))]));
  const same = comparison((a, b) => a === b);
  const less = comparison((a, b) => a < b);
  const greater = comparison((a, b) => a > b);
  return {
    stringp: unary((value) => typeof value === 'string'),
    characterp: unary((value) => typeof value === 'bigint' && value >= 0n && value <= 0x10ffffn),
    concat: variadic(0, (lisp, args) => concat(lisp, args)),
    substring,
    'substring-no-properties': substring,
    upcase: caseChange((text) => text.toUpperCase()),
    downcase: caseChange((text) => text.toLowerCase()),
    capitalize: caseChange((text) => upcaseInitials(text.toLowerCase())),
    'upcase-initials': caseChange(upcaseInitials),
    'string=': same,
    'string-equal': same,
    'string<': less,
    'string-lessp': less,
    'string>': greater,
    'string-greaterp': greater,
    'string-empty-p': unary((text) => (symbolName(text) ?? asString(text)) === ''),
    'string-prefix-p': affixTest((prefix, text) => text.startsWith(prefix)),
    'string-suffix-p': affixTest((suffix, text) => text.endsWith(suffix)),
    'string-remove-prefix': fixed(2, 2, (_, prefix, text) =>
      asString(text).startsWith(asString(prefix)) ? asString(text).slice(asString(prefix).length) : text,
    ),
    'string-remove-suffix': fixed(2, 2, (_, suffix, text) =>
      asString(text).endsWith(asString(suffix)) ? asString(text).slice(0, -asString(suffix).length || Infinity) : text,
    ),
    'string-search': fixed(2, 3, (_, needle, text, from) => {
      const start = asCount(from ?? 0n);
      if (start > asString(text).length) throw outOfRange(text, from);
      const index = asString(text).indexOf(asString(needle), start);
      return index >= 0 && BigInt(index);
    }),
    'string-replace': fixed(3, 3, (lisp, from, to, text) => {
      if (from === '') throw new Signal('wrong-length-argument', '`string-replace` cannot replace an empty string');
      const parts = asString(text).split(asString(from));
      lisp.spend(parts.length);
      return lisp.join(parts, asString(to));
    }),
    'string-join': fixed(1, 2, (lisp, parts, separator) => concat(lisp, lisp.elements(parts), separator)),
    'string-pad': fixed(2, 4, (lisp, text, length, padding, atStart) => {
      lisp.spendOnText(asCount(length));
      return asString(text)[atStart === null ? 'padEnd' : 'padStart'](asCount(length), asCharacter(padding ?? 32n));
    }),
    'make-string': fixed(2, 3, (lisp, length, character) => {
      lisp.spendOnText(asCount(length));
      return asCharacter(character).repeat(asCount(length));
    }),
    string: variadic(0, (lisp, characters) => textOf(lisp, characters)),
    'char-to-string': unary(asCharacter),
    'string-to-char': unary((text) => characterCode(asString(text))),
    'string-to-list': fixed(1, 1, (lisp, text) => list(lisp.elements(text))),
    'char-equal': fixed(2, 2, (lisp, a, b) =>
      lisp.valueOf('case-fold-search') === null
        ? asCharacter(a) === asCharacter(b)
        : asCharacter(a).toLowerCase() === asCharacter(b).toLowerCase(),
    ),
    'number-to-string': numberToString,
    'int-to-string': numberToString,
    'string-to-number': fixed(1, 2, (lisp, text, base) => stringToNumber(lisp, asString(text), base)),
  };
}
