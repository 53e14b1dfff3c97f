import { resolve } from 'node:path';
import { type Diagnostic as EditorDiagnostic, DiagnosticSeverity, type Range } from 'vscode-languageserver';
import type { Diagnostic, Place } from '../driver/result.js';
import { checkFiles, type Run } from '../driver/run.js';
import { staleDirectives } from '../query/editor/regions.js';
import type { FileSpan } from '../query/written-text.js';
import { WorkspaceFile } from '../workspace/workspace-file.js';
import type { Buffers } from './buffers.js';
import type { FileRun } from './session.js';

/** Whether the expansion would rewrite the file in place. */
export const isPending = ({ template, hasFailed, result, original }: WorkspaceFile): boolean =>
  !template && !hasFailed && result !== undefined && result !== original;

/** Expands and lints one file, and gives all that this finds, in whatever file. */
export function findingsOf({ file, run }: FileRun): Diagnostic[] {
  checkFiles(run, new Set([file]));
  for (const { start, end } of isPending(file) ? staleDirectives(file) : []) {
    const [location, last] = [file.original.at(start), file.original.at(end)];
    run.findings.report({ code: 'pending', location, end: last, message: 'the generated text is not up to date' });
  }
  return run.findings.toDiagnostics();
}

/** The text that a place or a diagnostic concerns. */
export function spanOf(place: Place & Partial<Diagnostic>, { files }: Run): FileSpan {
  const { file, line, column, endLine = line, endColumn = column } = place;
  const source = files.read(file);
  return { source, start: source.startOfLine(line) + column - 1, end: source.startOfLine(endLine) + endColumn - 1 };
}

/** The range of a place in a file that may be unreadable. */
function plainRange({ line, column, endLine = line, endColumn = column }: Place & Partial<Diagnostic>): Range {
  const position = (row: number, cell: number): Range['start'] => ({
    line: Math.max(row - 1, 0),
    character: Math.max(cell - 1, 0),
  });
  return { start: position(line, column), end: position(endLine, endColumn) };
}

const firstLine: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };

const needsFlag = ', which the server allows only with --allow-exec';

/** The server works as `--no-exec` does, but the user has not given that flag. */
const messageOf = ({ message }: Diagnostic): string => message.replace(/, and --no-exec forbids it;.*/s, needsFlag);

export const placedMessage = (diagnostic: Diagnostic): string =>
  (diagnostic.file && `${diagnostic.file}:${diagnostic.line}: `) + messageOf(diagnostic);

/** Turns the diagnostics of a run into those of the protocol. */
export class DiagnosticConverter {
  constructor(
    private readonly buffers: Buffers,
    /** The client can show notes with their places. */
    private readonly showsRelated: boolean,
  ) {}

  /** The diagnostics of one open file. If it fails for an error elsewhere, as in an include, that is shown at its top. */
  ofFile(context: FileRun): EditorDiagnostic[] {
    const { file, run, project } = context;
    const all = findingsOf(context);
    const name = run.files.display(file.path);
    const own = all.filter((each) => each.file === name);
    const errors = all.filter(({ severity }) => severity === 'error');
    const isExplained = !file.hasFailed || own.some(({ severity }) => severity === 'error');
    const foreign = isExplained ? [] : errors.slice(0, 1).map((each) => ({ ...each, message: placedMessage(each) }));
    const convert = (diagnostic: Diagnostic, range: Range): EditorDiagnostic => {
      const converted = this.convert(diagnostic, range, project.root.directory);
      const message = programNote(diagnostic, errors, context);
      return message === undefined ? converted : { ...converted, severity: DiagnosticSeverity.Information, message };
    };
    return [
      ...own.map((each) => convert(each, this.buffers.rangeOf(spanOf(each, run)))),
      ...foreign.map((each) => convert(each, firstLine)),
    ];
  }

  /** Errors that ended a run: each at its own place, and at the top of the open file that they keep from being checked. */
  ofFailure(errors: readonly Diagnostic[], uri: string, root: string): Map<string, EditorDiagnostic[]> {
    const byUri = new Map<string, EditorDiagnostic[]>([[uri, []]]);
    const add = (to: string, diagnostic: EditorDiagnostic): unknown =>
      byUri.set(to, [...(byUri.get(to) ?? []), diagnostic]);
    for (const error of errors) {
      const ownUri = error.file ? this.buffers.uriOf(resolve(root, error.file)) : undefined;
      if (ownUri) add(ownUri, this.convert(error, plainRange(error), root));
      if (ownUri !== uri) add(uri, this.convert({ ...error, message: placedMessage(error) }, firstLine, root));
    }
    return byUri;
  }

  private convert({ severity, code, message, notes }: Diagnostic, range: Range, root: string): EditorDiagnostic {
    const related = notes.flatMap(({ message: text, place }) =>
      place && this.showsRelated
        ? { message: text, location: { uri: this.buffers.uriOf(resolve(root, place.file)), range: plainRange(place) } }
        : [],
    );
    const lines = notes.flatMap(({ message: text, place }) =>
      !place ? text : this.showsRelated ? [] : `${place.file}:${place.line}: ${text}`,
    );
    return {
      range,
      severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: 'vp-ts',
      code,
      message: [message, ...lines].join('\n'),
      ...(related.length > 0 && { relatedInformation: related }),
    };
  }
}

/** A template that needs a program has no fault. So it gets a note in place of an error, and so do its parents. */
function programNote(
  diagnostic: Diagnostic,
  errors: readonly Diagnostic[],
  { file, run }: FileRun,
): string | undefined {
  const noteAbout = (path: string): string => `this needs ${path}, and that would run a program${needsFlag}`;
  /** The template whose refused program is the cause of a finding. */
  const causeOf = ({ code, message, file: path }: Diagnostic): string | undefined => {
    if (code === 'exec-refused') return path;
    const name = code === 'unknown-module' ? /`(.+?)`/.exec(message)?.[1] : undefined;
    const child = name === undefined ? undefined : file.resolverFor().locate(name, file);
    const isRefused = child instanceof WorkspaceFile && child.findings().some((each) => each.code === 'exec-refused');
    return isRefused ? run.files.display(child.path) : undefined;
  };
  if (diagnostic.code === 'exec-refused') return messageOf(diagnostic);
  const roots = diagnostic.code === 'dependency' ? errors.filter(({ code }) => code !== 'dependency') : [diagnostic];
  const causes = roots.map(causeOf);
  return causes[0] !== undefined && !causes.includes(undefined) ? noteAbout(causes[0]) : undefined;
}
