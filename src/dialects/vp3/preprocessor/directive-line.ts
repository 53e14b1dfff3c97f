import { SourceError } from '../../../source/diagnostics.js';
import type { Location } from '../../../source/source.js';
import { comments, indentStart, withoutComments } from './lexical.js';

/** A line that starts with `@name`, with the lines that continue it. */
export interface Directive {
  readonly name: string;
  /** The place of the `@`. */
  readonly at: Location;
  /** All that follows the name, with the lines joined and without the last line end. */
  readonly rest: string;
  /** The offsets of the first line's start, and of what follows the directive. */
  readonly start: number;
  readonly end: number;
}

/** With `knowsComments`, a block comment that goes on past the line is no part of the directive. */
export function readDirective(name: string, at: Location, knowsComments: boolean): Directive {
  const { source, offset } = at;
  const { text } = source;
  const restStart = offset + 1 + name.length;
  let lineEnd = source.lineEnd(offset);
  while (text.charAt(lineEnd - 1) === '\\' && lineEnd < text.length) lineEnd = source.lineEnd(lineEnd + 1);
  let rest = text.slice(restStart, lineEnd);
  let end = Math.min(lineEnd + 1, text.length);
  const last = knowsComments ? [...comments(rest)].at(-1) : undefined;
  if (last && /^\s\/\*(?![^]*\*\/$)/.test(rest.slice(last.start - 1, last.end))) {
    rest = rest.slice(0, last.start);
    end = restStart + last.start;
  }
  return { name, at, rest: rest.replaceAll('\\\n', ''), start: indentStart(text, offset), end };
}

export function malformed({ name, at }: Directive, usage: string): SourceError {
  return new SourceError('directive', at, `malformed @${name}: write \`@${name} ${usage}\``);
}

/** Matches a directive's text, without comments and outer blanks, against a pattern, and gives the groups. */
export function parseArguments(directive: Directive, pattern: RegExp, usage: string): (string | undefined)[] {
  const match = pattern.exec(withoutComments(directive.rest).trim());
  if (!match) throw malformed(directive, usage);
  return match.slice(1);
}

/** Finds the line, such as `@perl_end`, that ends the section which a directive opens. */
export function findClosingLine(opening: Directive, closing: string): { start: number; end: number } | undefined {
  const { source } = opening.at;
  const pattern = new RegExp(`@${closing}\\b`, 'g');
  pattern.lastIndex = opening.end;
  for (const { index } of source.text.matchAll(pattern)) {
    const start = indentStart(source.text, index);
    if (start >= 0) return { start, end: Math.min(source.lineEnd(index) + 1, source.text.length) };
  }
  return undefined;
}
