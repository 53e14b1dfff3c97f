/** How paths differ between Windows and the other systems. */
import { isAbsolute, relative } from 'node:path';

export const isWindows = process.platform === 'win32';

/** Windows takes both separators, and every tool that reads our output takes `/`. Elsewhere `\` is part of a name. */
export const withSlashes = (path: string): string => (isWindows ? path.replaceAll('\\', '/') : path);

/** A key that is the same for two absolute paths which differ only in what the system ignores. */
export const pathKey = (path: string): string => (isWindows ? path.toLowerCase() : path);

/** The way down from a directory to a path, with slashes: empty for the directory itself, undefined for a path outside. */
export function pathBelow(directory: string, path: string): string | undefined {
  const below = withSlashes(relative(directory, path));
  return /^\.\.(?:\/|$)/.test(below) || isAbsolute(below) ? undefined : below;
}
