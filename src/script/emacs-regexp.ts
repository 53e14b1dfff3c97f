import { SourceError } from '../source/diagnostics.js';
import { checkLimit } from '../source/limits.js';
import type { Location } from '../source/source.js';
import { Scanner } from './scanner.js';
import { searchInTime } from './time-limit.js';

// Character classes as a verilog-mode buffer has them: `$` and the backtick are word characters, and a newline ends
// a comment, so it is not white space.
const beyondAscii = '\\x80-\\uffff';
const wordCharacters = `\\w$\`${beyondAscii}`;
const blanks = ' \\t\\f\\r';
const word = `[${wordCharacters}]`;
const wordStart = `(?<!${word})(?=${word})`;
const wordEnd = `(?<=${word})(?!${word})`;
const wordBoundary = `^|$|${wordStart}|${wordEnd}`;

const syntaxClasses: Readonly<Record<string, string>> = {
  w: wordCharacters,
  '-': blanks,
  ' ': blanks,
  '.': "!#%&'*+,\\-./:;<=>?@^|~\\x00-\\x08\\x0b\\x0e-\\x1f\\x7f",
  '(': '([{',
  ')': ')\\]}',
  '"': '"',
  '\\': '\\\\',
  '>': '\\n',
};
const emptySyntaxClasses = "_<'$/|!@";

const namedClasses: Readonly<Record<string, string>> = {
  alnum: `0-9A-Za-z${beyondAscii}`,
  alpha: `A-Za-z${beyondAscii}`,
  ascii: '\\x00-\\x7f',
  blank: ' \\t',
  cntrl: '\\x00-\\x1f',
  digit: '0-9',
  graph: `!-~${beyondAscii}`,
  lower: 'a-z',
  multibyte: beyondAscii,
  nonascii: beyondAscii,
  print: ` -~${beyondAscii}`,
  punct: '!-/:-@\\[-`{-~',
  space: blanks,
  unibyte: '\\x00-\\x7f',
  upper: 'A-Z',
  word: wordCharacters,
  xdigit: '0-9A-Fa-f',
};

const simpleEscapes: Readonly<Record<string, string>> = {
  '`': '(?:^)',
  "'": '(?:$)',
  '<': `(?:${wordStart})`,
  '>': `(?:${wordEnd})`,
  b: `(?:${wordBoundary})`,
  B: `(?:(?!${wordBoundary}))`,
  w: word,
  W: `[^${wordCharacters}]`,
  // This matches at the editor's cursor, which a string does not have.
  '=': '[]',
};

const largestCount = 65535;
const largestGroupNumber = 255;

const literal = (character: string): string => character.replace(/[\\^$.*+?()[\]{}|-]/, '\\$&');

/** Rewrites one Emacs regexp in JavaScript's syntax. */
class Translator extends Scanner {
  /** The Emacs number of each capturing group of the result, in order. */
  readonly groupNumbers: number[] = [];
  private readonly openGroups: number[] = [];
  private highestGroup = 0;

  constructor(
    pattern: string,
    private readonly location: Location | undefined,
  ) {
    super(pattern);
  }

  translate(): string {
    const result = this.alternatives();
    if (this.offset < this.text.length) throw this.error('unmatched \\)');
    return result;
  }

  error(cause: string): SourceError {
    const shown = this.text.length > 200 ? `${this.text.slice(0, 200)}...` : this.text;
    return new SourceError('script', this.location, `bad regexp "${shown}": ${cause}`);
  }

  private next(): string {
    return this.text.charAt(this.offset++);
  }

