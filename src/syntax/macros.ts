import { lex } from './lexer.js';
import { closes, endOf, opens, T, type Token } from './tokens.js';

export interface Macro {
  /** Absent if the macro takes no list. */
  readonly parameters?: readonly { readonly name: string; readonly fallback: string | undefined }[];
  readonly body: string;
}

const stringOrComment = /`\\`"|`"|"(?:[^"\\\n]|\\[^])*"|\/\/[^\n]*|\/\*[^]*?\*\//g;

/** Tokens as text, with one space wherever they were apart. */
export function joinTokens(tokens: readonly Token[]): string {
  let text = '';
  tokens.forEach((token, index) => {
    const previous = tokens[index - 1];
    text += previous && endOf(previous) !== token.startOffset ? ` ${token.image}` : token.image;
  });
  return tokens.at(-1)?.image.startsWith('\\') ? `${text} ` : text;
}

/** Reads a list whose `(` has been taken, up to its `)`. Undefined if that never comes. */
export function readList(next: () => Token | undefined): { items: Token[][]; close: Token } | undefined {
  const items: Token[][] = [[]];
  let depth = 0;
  for (let token = next(); token; token = next()) {
    if (depth === 0 && token.tokenType === T.Close) return { items, close: token };
    if (opens(token)) depth++;
    else if (closes(token) && depth > 0) depth--;
    if (depth === 0 && token.tokenType === T.Comma) items.push([]);
    else items.at(-1)?.push(token);
  }
  return undefined;
}

/** The name and the macro of a whole `` `define`` line; undefined if it is malformed. */
export function parseDefine(line: string): { name: string; macro: Macro } | undefined {
  const head = /^`define\s+([A-Za-z_][\w$]*|\\[!-~]+)/.exec(line);
  if (!head?.[1]) return undefined;
  const name = head[1];
  const rest = line
    .slice(head[0].length)
    .replace(/\\[ \t]*\n/g, '\n')
    .replace(stringOrComment, (text) => (text[0] === '/' ? ' ' : text));
  if (rest[0] !== '(') return { name, macro: { body: rest.trim() } };
  const tokens = lex(rest).tokens.values();
  tokens.next();
  const list = readList(() => tokens.next().value);
  if (!list) return undefined;
  const parameters = list.items.flatMap(([first, equals, ...fallback]) =>
    first ? [{ name: first.image, fallback: equals && joinTokens(fallback) }] : [],
  );
  return { name, macro: { parameters, body: rest.slice(endOf(list.close)).trim() } };
}

/** The text of a macro for these arguments; undefined if their number is wrong. */
export function substitute({ parameters = [], body }: Macro, values: readonly string[]): string | undefined {
  if (values.length > parameters.length && values.join(',') !== '') return undefined;
  const bound = new Map<string, string>();
  for (const [index, { name, fallback }] of parameters.entries()) {
    const value = values[index] || (fallback ?? values[index]);
    if (value === undefined) return undefined;
    bound.set(name, value);
  }
  return body.replace(/``|`\\`"|`"|"(?:[^"\\\n]|\\[^])*"|[\w$]+/g, (text) => {
    if (text[0] === '`') return text.replaceAll('`', '');
    return bound.get(text) ?? text;
  });
}

/** Whether a macro stands for more than a value: a declaration, a statement, a range, a delay or nothing. */
export function isStructural({ body }: Macro): boolean {
  return /^$|^[[#,.]|;|,$|\b(?:input|output|inout|parameter|localparam|wire|reg|logic|always\w*|begin|end\w*|module|(?:pos|neg)edge)\b/.test(
    body.replace(stringOrComment, '0'),
  );
}
