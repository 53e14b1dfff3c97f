import { type FSWatcher, watch as watchDirectory } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { disk } from '../source/file-system.js';
import { systemCause } from '../source/files.js';
import { isWindows, pathBelow } from '../source/path-names.js';

/** A directory that is missing is watched once it is made. One that we may not list can still be passed through. */
const harmlessErrors = new Set(['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM']);

/** Passes on every event in some directories, and follows those that are removed and made again. */
export class DirectoryWatcher {
  /** A directory that is missing has no watcher. */
  private readonly watchers = new Map<string, FSWatcher | undefined>();

  constructor(private readonly onChange: (path: string) => void) {}

  add(directory: string): void {
    this.watchers.get(directory)?.close();
    this.watchers.set(directory, undefined);
    try {
      const watcher = watchDirectory(directory, (event, name) => {
        // Windows reports the removal of a watched directory under its full path, over and over until the watcher is closed.
        if (name && isAbsolute(name)) {
          this.renew(directory);
          return this.onChange(directory);
        }
        const path = name ? join(directory, name) : directory;
        // It also reports a directory as changed whenever anything in it is, which that directory's own watcher tells better.
        if (isWindows && event === 'change' && disk.stat(path)?.isDirectory) return;
        // The system watches a directory and not its name, so a new one of the same name needs a new watcher.
        if (event === 'rename' && this.watchers.has(path)) this.renew(path);
        else if (event === 'rename' && name === basename(directory)) this.onChange(directory);
        this.onChange(path);
      });
      this.watchers.set(
        directory,
        watcher.on('error', () => this.onChange(directory)),
      );
    } catch (error) {
      if (!harmlessErrors.has((error as NodeJS.ErrnoException).code ?? ''))
        process.stderr.write(`vp-ts: cannot watch ${directory}: ${systemCause(error)}\n`);
    }
  }

  private renew(top: string): void {
    for (const directory of [...this.watchers.keys()]) if (pathBelow(top, directory) !== undefined) this.add(directory);
  }
}
