import { type Source, SourceBuilder } from '../../source/source.js';
import { builtFileHeader } from '../built-file.js';
import { readHeader } from './header.js';
import { type Statement } from './statements.js';

/** Where a directive's text goes in the skeleton. */
export interface Slot {
  readonly statement: Statement;
  readonly indent: string;
  /** The offset of its `@`, now in a comment. */
  readonly start: number;
  /** The offset of the line end after which its lines go. */
  readonly anchor: number;
}

/** The template as Verilog: each directive is a `//|` comment, and each `@Module` has a header without ports. */
export function buildSkeleton(source: Source, statements: readonly Statement[]): { text: Source; slots: Slot[] } {
  const { text } = source;
  const builder = new SourceBuilder(source.path);
  builder.generate(`${builtFileHeader(source.path)}\n`, source.at(0));
  let done = 0;
  const slots = statements.map((statement): Slot => {
    const { at, start, end } = statement;
    const lineStart = source.lineStart(start);
    const indents = text.slice(lineStart, end).match(/^[ \t]*(?=\S)/gm) ?? [''];
    const indent = indents.reduce((least, each) => (each.length < least.length ? each : least));
    const startsLine = text.slice(lineStart, start).trim() === '';
    builder.copy(source, done, startsLine ? lineStart : start);
    if (!startsLine && done < start) builder.generate('\n', at);
    let commentStart = 0;
    for (let line = startsLine ? lineStart : start; line < end; line = source.lineEnd(line) + 1) {
      const lineEnd = Math.min(source.lineEnd(line), end);
      const from = text.startsWith(indent, line) ? line + indent.length : line;
      builder.generate(`${indent}//|`, source.at(Math.max(from, start)));
      commentStart ||= builder.length + start - from;
      builder.copy(source, from, lineEnd);
      builder.generate('\n', at);
    }
    const { opening, parameters } = statement.name === 'Module' ? readHeader(statement, source.path) : {};
    if (opening) builder.generate(`${opening.replace(/^/gm, indent)} `, at);
    if (parameters) builder.copy(source, parameters.start, parameters.end);
    if (opening) builder.generate(parameters ? ' (\n' : '(\n', at);
    const anchor = builder.length - 1;
    if (opening) builder.generate(`${indent});\n`, at);
    const gap = /[ \t]*\n?/y;
    gap.lastIndex = end;
    const isLineDone = gap.exec(text)?.[0].endsWith('\n') || gap.lastIndex === text.length;
    done = gap.lastIndex;
    if (!isLineDone && text[done] !== '@') builder.generate(indent, at);
    return { statement, indent, start: commentStart, anchor };
  });
  builder.copy(source, done, text.length);
  return { text: builder.build(), slots };
}
