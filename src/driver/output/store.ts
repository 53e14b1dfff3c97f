import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { onceUnlocked } from '../../source/file-locks.js';
import { isWindows } from '../../source/path-names.js';

/** What a run writes to the disk. Tests put one in memory. */
export interface Store {
  isReadOnly(path: string): boolean;
  /** Leaves the file wholly old or wholly new. Without `mode`, an existing file keeps its own. */
  write(path: string, bytes: Buffer, mode?: number): void;
  touch(path: string): void;
}

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

/** Where a path's symbolic links lead, even if no file is there yet. */
function targetOf(path: string): string {
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? targetOf(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path))) : path;
}

function keepOwner(descriptor: number, { uid, gid }: fs.Stats): void {
  // Only root can give a file away, but any member can keep its group.
  for (const owner of [uid, -1]) {
    try {
      return fs.fchownSync(descriptor, owner, gid);
    } catch {
      continue;
    }
  }
}

/** What Windows answers when a file that is to be changed is open elsewhere. */
const lockErrors = ['EPERM', 'EACCES', 'EBUSY'];

function renameOver(temporary: string, path: string, old: fs.Stats | undefined): void {
  // Windows does not replace a read-only file, and what a `.vpp` builds is one.
  const readOnlyMode = isWindows && old && (old.mode & 0o200) === 0 ? old.mode : undefined;
  if (readOnlyMode !== undefined) fs.chmodSync(path, readOnlyMode | 0o200);
  try {
    onceUnlocked(lockErrors, () => fs.renameSync(temporary, path));
  } catch (error) {
    if (readOnlyMode !== undefined) fs.chmodSync(path, readOnlyMode);
    throw error;
  }
}

/** The write-file-atomic package does not serve: on a full disk it takes a short write for a whole one. */
function replace(path: string, bytes: Buffer, old: fs.Stats | undefined, mode = old?.mode): void {
  const temporary = join(dirname(path), `.vp-ts-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = fs.openSync(temporary, 'wx', mode);
  try {
    try {
      fs.writeFileSync(descriptor, bytes);
      if (old) keepOwner(descriptor, old);
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    renameOver(temporary, path, old);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Node would make a real file of this name, which few programs of Windows can delete. */
const isNullDevice = (path: string): boolean => isWindows && /\\nul\\?$/i.test(path);

export const diskStore: Store = {
  // The mode decides, and not access(2), which lets root write anything.
  isReadOnly: (path) => !isNullDevice(path) && ((statOf(path)?.mode ?? 0o200) & 0o222) === 0,
  write(path, bytes, mode) {
    if (isNullDevice(path)) return;
    const old = statOf(path);
    // Renaming a file over /dev/null or a pipe would replace it.
    if (old?.isFile() === false) return fs.writeFileSync(path, bytes);
    if (!old) fs.mkdirSync(dirname(path), { recursive: true });
    replace(targetOf(path), bytes, old, mode);
  },
  touch(path) {
    if (!isNullDevice(path)) onceUnlocked(lockErrors, () => fs.utimesSync(path, new Date(), new Date()));
  },
};
