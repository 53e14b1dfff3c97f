import { lstatSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { onceUnlocked } from './file-locks.js';

/** What a run reads of the disk, by absolute paths. Tests put one in memory. */
export interface FileSystem {
  /** Undefined if nothing is there. */
  stat(path: string): { readonly isDirectory: boolean; readonly size: number; readonly isLink?: boolean } | undefined;
  read(path: string): Buffer;
  /** The names in a directory; none if it is missing. */
  list(directory: string): string[];
  /** The path without symbolic links; the path itself if nothing is there. */
  realPath(path: string): string;
}

function orElse<T>(fallback: T, action: () => T): T {
  try {
    return action();
  } catch {
    return fallback;
  }
}

export const disk: FileSystem = {
  stat(path) {
    const own = orElse(undefined, () => lstatSync(path, { throwIfNoEntry: false }));
    const isLink = own?.isSymbolicLink();
    const stats = isLink ? orElse(undefined, () => statSync(path)) : own;
    return stats && { isDirectory: stats.isDirectory(), size: stats.size, isLink };
  },
  read: (path) => onceUnlocked(['EBUSY'], () => readFileSync(path)),
  list: (directory) => orElse([], () => readdirSync(directory)),
  realPath: (path) => orElse(path, () => realpathSync.native(path)),
};
