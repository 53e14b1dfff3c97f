import { basename, dirname, join, relative } from 'node:path';
import glob from 'fast-glob';
import { SourceError } from '../source/diagnostics.js';
import type { Files } from '../source/files.js';
import { byCharacterCode, didYouMean } from '../source/search.js';
import { SourceFile } from '../source/source-file.js';
import { builtPath, templateKind } from './paths.js';
import type { RunOptions } from './run-options.js';

export interface Input {
  readonly path: string;
  /** Absent if the result is only returned. */
  readonly output: string | undefined;
  /** The user named this very file, which lets a template run its code. */
  readonly isNamed: boolean;
}

interface Match {
  readonly path: string;
  /** The directory whose layout `--out-dir` repeats. */
  readonly root: string;
  readonly isNamed: boolean;
}

/** The files that a run works on, each once, with where their results go. */
export function findInputs(patterns: readonly string[], options: RunOptions, files: Files): Input[] {
  const matches = new Map<string, Match>();
  for (const match of patterns.flatMap((pattern) => matchesOf(pattern, options, files))) {
    const path = sourceOf(match.path, options, files);
    const key = files.system.realPath(path);
    if (!matches.get(key)?.isNamed) matches.set(key, { ...match, path, isNamed: match.isNamed && path === match.path });
  }
  if (matches.size === 0) throw new SourceError('usage', undefined, 'no input files; see --help');
  if (options.output !== undefined && matches.size > 1) {
    throw new SourceError('usage', undefined, `-o takes one input, not ${matches.size}; --out-dir takes several`);
  }
  return Array.from(matches.values(), (match) => ({ ...match, output: outputOf(match, matches.size, options, files) }));
}

/** A file that is built from a `.vpp` or `.svpp` beside it stands for that one. */
export function sourceOf(path: string, { standardInput }: RunOptions, files: Files): string {
  const template = `${path}pp`;
  return !standardInput && templateKind(template) === 'verilogpp' && files.isFile(template) ? template : path;
}

function outputOf({ path, root }: Match, count: number, options: RunOptions, files: Files): string | undefined {
  const { output, outDir, standardInput, check } = options;
  if (output !== undefined) return output === '-' ? undefined : files.resolve(output);
  if (standardInput && path === files.resolve(standardInput.path)) return undefined;
  if (outDir !== undefined) return files.resolve(outDir, relative(root, builtPath(path)));
  const isLoneTemplate = count === 1 && options.inputs.length === 1 && templateKind(path) === 'vp3' && !check;
  return isLoneTemplate && files.resolve(options.inputs[0] ?? '') === path ? undefined : builtPath(path);
}

function matchesOf(pattern: string, { standardInput, outDir }: RunOptions, files: Files): Match[] {
  if (pattern === '-' && standardInput) {
    const path = files.resolve(standardInput.path);
    files.provide(SourceFile.fromBytes(path, standardInput.bytes));
    return [{ path, root: dirname(path), isNamed: true }];
  }
  const path = files.resolve(pattern);
  const stats = files.system.stat(path);
  if (stats?.isDirectory) {
    const skipped = new Set(outDir === undefined ? [] : [files.system.realPath(files.resolve(outDir))]);
    skipped.delete(files.system.realPath(path));
    return filesBelow(path, files, skipped).map((file) => ({ path: file, root: path, isNamed: false }));
  }
  const isTemplateOnly = templateKind(`${path}pp`) === 'verilogpp' && files.isFile(`${path}pp`);
  if (stats || isTemplateOnly) return [{ path, root: dirname(path), isNamed: true }];
  const paths = glob.isDynamicPattern(pattern) ? glob.sync(pattern, { cwd: files.cwd, absolute: true }) : undefined;
  if (paths?.length === 0) throw new SourceError('usage', undefined, `no file matches ${pattern}`);
  if (!paths) {
    const hint = didYouMean(basename(path), files.system.list(dirname(path)));
    throw new SourceError('file', undefined, `cannot read ${pattern}: no such file${hint}`);
  }
  const root = files.resolve(glob.generateTasks(pattern)[0]?.base ?? '.');
  return paths.sort(byCharacterCode).map((file) => ({ path: file, root, isNamed: true }));
}

/** `visited` holds real paths, so that a link to a parent directory ends the walk. */
function filesBelow(directory: string, files: Files, visited: Set<string>): string[] {
  const real = files.system.realPath(directory);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = files.system.list(directory).filter((name) => !name.startsWith('.') && name !== 'node_modules');
  return names.sort(byCharacterCode).flatMap((name) => {
    const path = join(directory, name);
    const stats = files.system.stat(path);
    if (stats?.isDirectory) return filesBelow(path, files, visited);
    return stats && /\.s?vh?$/i.test(name) ? [path] : [];
  });
}
