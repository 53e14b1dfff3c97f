import { isAbsolute, relative, resolve } from 'node:path';
import picomatch from 'picomatch';

/** A test for absolute paths. Each pattern is a glob, a file or a directory, and starts at `base`. */
export function pathMatcher(patterns: readonly string[], base: string): (path: string) => boolean {
  const tests = patterns.map((pattern) => {
    const { base: lead, glob } = picomatch.scan(pattern, { unescape: true });
    const [root, literal] = [resolve(base, lead), resolve(base, pattern)];
    const matches = picomatch(glob ? [glob, `${glob.replace(/\/$/, '')}/**`] : '**', { dot: true });
    return (path: string): boolean => {
      const below = relative(root, path);
      return path === literal || (!/^\.\.(?:[\\/]|$)/.test(below) && !isAbsolute(below) && matches(below));
    };
  });
  return (path) => tests.some((test) => test(path));
}

/** The directory that all matches of a glob lie in; undefined if the pattern is no glob. */
export function globRoot(pattern: string, base: string): string | undefined {
  const { base: lead, isGlob } = picomatch.scan(pattern, { unescape: true });
  return isGlob ? resolve(base, lead) : undefined;
}
