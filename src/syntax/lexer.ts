import { Lexer } from 'chevrotain';
import { endOf, keywordKind, operatorKind, retag, T, type Token, vocabulary } from './tokens.js';
import type { Span } from './tree.js';

export interface Lexed {
  readonly tokens: Token[];
  readonly comments: readonly Span[];
  readonly attributes: readonly Span[];
  readonly hasDirectives: boolean;
}

let lexer: Lexer | undefined;

/** The tokens of a text whose first character has the position `base`. Every character lexes. */
export function lex(text: string, base = 0): Lexed {
  lexer ??= new Lexer(vocabulary, { positionTracking: 'onlyOffset', skipValidations: true });
  const { tokens, groups } = lexer.tokenize(text);
  let hasDirectives = false;
  for (const token of tokens) {
    token.startOffset += base;
    const type = token.tokenType;
    const exact = type === T.Name ? keywordKind(token.image) : type === T.Operator && operatorKind(token.image);
    if (exact) retag(token, exact);
    else if (type === T.Directive || type === T.Define) hasDirectives = true;
  }
  const spans = (group: Token[] = []): Span[] =>
    group.map((token) => ({ start: token.startOffset + base, end: endOf(token) + base }));
  return { tokens, comments: spans(groups.comments), attributes: spans(groups.attributes), hasDirectives };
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
  String.raw`${[T.Comment, T.String, T.Attribute].map(({ PATTERN }) => (PATTERN as RegExp).source).join('|')}|\\[!-~]+|(?:\([\w[\]:]*\)[\s,]*(?:\.\w+\s*)?){1,256}|[();]|(?<![\w$\x60])endmodule(?![\w$])`,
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
