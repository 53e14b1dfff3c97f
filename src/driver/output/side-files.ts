/** The files that a run writes besides its results. */
import { createHash } from 'node:crypto';
import { relative } from 'node:path';
import { manifestText } from '../../dialects/verilogpp/manifest.js';
import { SourceError } from '../../source/diagnostics.js';
import { encodeText } from '../../source/encoding.js';
import { systemCause } from '../../source/files.js';
import { pathKey, withSlashes } from '../../source/path-names.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';
import { depfileText } from './depfile.js';
import type { Outcome } from './outcome.js';
import type { Run } from '../run.js';
import { diskStore } from './store.js';

function write(path: string, text: string, { options: { store = diskStore }, files }: Run): void {
  const refusal = (cause: string): SourceError =>
    new SourceError('file', undefined, `cannot write ${files.display(path)}: ${cause}`);
  if (store.isReadOnly(path)) throw refusal('it is read-only');
  try {
    store.write(path, encodeText(text));
  } catch (error) {
    throw refusal(systemCause(error));
  }
}

function requireSpare(path: string, { files, snapshot }: Run): void {
  const keyOf = (each: string): string => pathKey(files.system.realPath(each));
  const taken = [
    ...files.pathsRead,
    ...files.pathsNeeded,
    ...[...snapshot.targets].flatMap(({ input }) => input.output ?? []),
  ];
  if (!taken.map(keyOf).includes(keyOf(path))) return;
  throw new SourceError('file', undefined, `cannot write ${files.display(path)}: it is also an input or an output`);
}

/**
 * Returns the step that writes the depfile. A refusal must come before any result is written: Make would take a new
 * result without its depfile for up to date.
 */
export function prepareDepfile(name: string, run: Run): () => void {
  const { snapshot, files, options } = run;
  const path = files.resolve(name);
  requireSpare(path, run);
  const targets = Array.from(snapshot.targets, ({ outputPath }) => outputPath);
  const text = depfileText(targets, options, files);
  return () => write(path, text, run);
}

export function writeBaseline(targets: Iterable<WorkspaceFile>, run: Run): void {
  const { baseline } = run.findings;
  const linted = [...targets].flatMap(({ hasFailed, path }) => (hasFailed ? [] : path));
  if (baseline) write(baseline.path, baseline.update(run.findings.allDiagnostics(), linted), run);
}

/** verilogpp's list of checksums. */
export function writeManifest(name: string, outcomes: readonly Outcome[], run: Run): void {
  const { files, findings, options } = run;
  const path = files.resolve(name);
  requireSpare(path, run);
  const old = files.isFile(path) ? files.read(path).text : undefined;
  if (old === undefined)
    findings.report({ code: 'file', severity: 'warning', message: `the manifest ${files.display(path)} is new` });
  const bytesOf = ({ file, bytes }: Outcome): Buffer =>
    file.input.askedAs === file.input.output ? bytes : file.original.toBytes();
  const contents = new Map(outcomes.map((outcome) => [outcome.file.input.askedAs, bytesOf(outcome)]));
  const config = options.projectConfig?.source.path;
  if (config !== undefined) contents.set(config, files.read(config).toBytes());
  const sums = Array.from(
    contents,
    ([name, bytes]) => [withSlashes(relative(files.cwd, name)), createHash('md5').update(bytes).digest('hex')] as const,
  );
  const text = manifestText(old ?? '', new Map(sums));
  if (text !== old) write(path, text, run);
}
