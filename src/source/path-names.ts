/** How paths differ between Windows and the other systems. */
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { FileSystem } from './file-system.js';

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

/** On Windows `c:\RTL\TOP.V` and `C:\rtl\top.v` are one file. A run must see that, and a rewrite must not rename it. */
export class LetterCase {
  /** Each path as the disk has it; one that is not there yet, as it was first spelled. */
  private readonly spellings = new Map<string, string>();
  private readonly listings = new Map<string, ReadonlySet<string>>();

  constructor(private readonly system: FileSystem) {}

  asOnDisk(path: string): string {
    const parent = dirname(path);
    if (parent === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
    const directory = this.asOnDisk(parent);
    const given = join(directory, basename(path));
    // A folder may be set to tell letter case apart, as those of WSL are, so the exact name comes first.
    return this.namesIn(directory).has(basename(path)) ? given : this.firstSpelling(given);
  }

  private namesIn(directory: string): ReadonlySet<string> {
    let names = this.listings.get(directory);
    if (!names) {
      this.listings.set(directory, (names = new Set(this.system.list(directory))));
      for (const name of names) this.firstSpelling(join(directory, name));
    }
    return names;
  }

  private firstSpelling(path: string): string {
    const first = this.spellings.get(pathKey(path)) ?? path;
    this.spellings.set(pathKey(path), first);
    return first;
  }
}

/** `join` for a directory that is normalised and a name in it, at a fraction of the cost. */
export const pathIn = (directory: string, name: string): string =>
  directory.endsWith(sep) ? directory + name : directory + sep + name;
