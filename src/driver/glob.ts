import glob from 'fast-glob';

/** The absolute paths of the files that match a pattern. */
export function matchGlob(pattern: string, cwd: string): string[] {
  return glob.sync(pattern, { cwd, absolute: true, suppressErrors: true, ignore: ['**/node_modules'] });
}
