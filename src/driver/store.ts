import { mkdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { sync as writeFileAtomic } from 'write-file-atomic';

/** What a run writes to the disk. Tests put one in memory. */
export interface Store {
  isReadOnly(path: string): boolean;
  /** Leaves the file wholly old or wholly new. Without `mode`, an existing file keeps its own. */
  write(path: string, bytes: Buffer, mode?: number): void;
  touch(path: string): void;
}

export const diskStore: Store = {
  // The mode decides, and not access(2), which lets root write anything.
  isReadOnly: (path) => ((statSync(path, { throwIfNoEntry: false })?.mode ?? 0o200) & 0o222) === 0,
  write(path, bytes, mode) {
    // Renaming a file over /dev/null or a pipe would replace it.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) return writeFileSync(path, bytes);
    mkdirSync(dirname(path), { recursive: true });
    writeFileAtomic(path, bytes, { mode });
  },
  touch: (path) => utimesSync(path, new Date(), new Date()),
};
