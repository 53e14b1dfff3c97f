import { basename, dirname, relative } from 'node:path';
import { SourceError } from '../source/diagnostics.js';
import type { Files } from '../source/files.js';
import { pathIn } from '../source/path-names.js';
import { pathMatcher, splitPattern } from '../source/path-patterns.js';
import { byCharacterCode, didYouMean } from '../source/search.js';
import { SourceFile } from '../source/source-file.js';
import type { Input } from '../workspace/design-setup.js';
import { matchGlob } from './glob.js';
import { builtPath, templateKind } from '../workspace/templates.js';
import type { RunOptions } from './run-options.js';

interface Match {
  readonly path: string;
  /** The directory whose layout `--out-dir` repeats. */
  readonly root: string;
  readonly isNamed: boolean;
}

/** Finds the files that a run works on. */
export class InputFinder {
  readonly isIgnored: (path: string) => boolean;

  constructor(
    private readonly options: RunOptions,
    private readonly files: Files,
  ) {
    const { ignores = [], directory = files.cwd } = options.projectConfig ?? {};
    this.isIgnored = pathMatcher(ignores, directory);
  }

  /** Gives each input once, with the path for its result. `listed` are the sources of the file lists. */
  inputs(listed: readonly string[]): Input[] {
    const { options, files } = this;
    const isListed = options.inputs.length === 0 && !options.projectConfig?.inputs.length;
    const patterns = isListed ? listed : options.inputs;
    const given =
      patterns.length > 0 ? patterns.flatMap((pattern) => this.matchesOf(pattern, files.cwd)) : this.configured();
    if (given.length === 0) {
      const message = patterns.length > 0 ? `no Verilog file in ${patterns.join(', ')}` : 'no input files; see --help';
      throw new SourceError('usage', undefined, message);
    }
    const matches = new Map<string, Match & Pick<Input, 'askedAs'>>();
    for (const match of given) {
      const path = sourceOf(match.path, options, files);
      const key = files.realPath(path);
      const isNamed = match.isNamed && path === match.path && !isListed;
      // `ignores` protects files from being rewritten, so it does not apply under `-o` or to standard input.
      const isWanted = options.output !== undefined || options.standardInput !== undefined || !this.isIgnored(path);
      if (isWanted && !matches.get(key)?.isNamed)
        matches.set(key, { path, root: match.root, askedAs: match.path, isNamed });
    }
    if (options.output !== undefined && matches.size > 1) {
      throw new SourceError('usage', undefined, `-o takes one input, not ${matches.size}; --out-dir takes several`);
    }
    return Array.from(matches.values(), (match) => ({ output: this.outputOf(match), ...match }));
  }

  /** The inputs of the config file. They do not count as named, so that a config file cannot let code run. */
  configured(): Match[] {
    const { inputs = [], directory = '' } = this.options.projectConfig ?? {};
    return inputs
      .flatMap((pattern) => this.matchesOf(pattern, directory))
      .map((match) => ({ ...match, isNamed: false }));
  }

  private outputOf({ path, root }: Match): string | undefined {
    const { files } = this;
    const { inputs, output, outDir, standardInput, check } = this.options;
    if (output !== undefined) return output === '-' ? undefined : files.resolve(output);
    if (standardInput && path === files.resolve(standardInput.path)) return undefined;
    if (outDir !== undefined) return files.resolve(outDir, relative(root, builtPath(path)));
    const isLoneTemplate = inputs.length === 1 && templateKind(path) === 'vp3' && !check;
    return isLoneTemplate && files.resolve(inputs[0] ?? '') === path ? undefined : builtPath(path);
  }

  private matchesOf(pattern: string, base: string): Match[] {
    const { files } = this;
    const { standardInput, outDir } = this.options;
    if (pattern === '-' && standardInput) {
      const path = files.resolve(standardInput.path);
      files.provide(SourceFile.fromBytes(path, standardInput.bytes));
      return [{ path, root: dirname(path), isNamed: true }];
    }
    const path = files.resolve(base, pattern);
    const stats = files.system.stat(path);
    if (stats?.isDirectory) {
      const skipped = new Set(outDir === undefined ? [] : [files.system.realPath(files.resolve(outDir))]);
      skipped.delete(files.system.realPath(path));
      return this.filesBelow(path, skipped).map((file) => ({ path: file, root: path, isNamed: false }));
    }
    if (stats || sourceOf(path, this.options, files) !== path) return [{ path, root: dirname(path), isNamed: true }];
    const { root, glob } = splitPattern(pattern, base, (each) => files.system.stat(each)?.isDirectory === true);
    if (!glob) {
      const hint = didYouMean(basename(path), files.system.list(dirname(path)));
      throw new SourceError('file', undefined, `cannot read ${pattern}: no such file${hint}`);
    }
    const paths = matchGlob({ root: files.resolve(root), glob }).sort(byCharacterCode);
    if (paths.length === 0) throw new SourceError('usage', undefined, `no file matches ${pattern}`);
    return paths.map((file) => ({ path: files.resolve(file), root, isNamed: true }));
  }

  /** `visited` holds real paths, so that a link to a parent directory ends the walk. */
  private filesBelow(directory: string, visited: Set<string>): string[] {
    const { files } = this;
    const real = files.realPath(directory);
    if (visited.has(real)) return [];
    visited.add(real);
    const names = files.system.list(directory).filter((name) => !name.startsWith('.') && name !== 'node_modules');
    return names.sort(byCharacterCode).flatMap((name) => {
      const path = pathIn(directory, name);
      const stats = files.statListed(directory, name);
      if (stats?.isDirectory) return this.filesBelow(path, visited);
      return stats && /\.s?vh?$/i.test(name) ? [path] : [];
    });
  }
}

/** Gives the `.vpp` or `.svpp` beside a file that it is built from, or else the file itself. */
export function sourceOf(path: string, { standardInput }: RunOptions, files: Files): string {
  const template = `${path}pp`;
  return !standardInput && templateKind(template) === 'verilogpp' && files.isFile(template) ? template : path;
}
