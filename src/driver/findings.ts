import { Waivers } from '../lint/waivers.js';
import { type Code, type CodeEntry, codes, isCode, type Severity } from '../source/codes.js';
import { type Finding, SourceError } from '../source/diagnostics.js';
import { displayText } from '../source/encoding.js';
import { isError } from '../source/failures.js';
import type { Files } from '../source/files.js';
import { byCharacterCode, didYouMean } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import { Baseline } from './baseline.js';
import { placeInConfig } from './config/config.js';
import type { Diagnostic, Place } from './result.js';
import type { RunOptions } from './run-options.js';

/** Gathers what a run finds, and turns it into diagnostics that point into the files as they are after the run. */
export class Findings {
  readonly waivers = new Waivers();
  private readonly all: Finding[] = [];
  private readonly switches = new Map<Code, boolean>();
  private wantsAll = false;
  baseline: Baseline | undefined;

  constructor(private readonly files: Files) {}

  /** Applies `-Wall`, `-WCODE`, `-Wno-CODE`, the baseline and the waivers of the config file. */
  configure(options: RunOptions): void {
    const { warnings = {}, projectConfig: config, baseline, updateBaseline = false } = options;
    if (updateBaseline && (baseline === undefined || options.lint === false || options.action === 'trim')) {
      const need =
        baseline === undefined ? '--baseline FILE, or `lint.baseline` in the config file' : 'a run that lints';
      throw new SourceError('usage', undefined, `--update-baseline needs ${need}`);
    }
    if (baseline !== undefined) this.baseline = new Baseline(baseline, this.files, updateBaseline);
    const requireCode = (name: string): Code => {
      if (isCode(name)) return name;
      const message = `unknown warning \`${name}\`${didYouMean(name, Object.keys(codes))}`;
      throw new SourceError('usage', placeInConfig(config, name), message);
    };
    const { all = false, ...named } = warnings;
    this.wantsAll = all;
    for (const [name, isOn] of Object.entries(named)) this.switches.set(requireCode(name), isOn);
    for (const { code, file, signal } of config?.waivers ?? []) {
      this.waivers.addPattern(requireCode(code), file, signal, config?.directory ?? this.files.cwd);
    }
  }

  readonly report = (finding: Finding): void => {
    const isWanted = (): boolean => !this.waivers.covers(finding) && this.isOn(finding.code, finding.severity);
    if (isError(finding) || isWanted()) this.all.push(finding);
  };

  isOn(code: Code, severity?: Severity): boolean {
    const entry: CodeEntry = codes[code];
    return this.switches.get(code) ?? (this.wantsAll || !entry.off || severity !== undefined);
  }

  get hasErrors(): boolean {
    return this.all.some(isError);
  }

  get hasWarnings(): boolean {
    if (this.baseline) return this.toDiagnostics().some(({ severity }) => severity === 'warning');
    return this.all.some((finding) => !isError(finding));
  }

  /**
   * The diagnostics that the baseline does not accept. `rewritten` has the new text of each file that was changed in
   * place.
   */
  toDiagnostics(rewritten?: ReadonlyMap<string, Source>): Diagnostic[] {
    const all = this.allDiagnostics(rewritten);
    return this.baseline?.newAmong(all) ?? all;
  }

  allDiagnostics(rewritten: ReadonlyMap<string, Source> = new Map()): Diagnostic[] {
    const inFile = (location: Location): Location => {
      const origin = location.source.origin(location.offset);
      const now = rewritten.get(origin.source.path);
      const offset = now?.follow(location) ?? now?.follow(origin);
      return now && offset !== undefined ? now.at(offset) : origin;
    };
    const unique = new Map<string, Diagnostic>();
    for (const finding of this.all) {
      const { code, signal } = finding;
      const location = finding.location && inFile(finding.location);
      const place = location ? this.placeOf(location) : { file: '', line: 0, column: 0 };
      const end = location ? this.placeOf(endOf(finding, location, inFile)) : place;
      const message = displayText(finding.message);
      const { file, line, column } = place;
      const key = `${line}:${column} ${code} ${file}\0${message}`;
      if (unique.get(key)?.severity === 'error') continue;
      const severity: Severity = isError(finding) ? 'error' : 'warning';
      const { line: endLine, column: endColumn } = end;
      const sourceLine = location ? lineText(location) : '';
      const notes = (finding.notes ?? []).map((note) => {
        const text = displayText(note.message);
        return note.location ? { message: text, place: this.placeOf(inFile(note.location)) } : { message: text };
      });
      unique.set(
        key,
        signal === undefined
          ? { file, line, column, endLine, endColumn, severity, code, message, sourceLine, notes }
          : { file, line, column, endLine, endColumn, severity, code, message, signal, sourceLine, notes },
      );
    }
    return [...unique.values()].sort(
      (a, b) => byCharacterCode(a.file, b.file) || a.line - b.line || a.column - b.column,
    );
  }

  placeOf({ source, offset }: Location): Place {
    const line = source.lineAt(offset);
    return { file: this.files.display(source.path), line, column: offset - source.startOfLine(line) + 1 };
  }
}

/** A comment, a string, a name such as `.pin`, `@Instance` or `pkg::x`, a number, or else one character. */
const word = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|\\\S+|\.\*|[.@`]?[\w$']+(?:::[\w$]+)?|.?/uy;

/**
 * Where a finding ends, given its `start` in a file. If its own end does not map to a later place in that file, as
 * when generated text maps to its directive, it ends with the word at its start.
 */
function endOf({ location, end }: Finding, start: Location, inFile: (location: Location) => Location): Location {
  const { source, offset } = start;
  if (location && end && end.offset > location.offset) {
    const last = inFile(end.source.at(end.offset - 1));
    const isMapped = last.offset > offset || end.offset - location.offset === 1;
    if (last.source === source && last.offset >= offset && isMapped) return source.at(last.offset + 1);
  }
  word.lastIndex = offset;
  return source.at(offset + (word.exec(source.text)?.[0].length ?? 0));
}

/** A line longer than this is not quoted, since thousands of findings on it would each repeat it. */
const longestQuotedLine = 2000;

export function lineText({ source, offset }: Location): string {
  const line = source.lineAt(offset);
  const [start, end] = [source.startOfLine(line), source.startOfLine(line + 1)];
  return end - start > longestQuotedLine ? '' : displayText(source.text.slice(start, end).replace(/\n$/, ''));
}