  private atBranchEnd(): boolean {
    return this.eat(/$|(?=\\[|)])/y) !== null;
  }

  private alternatives(): string {
    const branches: string[] = [];
    do {
      let branch = this.eat(/\^/y) ? '(?<![^\\n])' : '';
      while (!this.atBranchEnd()) branch += this.repeated(this.atom());
      branches.push(branch);
    } while (this.eat(/\\\|/y));
    return branches.join('|');
  }

  private repeated(atom: string): string {
    let result = atom;
    for (let count = 0, suffix = this.quantifier(); suffix; count++, suffix = this.quantifier()) {
      checkLimit('nesting', count, this.location);
      result = count === 0 ? result + suffix : `(?:${result})${suffix}`;
    }
    return result;
  }

  private quantifier(): string | undefined {
    const run = this.eat(/[*+?]+/y)?.[0];
    if (run) {
      // A run of operators acts as one, which any `?` after the first makes lazy.
      const operators = run.charAt(0) + run.slice(1).replaceAll('?', '');
      const operator = /^\++$/.test(operators) ? '+' : operators === '?' ? '?' : '*';
      return run.includes('?', 1) ? `${operator}?` : operator;
    }
    if (!this.eat(/\\\{/y)) return undefined;
    const interval = this.eat(/(\d*)(?:,(\d*))?\\\}/y);
    if (!interval) throw this.error('\\{ needs counts and a closing \\}');
    const least = Number(interval[1]);
    const most = interval[2] === '' ? undefined : Number(interval[2] ?? least);
    if ((most ?? least) > largestCount || least > (most ?? least)) throw this.error('bad counts in \\{ \\}');
    return `{${least},${most ?? ''}}`;
  }

  /** An operator that has nothing to repeat, or an anchor in the middle of a branch, is an ordinary character. */
  private atom(): string {
    const character = this.next();
    if (character === '.') return '[^\\n]';
    if (character === '[') return this.bracket();
    if (character === '\\') return this.escape();
    return character === '$' && this.atBranchEnd() ? '(?![^\\n])' : literal(character);
  }

  private bracket(): string {
    let result = this.eat(/\^/y) ? '[^' : '[';
    do {
      const name = this.eat(/\[:([a-z]*):\]/y)?.[1];
      if (name !== undefined) {
        if (!Object.hasOwn(namedClasses, name)) throw this.error(`unknown class [:${name}:]`);
        result += namedClasses[name];
        continue;
      }
      const first = this.next();
      if (!first) throw this.error('unmatched [');
      const last = this.eat(/-([^\]])/y)?.[1];
      if (last === undefined) result += literal(first);
      else if (first <= last) result += `${literal(first)}-${literal(last)}`;
    } while (!this.eat(/\]/y));
    return `${result}]`;
  }

  private escape(): string {
    const character = this.next();
    if (!character) throw this.error('it ends in a backslash');
    if (character === '(') return this.group();
    if (/[1-9]/.test(character)) return this.backReference(Number(character));
    if (character === 's' || character === 'S') return this.syntaxClass(character === 'S');
    if (character === 'c' || character === 'C') throw this.error('character categories are not supported');
    if (character !== '_') return simpleEscapes[character] ?? literal(character);
    const side = this.eat(/[<>]/y)?.[0];
    if (!side) throw this.error('\\_ needs < or >');
    return `(?:${side === '<' ? wordStart : wordEnd})`;
  }

  private syntaxClass(negated: boolean): string {
    const code = this.next();
    const members = code && emptySyntaxClasses.includes(code) ? '' : syntaxClasses[code];
    if (members === undefined) throw this.error(`unknown syntax class \\s${code}`);
    return `[${negated ? '^' : ''}${members}]`;
  }

  private backReference(number: number): string {
    const index = this.groupNumbers.lastIndexOf(number);
    if (index < 0 || this.openGroups.includes(number)) throw this.error(`\\${number} follows no such group`);
    return `(?:\\${index + 1})`;
  }

  private group(): string {
    const prefix = this.eat(/\?([1-9]\d*)?:/y);
    if (!prefix && this.eat(/\?/y)) throw this.error('\\(? needs a colon, or a number and a colon');
    const number = prefix ? Number(prefix[1] ?? 0) : this.highestGroup + 1;
    if (prefix && number > largestGroupNumber) throw this.error(`group number ${number} is too large`);
    if (number > 0) this.groupNumbers.push(number);
    this.highestGroup = Math.max(this.highestGroup, number);
    checkLimit('nesting', this.openGroups.push(number), this.location);
    const inner = this.alternatives();
    this.openGroups.pop();
    if (!this.eat(/\\\)/y)) throw this.error('unmatched \\(');
    return number > 0 ? `(${inner})` : `(?:${inner})`;
  }
}

