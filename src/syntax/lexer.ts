import type { TokenType } from 'chevrotain';
import { hashOf, nextHash, spell } from './spellings.js';
import { type Spelling, spellingOf, T, type Token } from './tokens.js';
import type { Span } from './tree.js';

export interface Lexed {
  readonly tokens: Token[];
  readonly comments: readonly Span[];
  readonly attributes: readonly Span[];
  readonly hasDirectives: boolean;
}

/** One way to read what starts with a character. Without a pattern, the character is the whole token. */
interface Reading {
  readonly type: TokenType;
  readonly pattern: RegExp | undefined;
  /** What to try if the pattern does not match. */
  readonly next: Reading | undefined;
}

const stray: Reading = { type: T.Unknown, pattern: undefined, next: undefined };

/** The characters that each kind can start with, in order of precedence. */
const firstCharacters: readonly (readonly [TokenType, string])[] = [
  [T.Comment, '/'],
  [T.Attribute, '('],
  [T.Name, 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_\\'],
  [T.SystemName, '$'],
  [T.Number, "0123456789'"],
  [T.String, '"'],
  [T.Define, '`'],
  [T.IgnoredDirective, '`'],
  [T.Directive, '`'],
  [T.Open, '('],
  [T.Close, ')'],
  [T.OpenBracket, '['],
  [T.CloseBracket, ']'],
  [T.OpenBrace, '{'],
  [T.CloseBrace, '}'],
  [T.Comma, ','],
  [T.Semicolon, ';'],
  [T.Operator, ".:<>=!&|*+-~^'#/%?@"],
];

const readings = new Array<Reading>(128).fill(stray);
for (const [type, characters] of firstCharacters.toReversed()) {
  const pattern = type.PATTERN instanceof RegExp ? new RegExp(type.PATTERN.source, 'y') : undefined;
  for (const character of characters) {
    const code = character.charCodeAt(0);
    readings[code] = { type, pattern, next: readings[code] };
  }
}

const backtick = 96;
const isBlank = (code: number): boolean => code === 32 || (code >= 9 && code <= 13);
const tableOf = (pattern: RegExp): Uint8Array =>
  Uint8Array.from(readings, (_, code) => Number(pattern.test(String.fromCharCode(code))));
const wordStarts = tableOf(/[A-Za-z_]/);
const wordParts = tableOf(/[\w$]/);
/** A sign of `shortSigns` is a whole token, unless one of `secondSigns` follows it. */
const shortSigns = tableOf(/[()[\]{},;.:<>=!&|*+\-~^#%?@]/);
const secondSigns = tableOf(/[*:<>=\-&|+^~#]/);
const isIn = (table: Uint8Array, code: number): boolean => code < table.length && table[code] === 1;

/** What each sign is when it stands alone. */
const signs = readings.map((first, code) => {
  const image = String.fromCharCode(code);
  const { type } = first.type === T.Attribute ? (first.next ?? stray) : first;
  return spellingOf(type, image) ?? { type, image };
});

function matchesAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/**
 * The tokens of a text whose first character has the position `base`. Every character lexes. chevrotain's lexer gives
 * the same, as a test checks, but takes twice the time, and a twentieth of a short run to set up.
 */
export function lex(text: string, base = 0): Lexed {
  const tokens: Token[] = [];
  const comments: Span[] = [];
  const attributes: Span[] = [];
  let hasDirectives = false;
  const { length } = text;
  for (let start = 0, end; start < length; start = end) {
    const code = text.charCodeAt(start);
    end = start + 1;
    if (isBlank(code)) continue;
    let spelling: Spelling | undefined;
    // Words and single signs are most of a text, and need no call of a regexp.
    if (isIn(wordStarts, code)) {
      let hash = nextHash(0, code);
      for (let next; end < length && isIn(wordParts, (next = text.charCodeAt(end))); end++) hash = nextHash(hash, next);
      spelling = spell(T.Name, text, start, end, hash);
    } else if (isIn(shortSigns, code) && end < length && !isIn(secondSigns, text.charCodeAt(end))) {
      spelling = signs[code];
    }
    if (!spelling) {
      let reading = code < readings.length ? (readings[code] ?? stray) : stray;
      while (reading.pattern && !matchesAt(reading.pattern, text, start)) reading = reading.next ?? stray;
      end = reading.pattern?.lastIndex ?? end;
      const { type } = reading;
      if (type === T.Comment) comments.push({ start: base + start, end: base + end });
      if (type === T.Attribute) attributes.push({ start: base + start, end: base + end });
      if (type === T.Comment || type === T.Attribute || type === T.IgnoredDirective) continue;
      if (code === backtick && type !== T.Unknown) hasDirectives = true;
      spelling =
        type === T.Number || type === T.Operator || type === T.Name
          ? spell(type, text, start, end, hashOf(text, start, end))
          : { type, image: text.slice(start, end) };
    }
    const { image, type: tokenType } = spelling;
    tokens.push({ image, startOffset: base + start, tokenTypeIdx: tokenType.tokenTypeIdx ?? 0, tokenType });
  }
  return { tokens, comments, attributes, hasDirectives };
}

const commentOrHider = [T.Comment, T.String, T.Attribute, T.Define, T.IgnoredDirective]
  .map(({ PATTERN }) => (PATTERN as RegExp).source)
  .concat(String.raw`\\[!-~]+`)
  .join('|');

/** A function that gives the first comment from an offset on, for the stages that come before parsing. */
export function commentFinder(text: string): (from: number) => Span | undefined {
  const pattern = new RegExp(commentOrHider, 'g');
  return (from) => {
    pattern.lastIndex = from;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (match[0][0] === '/') return { start: match.index, end: pattern.lastIndex };
    }
    return undefined;
  };
}

export function findComments(text: string): Span[] {
  const comments: Span[] = [];
  const next = commentFinder(text);
  for (let comment = next(0); comment; comment = next(comment.end)) comments.push(comment);
  return comments;
}

/** A run of plain pins, such as `(a[3:0]), .b (b)`, is one match. */
const parenthesisOrEnd = new RegExp(
  String.raw`${commentOrHider}|(?:\([\w[\]:]*\)[\s,]*(?:\.\w+\s*)?){1,256}|[();]|(?<![\w$\x60])endmodule(?![\w$])`,
  'g',
);

/** The `)` that closes the list round an offset; undefined if the statement ends first. Needs no parse either. */
export function closingParenthesis(text: string, offset: number): number | undefined {
  let depth = 0;
  parenthesisOrEnd.lastIndex = offset;
  for (let match = parenthesisOrEnd.exec(text); match; match = parenthesisOrEnd.exec(text)) {
    const [image] = match;
    if (image === ';' || image === 'endmodule') break;
    if (image === '(') depth++;
    else if (image === ')' && depth-- === 0) return match.index;
  }
  return undefined;
}
