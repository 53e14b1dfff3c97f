import { protectedEnd } from './lexical.js';

export interface MacroCall {
  readonly values: readonly string[];
  /** The offset after the closing parenthesis. */
  readonly end: number;
}

/**
 * The arguments in the parentheses at an offset, which close on the same line; undefined if there are none. Commas in
 * strings and nested brackets split nothing, unless that leaves fewer than `least` arguments.
 */
export function readCall(text: string, offset: number, least: number): MacroCall | undefined {
  const opening = /[ \t]*\(/y;
  opening.lastIndex = offset;
  if (!opening.test(text)) return undefined;
  const values: string[] = [];
  const marks = /[()[\]{},"\n]/g;
  let start = (marks.lastIndex = opening.lastIndex);
  let parentheses = 0;
  let brackets = 0;
  for (let mark = marks.exec(text); mark && mark[0] !== '\n'; mark = marks.exec(text)) {
    const { 0: character, index } = mark;
    if (character === '"') marks.lastIndex = protectedEnd(text, index, false);
    else if (character === '(') parentheses++;
    else if ('[{'.includes(character)) brackets++;
    else if (']}'.includes(character)) brackets--;
    else if (character === ')' && parentheses-- === 0) {
      values.push(text.slice(start, index));
      return { values: values.length < least ? values.join(',').split(',') : values, end: index + 1 };
    } else if (character === ',' && parentheses === 0 && brackets <= 0) {
      values.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return undefined;
}

/** A stretch of a macro's body: text, or the place of an argument. */
export type BodyPart =
  | string
  | {
      readonly parameter: number;
      /** Beside `##` or in a string, an argument is put in as written. */
      readonly verbatim: boolean;
    };

export const variadicParameter = '__VA_ARGS__';

export function splitBody(body: string, parameters: readonly string[]): BodyPart[] {
  const indexes = new Map(parameters.map((name, index) => [name, index]));
  const parts: BodyPart[] = [];
  let done = 0;
  let stringEnd = 0;
  for (const { 0: token, index } of body.matchAll(/\w+|##|"/g)) {
    if (token === '"' && index >= stringEnd) stringEnd = protectedEnd(body, index, false);
    const parameter = indexes.get(token);
    if (parameter === undefined && token !== '##') continue;
    parts.push(body.slice(done, index));
    done = index + token.length;
    const pasted = body.endsWith('##', index) || body.startsWith('##', done);
    if (parameter !== undefined) parts.push({ parameter, verbatim: pasted || index < stringEnd });
  }
  return [...parts, body.slice(done)];
}
