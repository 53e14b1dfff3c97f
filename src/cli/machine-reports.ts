/** Diagnostics for programs to read. */
import { dirname, join, resolve } from 'node:path';
import type { Diagnostic, Place } from '../driver/result.js';
import { disk } from '../source/file-system.js';
import { pathBelow } from '../source/path-names.js';
import type { Invocation } from './invocation.js';
import { sarifLog, withNotes } from './sarif.js';
import { printable } from './text-report.js';

/** JSON leaves some control characters raw, which a terminal would obey. */
export function jsonText(value: unknown, fields?: string[]): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, fields, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`;
}

/** In GitHub Actions, the top of the repository. A checkout may lie below the workspace, and hold submodules. */
function repositoryRoot(): string | undefined {
  const { GITHUB_ACTIONS, GITHUB_WORKSPACE } = process.env;
  if (!GITHUB_ACTIONS && !GITHUB_WORKSPACE) return undefined;
  const workspace = GITHUB_WORKSPACE ? disk.realPath(resolve(GITHUB_WORKSPACE)) : undefined;
  let root = workspace;
  for (let directory = disk.realPath(process.cwd()); ; directory = dirname(directory)) {
    if (disk.stat(join(directory, '.git'))) root = directory;
    if (directory === workspace || directory === dirname(directory)) return root;
  }
}

/** GitHub finds a file only by its path from the repository's root, whatever the working directory is. */
function pathForGitHub(): (file: string) => string {
  const root = repositoryRoot();
  if (root === undefined) return (file) => file;
  return (file) => (file && pathBelow(root, disk.realPath(resolve(file)))) || file;
}

function withPaths(diagnostic: Diagnostic, rename: (file: string) => string): Diagnostic {
  const moved = <Where extends Place>(place: Where): Where => ({ ...place, file: rename(place.file) });
  const notes = diagnostic.notes.map((note) => ({ ...note, place: note.place && moved(note.place) }));
  return { ...moved(diagnostic), notes };
}

/** A workflow command, which GitHub Actions shows as an annotation. */
function annotation(diagnostic: Diagnostic): string {
  const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
  const { file, line, column, severity, code } = diagnostic;
  const place = file ? `file=${escape(file, /[%\r\n:,]/g)},line=${line},col=${column},` : '';
  return `::${severity} ${place}title=${code}::${escape(withNotes(diagnostic), /[%\r\n]/g)}\n`;
}

/** `mainFile` stands for the run where a format needs a file, and a diagnostic has none. */
export function machineReport(
  format: Exclude<Invocation['format'], 'text'>,
  diagnostics: readonly Diagnostic[],
  mainFile: string,
): string {
  if (format === 'json')
    return jsonText(diagnostics, [
      'file',
      'line',
      'column',
      'endLine',
      'endColumn',
      'severity',
      'code',
      'message',
      'signal',
    ]);
  const rename = pathForGitHub();
  const renamed = diagnostics.map((diagnostic) => withPaths(diagnostic, rename));
  return format === 'sarif' ? jsonText(sarifLog(renamed, rename(mainFile))) : renamed.map(annotation).join('');
}
