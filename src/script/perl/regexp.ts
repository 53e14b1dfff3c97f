import { Scanner } from '../scanner.js';

/** A pattern that Perl would reject. */
export class BadRegexp extends Error {}
/** Thrown for Perl code that we cannot run ourselves, so that the caller hands it to the real `perl`. */
export class NeedsPerl extends Error {}

export interface TranslatedRegexp {
  /** JavaScript source, in which Perl's group N is named `gN` and `\K` is an empty group named `keep`. */
  readonly source: string;
  readonly flags: string;
  readonly groupNumbers: ReadonlyMap<string, number>;
  /** An upper bound on the steps that a search through a text of this length takes. */
  readonly cost: (length: number) => number;
}

const posixClasses = new Map(
  Object.entries({
    alpha: /[A-Za-z]/,
    digit: /\d/,
    alnum: /[A-Za-z\d]/,
    upper: /[A-Z]/,
    lower: /[a-z]/,
    word: /\w/,
    xdigit: /[\dA-Fa-f]/,
    space: /[ \t-\r]/,
    blank: /[ \t]/,
    punct: /[!-/:-@[-`{-~]/,
    print: /[ -~]/,
    graph: /[!-~]/,
    cntrl: /[^ -~]/,
    ascii: /[^]/,
  }),
);
const classEscapes = new Map(Object.entries({ d: /\d/, w: /\w/, s: /[ \t-\r]/, h: /[ \t]/, v: /[\n-\r]/ }));
const endOrFinalNewline = '(?=\\n?$)';
const plainEscapes = new Map(
  Object.entries({ A: '^', z: '$', Z: endOrFinalNewline, b: '\\b', B: '\\B', N: '[^\\n]', R: '(?:\\r\\n|[\\n-\\r])' }),
);
const controlEscapes = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, e: 27, a: 7 }));
const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
const deepestGroup = 200;

const escapeCode = (code: number): string => `\\u${code.toString(16).padStart(4, '0')}`;
const swapCase = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) ^ 32);

/** The character that an escape stands for in patterns and strings alike, given the text after its backslash. */
export function characterEscape(text: string): { character: string; length: number } | undefined {
  const control = controlEscapes.get(text.charAt(0));
  if (control) return { character: String.fromCharCode(control), length: 1 };
  const match = /^(?:x\{([\da-fA-F]{1,4})\}|x([\da-fA-F]{1,2})|(0[0-7]{0,2}|[1-3][0-7]{2})|c([A-Za-z]))/.exec(text);
  if (!match) return undefined;
  const [{ length }, braced, hex = braced, octal, letter = ''] = match;
  const code = hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : letter.charCodeAt(0) & 31;
  return { character: String.fromCharCode(code), length };
}

export const quoteMeta = (text: string): string => text.replace(/[^\w\u0080-\uffff]/g, '\\$&');

/** The members of a class for the ASCII characters that pass a test, or for all other characters. */
function members(test: RegExp, negated: boolean): string {
  const codes = ascii.flatMap((character, code) => (test.test(character) === negated ? [] : [escapeCode(code)]));
  return codes.join('') + (negated ? '\\u0080-\\uffff' : '');
}

/** Rewrites one Perl regexp in JavaScript's syntax. */
class Translator extends Scanner {
  private groupCount = 0;
  private atomicCount = 0;
  private readonly groupNumbers = new Map<string, number>();
  /** Quantifiers and alternatives so far, which tell how far the search can backtrack. */
  private loops = 0;
  private choices = 0;
  private repeatsChoice = false;
  private hasExactCase = false;
  private hasCaselessReference = false;

  constructor(
    pattern: string,
    private flags: string,
  ) {
    super(pattern);
  }

  translate(): TranslatedRegexp {
    const source = this.alternatives(0);
    if (this.offset < this.text.length) throw new BadRegexp('unmatched )');
    if (this.hasCaselessReference && this.hasExactCase) throw new NeedsPerl('a backreference under a local (?i)');
    const { loops, choices, repeatsChoice, groupNumbers } = this;
    const cost = (length: number): number => (repeatsChoice ? Infinity : (length + 1) ** (loops + 1) * 2 ** choices);
    return { source, flags: this.hasCaselessReference ? 'i' : '', groupNumbers, cost };
  }

  private skipComments(): void {
    while (this.eat(/\(\?#[^)]*\)/y) || (this.flags.includes('x') && this.eat(/\s+|#.*/y)));
  }

  private alternatives(depth: number): string {
    if (depth > deepestGroup) throw new BadRegexp(`over the limit of ${deepestGroup} nested groups`);
    let source = '';
    for (this.skipComments(); !this.eat(/(?=\))|$/y); this.skipComments()) {
      if (this.eat(/\|/y)) {
        this.choices++;
        source += '|';
      } else source += this.quantified(depth);
    }
    return source;
  }

  private quantified(depth: number): string {
    const before = this.loops + this.choices;
    const atom = this.atom(depth);
    this.skipComments();
    const [, quantifier, manner] = this.eat(/([*+?]|\{\d+(?:,\d*)?\}|\{,\d+\})([?+]?)/y) ?? [];
    if (!quantifier) return atom;
    if (quantifier !== '?' && this.loops + this.choices > before) this.repeatsChoice = true;
    if (quantifier === '?') this.choices++;
    else this.loops++;
    const repeated = `(?:${atom})${quantifier.replace('{,', '{0,')}`;
    return manner === '+' ? this.atomic(repeated) : repeated + manner;
  }

  /**
   * JavaScript has no atomic group. A lookahead with a backreference acts as one, since it is never backtracked into.
   */
  private atomic(source: string): string {
    const name = `atomic${this.atomicCount++}`;
    return `(?=(?<${name}>${source}))\\k<${name}>`;
  }

  private atom(depth: number): string {
    const character = this.text.charAt(this.offset++);
    switch (character) {
      case '(':
        return this.group(depth);
      case '[':
        return this.characterClass();
      case '\\':
        return this.escape();
      case '.':
        return this.flags.includes('s') ? '[^]' : '[^\\n]';
      case '^':
        return this.flags.includes('m') ? '(?:^|(?<=\\n)(?!$))' : '^';
      case '$':
        return this.flags.includes('m') ? '(?=\\n|$)' : endOrFinalNewline;
      case '*':
      case '+':
      case '?':
        throw new BadRegexp(`the quantifier ${character} follows nothing`);
      default:
        return this.literal(character);
    }
  }

  private literal(character: string): string {
    if (!/[A-Za-z]/.test(character)) return escapeCode(character.charCodeAt(0));
    if (this.flags.includes('i')) return `[${character}${swapCase(character)}]`;
    this.hasExactCase = true;
    return character;
  }

  private group(depth: number): string {
    const outerFlags = this.flags;
    const modifiers = this.eat(/\?(\^?)([imsxna]*)(?:-([imsxn]*))?([:)])/y);
    if (modifiers) {
      const [, reset, on = '', off = '', end] = modifiers;
      this.flags = [...((reset ? '' : outerFlags) + on)].filter((flag) => !off.includes(flag)).join('');
      if (end === ')') return '';
    }
    const opening = modifiers ? '?:' : this.groupOpening();
    const body = this.alternatives(depth + 1);
    if (!this.eat(/\)/y)) throw new BadRegexp('unmatched (');
    this.flags = outerFlags;
    return opening === '?>' ? this.atomic(body) : `(${opening}${body})`;
  }

  private groupOpening(): string {
    const special = this.eat(/\?(?:[=!>]|<[=!])/y);
    if (special) return special[0];
    const name = this.eat(/\?(?:P?<|')([A-Za-z_]\w*)[>']/y)?.[1];
    if (name !== undefined) {
      if (this.groupNumbers.has(name)) throw new NeedsPerl('two groups of one name');
      this.groupNumbers.set(name, this.groupCount + 1);
    } else {
      const unknown = this.eat(/[?*].?/y);
      if (unknown) throw new NeedsPerl(`(${unknown[0]}...)`);
      if (this.flags.includes('n')) return '?:';
    }
    return `?<g${++this.groupCount}>`;
  }

  private escape(): string {
    const unknown = this.eat(/[bBN]\{[A-Za-z]/y);
    if (unknown) throw new NeedsPerl(`\\${unknown[0]}...}`);
    const plain = plainEscapes.get(this.text.charAt(this.offset));
    if (plain) {
      this.offset++;
      return plain;
    }
    if (this.eat(/K/y)) return '(?<keep>)';
    const reference = this.eat(/([1-9]\d?)(?!\d)|g(-?\d+)|g\{(-?\w+)\}|k[<{'](\w+)[>}']/y);
    if (reference) return this.backreference(reference.slice(1).join(''));
    const set = this.classEscape();
    return set ? `[${set}]` : this.literal(this.escapedCharacter());
  }

  private backreference(name: string): string {
    const written = this.groupNumbers.get(name) ?? Number(name);
    const number = written < 0 ? this.groupCount + 1 + written : written;
    if (!(number >= 1 && number <= this.groupCount)) throw new NeedsPerl(`a reference to no earlier group, ${name},`);
    if (this.flags.includes('i')) this.hasCaselessReference = true;
    else this.hasExactCase = true;
    this.loops++;
    return `\\k<g${number}>`;
  }

  private classEscape(): string | undefined {
    const letter = this.text.charAt(this.offset);
    const test = classEscapes.get(letter.toLowerCase());
    if (!test) return undefined;
    this.offset++;
    return members(test, letter < 'a');
  }

  private escapedCharacter(): string {
    const escape = characterEscape(this.text.slice(this.offset, this.offset + 8));
    const character = escape?.character ?? this.text.charAt(this.offset);
    if (!character) throw new BadRegexp('it ends in a backslash');
    if (!escape && /[\dCGLNPUXcgklopux]/.test(character)) throw new NeedsPerl(`\\${character}`);
    this.offset += escape?.length ?? 1;
    return character;
  }

  private characterClass(): string {
    const negation = this.eat(/\^/y) ? '^' : '';
    let body = '';
    do {
      const low = this.classItem();
      body += low.source;
      if (low.code === undefined || !this.eat(/-(?!\])/y)) continue;
      const high = this.classItem();
      if (high.code !== undefined && high.code < low.code) throw new BadRegexp('a range in [ ] runs backwards');
      body += (high.code === undefined ? '\\-' : '-') + high.source;
    } while (!this.eat(/\]/y));
    if (this.flags.includes('i')) {
      const test = new RegExp(`[${body}]`);
      const letters = ascii.filter((character) => /[A-Za-z]/.test(character) && test.test(character));
      body += letters.map(swapCase).join('');
    } else this.hasExactCase = true;
    return `[${negation}${body}]`;
  }

  /** `code` is set for a single character, which can bound a range. */
  private classItem(): { source: string; code?: number } {
    const [posix, negated, name = ''] = this.eat(/\[:(\^?)([a-z]+):\]/y) ?? [];
    if (posix) {
      const test = posixClasses.get(this.flags.includes('i') ? name.replace(/upper|lower/, 'alpha') : name);
      if (!test) throw new BadRegexp(`there is no class ${posix}`);
      return { source: members(test, negated === '^') };
    }
    let character = this.text.charAt(this.offset++);
    if (!character) throw new BadRegexp('unmatched [');
    if (character === '\\') {
      const source = this.classEscape();
      if (source) return { source };
      character = this.eat(/b/y) ? '\b' : this.escapedCharacter();
    }
    const code = character.charCodeAt(0);
    return { source: escapeCode(code), code };
  }
}

/** Translates a Perl pattern. `flags` holds any of `imsxn`. Throws BadRegexp or NeedsPerl. */
export function translateRegexp(pattern: string, flags: string): TranslatedRegexp {
  const unquoted = pattern.replace(/\\Q([^]*?)(?:\\E|$)|\\[^]/g, (escape, quoted?: string) =>
    quoted === undefined ? escape.replace('\\E', '') : quoteMeta(quoted),
  );
  return new Translator(unquoted, flags).translate();
}
