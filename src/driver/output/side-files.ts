/** The files that a run writes besides its results. */
import { createHash } from 'node:crypto';
import { relative } from 'node:path';
import { manifestText } from '../../dialects/verilogpp/manifest.js';
import { SourceError } from '../../source/diagnostics.js';
import { encodeText } from '../../source/encoding.js';
import { systemCause } from '../../source/files.js';
import { pathKey, withSlashes } from '../../source/path-names.js';
import { depfileText } from './depfile.js';
import type { Outcome } from './outcome.js';
import type { Project } from '../project.js';

function write(path: string, text: string, { store, files }: Project): void {
  const refusal = (cause: string): SourceError =>
    new SourceError('file', undefined, `cannot write ${files.display(path)}: ${cause}`);
  if (store.isReadOnly(path)) throw refusal('it is read-only');
  try {
    store.write(path, encodeText(text));
  } catch (error) {
    throw refusal(systemCause(error));
  }
}

function requireSpare(path: string, { files, units }: Project): void {
  const keyOf = (each: string): string => pathKey(files.system.realPath(each));
  const taken = [...files.pathsRead, ...files.pathsNeeded, ...[...units].flatMap(({ input }) => input.output ?? [])];
  if (!taken.map(keyOf).includes(keyOf(path))) return;
  throw new SourceError('file', undefined, `cannot write ${files.display(path)}: it is also an input or an output`);
}

/**
 * Returns the step that writes the depfile. A refusal must come before any result is written: Make would take a new
 * result without its depfile for up to date.
 */
export function prepareDepfile(name: string, project: Project): () => void {
  const { units, files, options } = project;
  const path = files.resolve(name);
  requireSpare(path, project);
  const targets = Array.from(units, ({ outputPath }) => outputPath);
  const text = depfileText(targets, options, files);
  return () => write(path, text, project);
}

/** verilogpp's list of checksums. */
export function writeManifest(name: string, outcomes: readonly Outcome[], project: Project): void {
  const { files, findings, options } = project;
  const path = files.resolve(name);
  requireSpare(path, project);
  const old = files.isFile(path) ? files.read(path).text : undefined;
  if (old === undefined)
    findings.report({ code: 'file', severity: 'warning', message: `the manifest ${files.display(path)} is new` });
  const bytesOf = ({ unit, bytes }: Outcome): Buffer =>
    unit.input.askedAs === unit.input.output ? bytes : unit.original.toBytes();
  const contents = new Map(outcomes.map((outcome) => [outcome.unit.input.askedAs, bytesOf(outcome)]));
  const config = options.projectConfig?.source.path;
  if (config !== undefined) contents.set(config, files.read(config).toBytes());
  const sums = Array.from(
    contents,
    ([file, bytes]) => [withSlashes(relative(files.cwd, file)), createHash('md5').update(bytes).digest('hex')] as const,
  );
  const text = manifestText(old ?? '', new Map(sums));
  if (text !== old) write(path, text, project);
}