/** Makes a regexp's matches list their groups under the numbers that `\(?N:` gave them. */
function renumberGroups(regexp: RegExp, numbers: readonly number[]): void {
  const renumber = (groups: unknown[]): void => {
    const found = groups.splice(1);
    numbers.forEach((number, index) => (groups[number] = found[index] ?? groups[number]));
  };
  regexp.exec = (text) => {
    const match = RegExp.prototype.exec.call(regexp, text);
    if (match) renumber(match);
    if (match?.indices) renumber(match.indices);
    return match;
  };
}

const cache = new Map<string, RegExp>();
const cacheSize = 20_000;

/** Sets a time limit on a regexp that may backtrack for very long. The error points to the regexp's first use. */
function limitTime(regexp: RegExp, pattern: string, location: Location | undefined): void {
  const operators = pattern.replace(/\[\^?\]?[^\]]*\]|\\[^(){|]/g, 'x');
  const loops = operators.match(/[*+]|\\\{/g)?.length ?? 0;
  const choices = operators.match(/\?|\\\|/g)?.length ?? 0;
  const repeatsGroup = /\\\)(?:[*+]|\\\{)/.test(operators);
  if (!repeatsGroup && loops < 3 && choices < 16) return;
  const exec = regexp.exec.bind(regexp);
  const stepsIn = ({ length }: string): number => (repeatsGroup ? Infinity : (length + 1) ** loops * 2 ** choices);
  regexp.exec = (text) => searchInTime(() => exec(text), stepsIn(text), pattern, location);
}

function compile(pattern: string, flags: string, location: Location | undefined): RegExp {
  const key = `${flags}/${pattern}`;
  let regexp = cache.get(key);
  if (regexp) return regexp;
  const translator = new Translator(pattern, location);
  const translated = translator.translate();
  try {
    regexp = new RegExp(translated, flags);
    // The engine compiles on first use, and only then finds a regexp too large.
    regexp.test('');
  } catch {
    throw translator.error('it is over the limit of the regexp engine');
  }
  const { groupNumbers } = translator;
  if (groupNumbers.some((number, index) => number !== index + 1)) renumberGroups(regexp, groupNumbers);
  limitTime(regexp, pattern, location);
  if (cache.size >= cacheSize) cache.clear();
  cache.set(key, regexp);
  return regexp;
}

/** An Emacs regexp as a JavaScript one. The result is shared, and holds no state. */
export function emacsRegexp(pattern: string, foldCase: boolean, location: Location | undefined): RegExp {
  return compile(pattern, foldCase ? 'i' : '', location);
}

/** Where a match and each of its groups start and end; undefined for a group that took no part. */
export type MatchSpans = readonly (readonly [start: number, end: number] | undefined)[];

/** The first match at or after `start`. */
export function searchEmacsRegexp(
  pattern: string,
  foldCase: boolean,
  text: string,
  start: number,
  location: Location | undefined,
): MatchSpans | undefined {
  const regexp = compile(pattern, foldCase ? 'dgi' : 'dg', location);
  regexp.lastIndex = start;
  return regexp.exec(text)?.indices;
}

/** The regexp that matches just this text. */
export function quoteEmacsRegexp(text: string): string {
  return text.replace(/[[*.\\?+^$]/g, '\\$&');
}

/** Fills `\1` to `\9`, `\&` and `\\` in a replacement text from a match and its groups. */
export function expandReplacement(
  replacement: string,
  groups: readonly (string | undefined)[],
  location: Location | undefined,
): string {
  let size = replacement.length;
  return replacement.replace(/\\([^]?)/g, (escape, character: string) => {
    if (character === '\\') return character;
    if (character === '?') return escape;
    if (!/[&\d]/.test(character)) {
      throw new SourceError('script', location, `bad \`${escape}\` in a replacement: write \\\\ for a backslash`);
    }
    const text = groups[character === '&' ? 0 : Number(character)] ?? '';
    checkLimit('expansionSize', (size += text.length), location);
    return text;
  });
}
