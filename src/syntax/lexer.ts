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

/** The comments of a text, for the stages that come before parsing. */
export function findComments(text: string): Span[] {
  const hiders = [T.Comment, T.String, T.Attribute, T.Define, T.IgnoredDirective].map(
    ({ PATTERN }) => (PATTERN as RegExp).source,
  );
  const comments: Span[] = [];
  for (const { 0: image, index } of text.matchAll(new RegExp(`${hiders.join('|')}|\\\\[!-~]+`, 'g'))) {
    if (image[0] === '/') comments.push({ start: index, end: index + image.length });
  }
  return comments;
}

const parenthesisOrEnd = new RegExp(
  String.raw`${[T.Comment, T.String].map(({ PATTERN }) => (PATTERN as RegExp).source).join('|')}|\\[!-~]+|[();]|\bendmodule\b`,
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
