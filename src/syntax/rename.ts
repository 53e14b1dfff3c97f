import { lex } from './lexer.js';
import { endOf, T } from './tokens.js';

/** An expression's text with some names replaced. A member, a package and a name in a package are left alone. */
export function replaceNames(text: string, replace: (name: string) => string | undefined): string {
  if (!/[A-Za-z_\\]/.test(text)) return text;
  const { tokens } = lex(text);
  let result = '';
  let done = 0;
  tokens.forEach((token, index) => {
    const [before, after] = [tokens[index - 1]?.tokenType, tokens[index + 1]?.tokenType];
    const isQualified = before === T.Dot || before === T.Scope || after === T.Scope;
    const replacement = token.tokenType === T.Name && !isQualified ? replace(token.image) : undefined;
    if (replacement === undefined) return;
    result += text.slice(done, token.startOffset) + replacement;
    done = endOf(token);
  });
  return result + text.slice(done);
}

/** A text that stays one operand wherever it is put. */
export function asOperand(text: string): string {
  const trimmed = text.trim();
  return /^(?:[\w$`']+(?:::[\w$]+)?|[\w$]*\([^()]*\))$/.test(trimmed) ? trimmed : `(${trimmed})`;
}

export function withoutComments(text: string): string {
  return text.includes('/')
    ? text.replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, (part) => (part[0] === '"' ? part : ' '))
    : text;
}

/** The names that stand before `::` in code. */
export function packagesIn(text: string): string[] {
  const tokens = text.includes('::') ? lex(text).tokens : [];
  const isAt = (index: number, type: unknown): boolean => tokens[index]?.tokenType === type;
  return tokens.flatMap(({ image }, index) =>
    isAt(index, T.Name) && isAt(index + 1, T.Scope) && !isAt(index - 1, T.Scope) ? image : [],
  );
}
