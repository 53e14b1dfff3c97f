/** Turns the options of a run into the design that the workspace is to read. */
import { FlagReader, type SearchPaths } from '../design/library/library-flags.js';
import { SourceError } from '../source/diagnostics.js';
import type { Files } from '../source/files.js';
import { defaultExecSeconds } from '../source/limits.js';
import { byCharacterCode } from '../source/search.js';
import type { DesignSetup, ExpansionOptions } from '../workspace/design-setup.js';
import { InputFinder, sourceOf } from './inputs.js';
import type { RunOptions } from './run-options.js';

/** What the command line, the config file and the file lists say. An edit to a source file leaves it as it is. */
export interface Project extends DesignSetup {
  /** Those of the command line over those of the config file. */
  readonly runOptions: RunOptions;
}

function expansionOptions(options: RunOptions): ExpansionOptions {
  return {
    action: options.action ?? 'expand',
    settings: options.settings ?? {},
    templateDefines: options.templateDefines ?? {},
    templateIncludeDirectories: options.templateIncludeDirectories ?? [],
    preprocessor: options.preprocessor ?? 'standard',
    reformat: options.reformat ?? false,
    recursive: options.recursive ?? false,
    outDir: options.outDir,
    allowExec: options.allowExec,
    execSeconds: options.execSeconds ?? defaultExecSeconds,
    asVerilogpp: options.asVerilogpp ?? false,
    depends: options.depends ?? false,
    debug: options.debug ?? false,
    keepsProvenance: options.keepsProvenance ?? false,
  };
}

/** Reads the file lists. The defines of the command line win over theirs. */
function readSearchPaths(options: RunOptions, files: Files): { paths: SearchPaths; listed: string[] } {
  const resolveAll = (given: readonly string[] = []): string[] => given.map((path) => files.resolve(path));
  const paths: SearchPaths = {
    directories: resolveAll(options.libraryDirectories),
    files: resolveAll(options.libraryFiles),
    extensions: [...(options.libraryExtensions ?? [])],
    includeDirectories: resolveAll(options.includeDirectories),
    defines: new Map(),
  };
  const lists = new FlagReader(files, paths, files.cwd);
  for (const { flag, path } of options.fileLists ?? []) lists.readList(files.resolve(path), flag);
  for (const [name, value] of Object.entries(options.defines ?? {})) paths.defines.set(name, value);
  const missing = [...lists.sources, ...paths.files.map((text) => ({ text, location: undefined }))].find(
    ({ text }) => !files.isFile(sourceOf(text, options, files)),
  );
  if (missing)
    throw new SourceError('file', missing.location, `cannot read ${files.display(missing.text)}: no such file`);
  return { paths, listed: lists.sources.map(({ text }) => text) };
}

/** Finds the inputs and the search paths. `options` has the config file applied. Throws SourceError. */
export function loadProject(options: RunOptions, files: Files): Project {
  const { paths, listed } = readSearchPaths(options, files);
  const finder = new InputFinder(options, files);
  let others: string[] | undefined;
  const findOthers = (): string[] => {
    const configured = options.inputs.length > 0 ? finder.configured().map(({ path }) => path) : [];
    return [...new Set(configured)].filter((path) => !finder.isIgnored(path)).sort(byCharacterCode);
  };
  return {
    runOptions: options,
    options: expansionOptions(options),
    paths,
    listed,
    inputs: finder.inputs(listed),
    otherPaths: () => (others ??= findOthers()),
    isIgnored: finder.isIgnored,
    sourceOf: (path) => sourceOf(path, options, files),
  };
}
