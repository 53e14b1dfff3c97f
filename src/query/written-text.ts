/** Words and directives in the text that the user has, which may be half typed. */
import type { Location, Source } from '../source/source.js';
import type { Span } from '../syntax/tree.js';

export interface Word extends Span {
  readonly text: string;
}

/** The name that holds an offset, or ends there. In a rule, `\1` is no escaped name. */
export function wordAt(source: Source, offset: number): Word | undefined {
  const lineStart = source.lineStart(offset);
  const line = source.text.slice(lineStart, source.lineEnd(offset));
  for (const { 0: text, index } of line.matchAll(/\\[A-Za-z_][!-~]*|[\w$]+/g)) {
    const start = lineStart + index;
    if (start > offset) break;
    if (offset <= start + text.length) return { text, start, end: start + text.length };
  }
  return undefined;
}

const directive = /\/\*[^]*?\*\/|\.\*|@[A-Z](?:"(?:[^"\\]|\\[^])*"|\/\/.*|[^;])*;/y;

/** The AUTO comment, macro, `.*` or `@` statement that starts at an offset. */
export function directiveSpan(text: string, start: number): Span | undefined {
  directive.lastIndex = start;
  return directive.test(text) ? { start, end: directive.lastIndex } : undefined;
}

/** The whole of the template entry or rule whose pattern starts at an offset. It ends with its line at the latest. */
export function ruleSpan(source: Source, offset: number): Span {
  const before = source.text.slice(source.lineStart(offset), offset);
  const rest = source.text.slice(offset, source.lineEnd(offset));
  const option = /(?<!\S)--?[a-z]+\s+$/i.exec(before)?.[0] ?? '';
  const end = option ? rest.search(/\s+--?[a-z]|;/i) : rest.search(/(?<=\)\s*,)\s*\.|\*+\//);
  return { start: offset - option.length, end: offset + (end < 0 ? rest.length : end) };
}

/** A stretch of a file as the user has it. */
export interface FileSpan extends Span {
  readonly source: Source;
}

/** The word in a file that a place comes from. For text that no file has yet, that is the name of its directive. */
export function writtenWord({ source: text, offset }: Location): FileSpan {
  const { source, offset: start } = text.origin(offset);
  const word = /\\\S+|\.\*|(?:\/\*+|[.@`])?[\w$]+|/y;
  word.lastIndex = start;
  return { source, start, end: start + (word.exec(source.text)?.[0].length ?? 0) };
}
