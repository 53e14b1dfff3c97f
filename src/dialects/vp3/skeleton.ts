import { basename } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import { type Source, SourceBuilder } from '../../source/source.js';
import { spelled } from '../../syntax/walk.js';
import { builtFileHeader } from '../built-file.js';
import { isIdentifier, malformed, readArguments, type Statement } from './statements.js';

export interface ModuleHeader {
  readonly style: '1995' | 'v2k' | 'none';
  /** All before the list of ports, with its `(`. */
  readonly opening: string;
}

/** A longer attribute gets a line of its own. */
const longestInlineAttribute = 60;

export function readHeader(statement: Statement, templatePath: string): ModuleHeader {
  const { names, options } = readArguments(statement, { attr: 1, none: 0, v2k: 0 });
  if (names.length > 1) throw malformed(statement, '[-v2k] [-none] [-attr TEXT] [NAME]');
  const has = (option: string): boolean => options.some(({ name }) => name === option);
  if (has('none')) return { style: 'none', opening: '' };
  const name = names[0]?.text ?? basename(templatePath).replace(/\..*/s, '');
  if (!isIdentifier(name)) {
    throw new SourceError('directive', statement.at, `\`${name}\` cannot name a module: write \`@Module NAME;\``);
  }
  const attribute = options.findLast((option) => option.name === 'attr')?.values[0]?.text;
  const lead = attribute ? `(* ${attribute} *)${attribute.length > longestInlineAttribute ? '\n' : ' '}` : '';
  return { style: has('v2k') ? 'v2k' : '1995', opening: `${lead}module ${spelled(name).trimEnd()} (` };
}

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
    const opening = statement.name === 'Module' && readHeader(statement, source.path).opening;
    if (opening) builder.generate(`${opening.replace(/^/gm, indent)}\n`, at);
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
