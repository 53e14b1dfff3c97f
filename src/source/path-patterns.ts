import { parse, resolve } from 'node:path';
import picomatch from 'picomatch';
import { isWindows, pathBelow, withSlashes } from './path-names.js';

/** A pattern cut in two: `rtl/*.v` is the glob `*.v` in the directory `rtl`. */
export interface RootedGlob {
  /** Absolute. */
  readonly root: string;
  /** Empty if the pattern has no wildcard. */
  readonly glob: string;
}

/**
 * Parentheses are part of a name, as in `ip (2)`, unless they hold alternatives or follow an operator, as in `!(a)`.
 * A leading `!` is part of a name too.
 */
function withLiteralsEscaped(pattern: string): string {
  return pattern.replace(/(?<![\\@+!*?])\(([^()|/]*)\)/g, '\\($1\\)').replace(/^!(?!\()/, '\\!');
}

/** The ways to read a pattern. In each, one more of its leading folders stands for itself, as `ip[2]` may. */
function readingsOf(pattern: string, base: string): (RootedGlob & { readonly literalStart: string })[] {
  const drive = parse(pattern).root;
  const names = withSlashes(pattern.slice(drive.length)).split(/\/+/).filter(Boolean);
  return [...names, ''].map((_, count) => {
    const literalStart = resolve(base, drive, ...names.slice(0, count));
    const { base: fixed, glob } = picomatch.scan(withLiteralsEscaped(names.slice(count).join('/')));
    return { literalStart, root: resolve(literalStart, fixed.replace(/\\(.)/g, '$1')), glob };
  });
}

/** The leading folders that exist stand for themselves, whatever their names hold. */
export function splitPattern(pattern: string, base: string, isDirectory: (path: string) => boolean): RootedGlob {
  const readings = readingsOf(pattern, base);
  const { root = base, glob = '' } =
    readings.findLast(({ literalStart }) => isDirectory(literalStart)) ?? readings[0] ?? {};
  // With a slash at its end, a glob names no files.
  return { root, glob: glob && withSlashes(pattern).endsWith('/') ? `${glob}/` : glob };
}

/** A test for absolute paths. Each pattern is a glob, a file or a directory, and starts at `base`. */
export function pathMatcher(patterns: readonly string[], base: string): (path: string) => boolean {
  const readings = patterns.flatMap((pattern) => readingsOf(pattern, base));
  const distinct = new Map(readings.map((reading) => [`${reading.root}\0${reading.glob}`, reading]));
  const tests = Array.from(distinct.values(), ({ root, glob }) => {
    const matches = glob ? picomatch([glob, `${glob}/**`], { dot: true, nocase: isWindows }) : () => true;
    return (path: string): boolean => {
      const below = pathBelow(root, path);
      return below !== undefined && matches(below);
    };
  });
  return (path) => tests.some((test) => test(path));
}
