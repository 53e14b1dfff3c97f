import { expandReplacement, type MatchSpans, quoteEmacsRegexp, searchEmacsRegexp } from '../../emacs-regexp.js';
import {
  asCount,
  asString,
  fixed,
  outOfRange,
  type Primitive,
  type Primitives,
  sliceBounds,
  unary,
} from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { upcaseInitials, wordsPattern } from './strings.js';
import { type LispValue, list, Signal, symbolName } from '../values.js';

const defaultTrim = '[ \t\n\r]+';

function search(lisp: Interpreter, pattern: LispValue, text: string, start: number): MatchSpans | undefined {
  lisp.spend(4);
  return searchEmacsRegexp(asString(pattern), lisp.valueOf('case-fold-search') !== null, text, start, lisp.location);
}

function stringMatch(keepsMatch: boolean): Primitive {
  return fixed(2, 3, (lisp, pattern, subject, from) => {
    const text = asString(subject);
    const match = search(lisp, pattern, text, sliceBounds(text, from, null)[0]);
    if (match && keepsMatch) lisp.lastMatch = match;
    return match?.[0] && BigInt(match[0][0]);
  });
}

function matchedString(subject: LispValue): string {
  if (subject === null) throw new Signal('error', 'a match can be used only with the string that was searched');
  return asString(subject);
}

/** A replacement in the case of the text that it replaces: all capitals, or capitalized words. */
function followCase(replacement: string, replaced: string): string {
  const words = replaced.match(wordsPattern()) ?? [];
  const isUpper = (text: string): boolean => text !== text.toLowerCase();
  const hasLongWord = words.some((word) => /\p{L}/u.test(word.slice(1)));
  const initialsAreUpper = words.every((word) => isUpper(word.charAt(0)));
  if (replaced === replaced.toUpperCase() && isUpper(replaced) && (hasLongWord || initialsAreUpper)) {
    return replacement.toUpperCase();
  }
  return initialsAreUpper && hasLongWord ? upcaseInitials(replacement) : replacement;
}

/** The text with a group of the last match replaced. */
function replaceMatch(
  lisp: Interpreter,
  replacement: LispValue,
  fixedCase: LispValue,
  literally: LispValue,
  subject: LispValue,
  group: LispValue,
): string {
  const text = matchedString(subject);
  const span = lisp.lastMatch[asCount(group ?? 0n)];
  if (!span) throw new Signal('error', `the last match has no group ${asCount(group ?? 0n)} to replace`);
  if (span[1] > text.length) throw outOfRange(text, BigInt(span[0]), BigInt(span[1]));
  const groups = lisp.lastMatch.map((each) => each && text.slice(...each));
  groups[0] = text.slice(...span);
  let result = asString(replacement);
  if (literally === null) result = expandReplacement(result, groups, lisp.location);
  if (fixedCase === null) result = followCase(result, groups[0]);
  return lisp.join([text.slice(0, span[0]), result, text.slice(span[1])]);
}

function replaceAll(lisp: Interpreter, ...args: LispValue[]): string {
  const [pattern = null, replacement = null, subject = null, fixedCase = null, literally = null] = args;
  const [group = null, from = null] = args.slice(5);
  const text = asString(subject);
  const saved = lisp.lastMatch;
  const parts: string[] = [];
  let [done] = sliceBounds(text, from, null);
  while (done < text.length) {
    const match = search(lisp, pattern, text, done);
    if (!match?.[0]) break;
    const [start, end] = match[0];
    // An empty match takes the next character along, so that the search moves on.
    const next = end > start ? end : Math.min(text.length, start + 1);
    const piece = text.slice(start, next);
    const inPiece = match.map((span) => span && ([span[0] - start, span[1] - start] as const));
    lisp.lastMatch = inPiece;
    const newText = typeof replacement === 'string' ? replacement : lisp.call(replacement, [text.slice(start, end)]);
    lisp.lastMatch = inPiece;
    parts.push(text.slice(done, start), replaceMatch(lisp, newText, fixedCase, literally, piece, group));
    done = next;
  }
  lisp.lastMatch = saved;
  return lisp.join([...parts, text.slice(done)]);
}

function trimLeft(lisp: Interpreter, text: string, pattern: LispValue): string {
  return text.slice(search(lisp, `\\\`\\(?:${asString(pattern ?? defaultTrim)}\\)`, text, 0)?.[0]?.[1]);
}

function trimRight(lisp: Interpreter, text: string, pattern: LispValue): string {
  return text.slice(0, search(lisp, `\\(?:${asString(pattern ?? defaultTrim)}\\)\\'`, text, 0)?.[0]?.[0]);
}

function split(lisp: Interpreter, text: string, separators: LispValue): string[] {
  const parts: string[] = [];
  let done = 0;
  for (let from = 0; done < text.length;) {
    const span = search(lisp, separators, text, from)?.[0];
    if (!span) break;
    parts.push(text.slice(done, span[0]));
    done = span[1];
    from = span[0] === span[1] ? done + 1 : done;
  }
  return [...parts, text.slice(done)];
}

function regexpOfWords(lisp: Interpreter, words: LispValue, grouping: LispValue): string {
  const longestFirst = lisp
    .items(words)
    .map(asString)
    .sort((a, b) => b.length - a.length);
  const choice = longestFirst.length > 0 ? lisp.join(longestFirst.map(quoteEmacsRegexp), '\\|') : '\\`a\\`';
  if (symbolName(grouping) === 'words') return `\\<\\(${choice}\\)\\>`;
  if (symbolName(grouping) === 'symbols') return `\\_<\\(${choice}\\)\\_>`;
  return `${typeof grouping === 'string' ? grouping : grouping === null ? '\\(?:' : '\\('}${choice}\\)`;
}

/** Regexps on strings. */
export function matchFunctions(): Primitives {
  const matchEdge = (side: 0 | 1): Primitive =>
    fixed(1, 1, (lisp, group) => {
      const span = lisp.lastMatch[asCount(group)];
      return span && BigInt(span[side]);
    });
  const matchString = fixed(1, 2, (lisp, group, subject) => {
    const span = lisp.lastMatch[asCount(group)];
    if (!span) return null;
    const text = matchedString(subject);
    return text.slice(...sliceBounds(text, BigInt(span[0]), BigInt(span[1])));
  });
  return {
    'string-match': stringMatch(true),
    'string-match-p': stringMatch(false),
    'match-string': matchString,
    'match-string-no-properties': matchString,
    'match-beginning': matchEdge(0),
    'match-end': matchEdge(1),
    'replace-match': fixed(1, 5, replaceMatch),
    'replace-regexp-in-string': fixed(3, 7, replaceAll),
    'regexp-quote': unary((text) => quoteEmacsRegexp(asString(text))),
    'regexp-opt': fixed(1, 2, regexpOfWords),
    'split-string': fixed(1, 4, (lisp, text, separators, omitsEmpty, trim) => {
      let parts = split(lisp, asString(text), separators ?? '[ \f\t\n\r\v]+');
      if (trim !== null) parts = parts.map((part) => trimRight(lisp, trimLeft(lisp, part, trim), trim));
      return list(separators === null || omitsEmpty !== null ? parts.filter((part) => part !== '') : parts);
    }),
    'string-trim-left': fixed(1, 2, (lisp, text, pattern) => trimLeft(lisp, asString(text), pattern)),
    'string-trim-right': fixed(1, 2, (lisp, text, pattern) => trimRight(lisp, asString(text), pattern)),
    'string-trim': fixed(1, 3, (lisp, text, left, right) =>
      trimLeft(lisp, trimRight(lisp, asString(text), right), left),
    ),
  };
}
