import { lex } from '../lexer.js';
import { closes, endOf, opens, T, type Token } from '../tokens.js';

export interface Macro {
  /** The formal arguments, each with its default text. A macro that is used without parentheses has no list. */
  readonly parameters?: readonly { readonly name: string; readonly defaultText: string | undefined }[];
  readonly body: string;
}

export const isSameMacro = (a: Macro, b: Macro | undefined): boolean =>
  a === b || (a.body === b?.body && JSON.stringify(a.parameters) === JSON.stringify(b.parameters));

/** A string between backtick quotes, in which arguments and macros are expanded. */
const macroString = /`"(?:`\\`"|(?!`")[^])*`"/.source;
const plainString = /"(?:[^"\\\n]|\\[^])*"/.source;
const strayQuote = /`\\`"|`"/.source;
const stringOrComment = new RegExp(
  String.raw`${macroString}|${strayQuote}|${plainString}|\/\/[^\n]*|\/\*[^]*?\*\/`,
  'g',
);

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
  let rest = line.slice(head[0].length);
  if (rest.includes('\\')) rest = rest.replace(/\\[ \t]*\n/g, '\n');
  if (rest.includes('/')) rest = rest.replace(stringOrComment, (text) => (text[0] === '/' ? ' ' : text));
  if (rest[0] !== '(') return { name, macro: { body: rest.trim() } };
  const list = readArguments(rest, 0);
  if (!list) return undefined;
  const parameters = list.items.flatMap(([first, equals, ...defaultText]) =>
    first ? [{ name: first.image, defaultText: equals && joinTokens(defaultText) }] : [],
  );
  return { name, macro: { parameters, body: rest.slice(endOf(list.close)).trim() } };
}

/** What `substitute` needs for the macro uses that cannot wait until its result is lexed. */
export interface MacroContext {
  resolve(name: string): Macro | undefined;
  /** Called for each text that is expanded, with the number of expansions round it. Throws at a limit. */
  checkLimits(text: string, depth: number): void;
}

const word = /[\w$]+/g;
const bodyPart = new RegExp(`${macroString}|${strayQuote}|${plainString}|${word.source}`, 'g');

/** The text of a macro for these arguments; undefined if their number is wrong. */
export function substitute(
  { parameters, body }: Macro,
  values: readonly string[],
  context: MacroContext,
  depth = 0,
): string | undefined {
  if (!parameters && !body.includes('`')) return body;
  const bound = bindArguments(parameters ?? [], values);
  if (!bound) return undefined;
  const withArguments = (text: string): string => text.replace(word, (name) => bound.get(name) ?? name);
  const text = body.replace(bodyPart, (part) => {
    if (part[0] === '"') {
      // The standard leaves a string alone, and Verilator and Icarus do not. We follow them while it stays one string.
      return part.replace(word, (name) => (/^[^"\\\n]*$/.exec(bound.get(name) ?? name) ?? [name])[0]);
    }
    if (part[0] !== '`') return bound.get(part) ?? part;
    if (part === '`"' || part === '`\\`"') return part.replaceAll('`', '');
    const inside = withArguments(part.slice(2, -2).replaceAll('`\\`"', '\\"'));
    return `"${expandText(paste(inside, context, depth), context, depth + 1)}"`;
  });
  return paste(text, context, depth);
}

function bindArguments(
  parameters: NonNullable<Macro['parameters']>,
  values: readonly string[],
): Map<string, string> | undefined {
  if (values.length > parameters.length && values.join(',') !== '') return undefined;
  const bound = new Map<string, string>();
  for (const [index, { name, defaultText }] of parameters.entries()) {
    const value = values[index] || (defaultText ?? values[index]);
    if (value === undefined) return undefined;
    bound.set(name, value);
  }
  return bound;
}

/** The second group is set if a paste mark follows the macro's name, or a run of names that starts with it. */
const pastePart = new RegExp(`${plainString}|${/``|`([A-Za-z_][\w$]*)(?=((?:`[\w$]+){0,8}``)?)/.source}`, 'g');

/**
 * Removes the paste marks (two backticks). A macro beside one is expanded first. If it has no definition, it is the
 * start of a longer macro name that the paste completes.
 */
function paste(text: string, context: MacroContext, depth: number): string {
  if (!text.includes('``')) return text;
  return text.replace(pastePart, (part, name: string | undefined, mark: string | undefined, offset: number) => {
    if (name === undefined) return part === '``' ? '' : part;
    const isPasted = mark !== undefined || text.endsWith('``', offset);
    return isPasted && !context.resolve(name)?.parameters ? expandText(part, context, depth + 1) : part;
  });
}

/** A text with the uses of defined macros expanded, and its white space kept. */
function expandText(text: string, context: MacroContext, depth: number): string {
  const use = /`([A-Za-z_][\w$]*)/g;
  let result = '';
  let done = 0;
  for (let match = use.exec(text); match; match = use.exec(text)) {
    const macro = context.resolve(match[1] ?? '');
    const list = macro?.parameters && readArguments(text, use.lastIndex);
    if (!macro || (macro.parameters && !list)) continue;
    context.checkLimits(macro.body, depth);
    const body = substitute(macro, list?.items.map(joinTokens) ?? [], context, depth);
    if (body === undefined) continue;
    context.checkLimits(body, depth);
    result += text.slice(done, match.index) + expandText(body, context, depth + 1);
    done = use.lastIndex = list ? endOf(list.close) : use.lastIndex;
  }
  return result + text.slice(done);
}

/** The list in parentheses that starts at an offset of a text, if one does. */
function readArguments(text: string, offset: number): ReturnType<typeof readList> {
  const tokens = lex(text.slice(offset), offset).tokens.values();
  return tokens.next().value?.tokenType === T.Open ? readList(() => tokens.next().value) : undefined;
}

/** Whether a macro stands for more than a value: a declaration, a statement, a range, a delay or nothing. */
export function isStructural({ body }: Macro): boolean {
  return /^$|^[[#,.]|;|,$|\b(?:input|output|inout|parameter|localparam|wire|reg|logic|always\w*|begin|end\w*|module|(?:pos|neg)edge)\b/.test(
    body.replace(stringOrComment, '0'),
  );
}
