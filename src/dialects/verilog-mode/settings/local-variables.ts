import { Reader } from '../../../script/lisp/reader.js';
import type { LispValue } from '../../../script/lisp/values.js';
import { type Finding, SourceError } from '../../../source/diagnostics.js';
import { lastAtOrBefore } from '../../../source/search.js';
import type { Location, Source } from '../../../source/source.js';

/** One `name: value`. The name `eval` marks a form to run. */
export interface LocalVariable {
  readonly name: string;
  readonly value: LispValue;
  readonly location: Location;
}

export interface LocalVariables {
  readonly entries: LocalVariable[];
  /** What could not be read. One that is an error stops the expansion of the file. */
  readonly problems: Finding[];
}

/** Emacs looks for the block only this far from the end of a file. */
const blockReach = 3000;

export function settingWarning(location: Location | undefined, message: string): Finding {
  return { code: 'setting', severity: 'warning', location, message };
}

/** Reads the value of an entry, and says whether it could. */
function readEntry(name: string, reader: Reader, location: Location, into: LocalVariables): boolean {
  try {
    into.entries.push({ name, value: reader.read(), location });
    return true;
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    into.problems.push(settingWarning(location, `\`${name}\` is ignored: ${error.message}`));
    return false;
  }
}

/** `-*- name: value; name: value -*-`, on the first line that is neither blank nor a `#!` line. */
function readFirstLine(source: Source, into: LocalVariables): void {
  const lineStart = /^(?:#!.*\n)?\s*/.exec(source.text)?.[0].length ?? 0;
  const line = source.text.slice(lineStart, source.lineEnd(lineStart));
  const open = line.indexOf('-*-');
  const close = open < 0 ? -1 : line.indexOf('-*-', open + 3);
  if (close < 0) return;
  const text = line.slice(0, close);
  const label = /([ \t;]*)([^\s:;]+)[ \t]*:/y;
  label.lastIndex = open + 3;
  for (let match = label.exec(text); match; match = label.exec(text)) {
    const [, gap = '', name = ''] = match;
    const location = source.at(lineStart + match.index + gap.length);
    const reader = new Reader(text, () => location, label.lastIndex);
    if (!readEntry(name, reader, location, into)) return;
    label.lastIndex = reader.offset;
  }
}

/** A line of the block without the prefix and suffix that all its lines repeat. */
interface BlockLine {
  readonly text: string;
  /** Where that text starts in the file. */
  readonly offset: number;
}

/** The lines between `Local Variables:` and `End:`; none if either is missing. */
function blockLines(source: Source, problems: Finding[]): BlockLine[] {
  const tail = source.text.slice(-blockReach);
  const page = tail.slice(tail.lastIndexOf('\n\f') + 1);
  for (const { 1: rest = '', index } of page.matchAll(/local variables:[ \t]*(.*)/gi)) {
    const start = source.text.length - page.length + index;
    const prefix = source.text.slice(source.lineStart(start), start);
    const lines = linesUpToEnd(source.at(start), prefix, rest.trimEnd(), problems);
    // Emacs looks only at the first `Local Variables:`. We pass over one that has no comment sign and no `End:`, since
    // it is stray text.
    if (lines || prefix.trim()) return lines ?? [];
  }
  return [];
}

function linesUpToEnd(
  { source, offset: start }: Location,
  prefix: string,
  suffix: string,
  problems: Finding[],
): BlockLine[] | undefined {
  const lines: BlockLine[] = [];
  let stray: Finding | undefined;
  for (let offset = source.lineEnd(start) + 1; offset < source.text.length; offset = source.lineEnd(offset) + 1) {
    const line = source.text.slice(offset, source.lineEnd(offset));
    const trimmed = line.trimEnd();
    if (line.startsWith(prefix) && trimmed.endsWith(suffix)) {
      const text = line.slice(prefix.length, suffix ? trimmed.length - suffix.length : undefined);
      if (text.trim().toLowerCase() === 'end:') {
        if (stray) problems.push(stray);
        return lines;
      }
      lines.push({ text, offset: offset + prefix.length });
    } else if (trimmed !== '' && trimmed !== prefix.trimEnd()) {
      const rule = line.startsWith(prefix) ? `end with "${suffix}"` : `start with "${prefix}"`;
      const message = `each line of the Local Variables block must ${rule}, as its first line does`;
      stray ??= { code: 'setting', severity: 'error', location: source.at(offset), message };
    }
  }
  return undefined;
}

function readBlock(source: Source, into: LocalVariables): void {
  const lines = blockLines(source, into.problems);
  const text = lines.map((line) => line.text).join('\n');
  let size = 0;
  const starts = lines.map((line) => (size += line.text.length + 1) - line.text.length - 1);
  let done = 0;
  for (const [index, line] of lines.entries()) {
    if (index < done || line.text.trim() === '') continue;
    const location = source.at(line.offset + line.text.search(/\S/));
    const label = /^\s*([^\s:;"'()[\]]+)[ \t]*:/.exec(line.text);
    if (!label?.[1]) {
      into.problems.push(settingWarning(location, 'this line is ignored: a local variable reads `name: value`'));
      continue;
    }
    const reader = new Reader(text, () => location, (starts[index] ?? 0) + label[0].length);
    if (readEntry(label[1], reader, location, into)) done = lastAtOrBefore(starts, reader.offset, (start) => start) + 1;
  }
}

/** The variables that a file sets on its first line and then in its Local Variables block. */
export function readLocalVariables(source: Source): LocalVariables {
  const variables: LocalVariables = { entries: [], problems: [] };
  readFirstLine(source, variables);
  readBlock(source, variables);
  return variables;
}
