import type { TokenType } from 'chevrotain';
import { hashFactor, hashOf, spell } from './spellings.js';
import { TokenList } from './token-list.js';
import { type Spelling, spellingOf, T, type Token } from './tokens.js';
import type { Span } from './tree.js';

/** What a text has besides its tokens. */
export interface Trivia {
  readonly comments: readonly Span[];
  readonly attributes: readonly Span[];
  readonly hasDirectives: boolean;
}

export interface Lexed extends Trivia {
  readonly tokens: Token[];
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
const slash = 47;
const backslash = 92;

const isVisible = (code: number): boolean => code > 32 && code < 127;

/** The classes of characters, as bits. */
const blank = 1;
const wordStart = 2;
const wordPart = 4;
/** Such a sign is a whole token, unless a `secondSign` follows it. */
const shortSign = 8;
const secondSign = 16;

const classes = Uint8Array.from(readings, (_, code) => {
  const bitIf = (pattern: RegExp, bit: number): number => (pattern.test(String.fromCharCode(code)) ? bit : 0);
  return (
    bitIf(/[ \t-\r]/, blank) |
    bitIf(/[A-Za-z_]/, wordStart) |
    bitIf(/[\w$]/, wordPart) |
    bitIf(/[()[\]{},;.:<>=!&|*+\-~^#%?@]/, shortSign) |
    bitIf(/[*:<>=\-&|+^~#]/, secondSign)
  );
});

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

/** The tokens of a text whose first character has the position `base`. Every character lexes. */
export function lex(text: string, base = 0): Lexed {
  const list = new TokenList();
  const { comments, attributes, hasDirectives } = lexInto(list, text, base);
  return { tokens: list.items, comments, attributes, hasDirectives };
}

/**
 * Adds the tokens to a list. chevrotain's lexer gives the same, as a test checks, but takes several times as long, and a
 * twentieth of a short run to set up.
 */
export function lexInto(tokens: TokenList, text: string, base = 0): Trivia {
  const trivia = { comments: [] as Span[], attributes: [] as Span[], hasDirectives: false };
  const { length } = text;
  const table = classes;
  for (let start = 0, end; start < length; start = end) {
    const code = text.charCodeAt(start);
    const bits = code < 128 ? (table[code] as number) : 0;
    end = start + 1;
    if (bits & blank) continue;
    // Words and single signs are most of a text, and need no call of a regexp.
    if (bits & wordStart) {
      let hash = code;
      for (; end < length; end++) {
        const next = text.charCodeAt(end);
        if (next >= 128 || !((table[next] as number) & wordPart)) break;
        hash = (Math.imul(hash, hashFactor) + next) | 0;
      }
      const { image, type } = spell(T.Name, text, start, end, hash);
      tokens.add(image, base + start, type);
      continue;
    }
    const next = end < length ? text.charCodeAt(end) : 0;
    if (bits & shortSign && next < 128 && !((table[next] as number) & secondSign)) {
      const { image, type } = signs[code] as Spelling;
      tokens.add(image, base + start, type);
    } else if (code === slash && next === slash) {
      const lineEnd = text.indexOf('\n', end);
      end = lineEnd < 0 ? length : lineEnd;
      trivia.comments.push({ start: base + start, end: base + end });
    } else if (code === backslash && isVisible(next)) {
      // The names of a netlist are long and escaped.
      let hash = code;
      for (let each; end < length && isVisible((each = text.charCodeAt(end))); end++)
        hash = (Math.imul(hash, hashFactor) + each) | 0;
      tokens.add(spell(T.Name, text, start, end, hash).image, base + start, T.Name);
    } else {
      end = readByPattern(tokens, trivia, text, start, base);
    }
  }
  return trivia;
}

/** Reads the token, comment or attribute at `start`, and returns its end. */
function readByPattern(
  tokens: TokenList,
  trivia: { comments: Span[]; attributes: Span[]; hasDirectives: boolean },
  text: string,
  start: number,
  base: number,
): number {
  const code = text.charCodeAt(start);
  let reading = code < readings.length ? (readings[code] ?? stray) : stray;
  while (reading.pattern && !matchesAt(reading.pattern, text, start)) reading = reading.next ?? stray;
  const end = reading.pattern?.lastIndex ?? start + 1;
  const { type } = reading;
  if (type === T.Number || type === T.Operator) {
    const spelling = spell(type, text, start, end, hashOf(text, start, end));
    tokens.add(spelling.image, base + start, spelling.type);
  } else if (type === T.Comment || type === T.Attribute) {
    (type === T.Comment ? trivia.comments : trivia.attributes).push({ start: base + start, end: base + end });
  } else if (type !== T.IgnoredDirective) {
    if (code === backtick && type !== T.Unknown) trivia.hasDirectives = true;
    tokens.add(text.slice(start, end), base + start, type);
  }
  return end;
}

const sourceOf = ({ PATTERN }: TokenType): string => (PATTERN as RegExp).source;
const comment = sourceOf(T.Comment);
const hiders = [...[T.String, T.Attribute, T.Define, T.IgnoredDirective].map(sourceOf), String.raw`\\[!-~]+`].join('|');

/** Passes over what could be mistaken for the start of a comment, and over the code after that, in one match. */
const commentOrHiders = new RegExp(
  String.raw`${comment}|(?:(?:${hiders})[^/"(\x60\\]*(?:\((?!\*)[^/"(\x60\\]*){0,8}){1,256}`,
  'g',
);

/** A function that gives the first comment from an offset on, for the stages that come before parsing. */
export function commentFinder(text: string): (from: number) => Span | undefined {
  return (from) => {
    commentOrHiders.lastIndex = from;
    for (let match = commentOrHiders.exec(text); match; match = commentOrHiders.exec(text)) {
      if (match[0][0] === '/') return { start: match.index, end: commentOrHiders.lastIndex };
    }
    return undefined;
  };
}

export function findComments(text: string): Span[] {
  const comments: Span[] = [];
  const next = commentFinder(text);
  for (let found = next(0); found; found = next(found.end)) comments.push(found);
  return comments;
}

/** A run of plain pins, such as `(a[3:0]), .b (b)`, is one match. */
const parenthesisOrEnd = new RegExp(
  String.raw`${comment}|${hiders}|(?:\([\w[\]:]*\)[\s,]*(?:\.\w+\s*)?){1,256}|[();]|(?<![\w$\x60])endmodule(?![\w$])`,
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
