import { basename, dirname, resolve } from 'node:path';
import type { LibraryFile } from '../design/library/library-file.js';
import { disk } from '../source/file-system.js';
import { configName } from './config/config.js';
import { deliver } from './output/deliver.js';
import type { Project } from './project.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';
import { runPipeline } from './run.js';

/** The runs of `--watch`. Each after the first works only on the files that a change can reach. */
export class Session {
  /** Where a change can matter. */
  readonly directories = new Set<string>();
  /** The bytes that the runs have read or written, so that their own writes set nothing off. */
  private readonly known = new Map<string, Buffer | undefined>();
  private readonly users = new Map<string, Set<string>>();
  private readonly inputs = new Set<string>();
  private readonly outputs = new Set<string>();
  private readonly failed = new Set<string>();
  /** What these bear on is not recorded. */
  private readonly included = new Set<string>();
  /** The files and directories that were there already, or have set off a run, without being read. */
  private readonly seen = new Set<string>();
  /** The directories in which a new file is an input. */
  private readonly searched = new Set<string>();
  private readonly libraryCache = new Map<string, LibraryFile>();
  private state: 'new' | 'sound' | 'broken' = 'new';

  constructor(private readonly options: RunOptions) {
    const cwd = resolve(options.cwd ?? '.');
    this.directories.add(cwd);
    for (const input of options.inputs) this.directories.add(dirname(resolve(cwd, input)));
  }

  /** Undefined if none of these paths has changed in a way that matters. */
  update(paths: readonly string[]): Result | undefined {
    const changed = paths.filter((path) => this.hasChanged(path));
    if (changed.length === 0 && this.state !== 'new') return undefined;
    const isLocal = (path: string): boolean =>
      this.known.get(path) !== undefined &&
      disk.stat(path) !== undefined &&
      !this.included.has(path) &&
      (this.inputs.has(path) || this.users.has(path));
    const only =
      this.state === 'sound' && changed.every(isLocal) ? this.reachedFrom([...changed, ...this.failed]) : undefined;
    for (const path of only ?? [...this.libraryCache.keys()]) this.libraryCache.delete(path);
    for (const path of changed) this.known.set(path, contentOf(path));
    this.state = 'broken';
    const system = { ...disk, read: (path: string) => this.remember(path, disk.read(path)) };
    return runPipeline({ ...this.options, system, only, libraryCache: this.libraryCache }, (project) =>
      this.finish(project),
    );
  }

  private remember(path: string, bytes: Buffer): Buffer {
    // A later look at the same file, just before it is written, must not hide a save in between.
    if (!this.known.has(path)) this.known.set(path, bytes);
    this.directories.add(dirname(path));
    return bytes;
  }

  private hasChanged(path: string): boolean {
    if (this.outputs.has(path) || this.directories.has(path)) return false;
    if (disk.stat(path)?.isDirectory)
      return this.searched.has(dirname(path)) && !basename(path).startsWith('.') && this.isNew(path);
    if (!this.known.has(path)) return mayBeSource(basename(path)) && this.isNew(path);
    const [before, now] = [this.known.get(path), contentOf(path)];
    return before && now ? !before.equals(now) : before !== now;
  }

  /** True once for each path. */
  private isNew(path: string): boolean {
    return !this.seen.has(path) && Boolean(this.seen.add(path));
  }

  private reachedFrom(paths: readonly string[]): Set<string> {
    const reached = new Set(paths);
    for (const path of reached) for (const user of this.users.get(path) ?? []) reached.add(user);
    return reached;
  }

  private finish(project: Project): Result {
    const result = deliver(project);
    const { files, finder, units, users, options } = project;
    for (const [path, paths] of users) this.users.set(path, new Set([...(this.users.get(path) ?? []), ...paths]));
    for (const path of files.pathsFound) this.included.add(path);
    for (const directory of finder.directories) this.searched.add(directory);
    for (const directory of [...finder.directories, ...(options.libraryDirectories ?? [])])
      this.directories.add(files.resolve(directory));
    [...units].forEach(({ path, input, hasFailed }, index) => {
      const file = result.files[index];
      this.inputs.add(path);
      this.failed[hasFailed ? 'add' : 'delete'](path);
      if (input.output !== undefined && input.output !== path) this.outputs.add(input.output);
      else if (file?.status === 'written') this.known.set(path, Buffer.from(file.bytes()));
    });
    if (!options.only)
      for (const directory of this.directories)
        for (const name of disk.list(directory)) this.seen.add(resolve(directory, name));
    this.state = 'sound';
    return result;
  }
}

const mayBeSource = (name: string): boolean => /^[^.].*\.s?v(?:h|p|pp)?$/i.test(name) || name === configName;

function contentOf(path: string): Buffer | undefined {
  try {
    return disk.read(path);
  } catch {
    return undefined;
  }
}
