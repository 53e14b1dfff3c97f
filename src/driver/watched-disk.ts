import { dirname, extname, resolve } from 'node:path';
import type { FileSystem } from '../source/file-system.js';
import { splitPattern } from '../source/path-patterns.js';
import type { Run } from './run.js';

const sourceExtension = /^\.s?v(?:h|p|pp)?$/i;

/** The disk, for a process that outlives its runs. It has each directory watched that a run looks into. */
export class WatchedDisk implements FileSystem {
  /** The files that the runs have read or looked for. */
  private readonly knownPaths = new Set<string>();
  private readonly knownExtensions = new Set<string>();
  private readonly directories = new Set<string>();

  /** `watchDirectory` is called before a run looks into a directory, so that no later change there is missed. */
  constructor(
    private readonly disk: FileSystem,
    private readonly watchDirectory: (path: string) => void,
  ) {}

  stat(path: string): ReturnType<FileSystem['stat']> {
    this.watch(dirname(path));
    const stats = this.disk.stat(path);
    if (!stats) this.knownPaths.add(path);
    return stats;
  }

  read(path: string): Buffer {
    this.watchFile(path);
    return this.disk.read(path);
  }

  list(directory: string): string[] {
    this.watch(directory);
    return this.disk.list(directory);
  }

  realPath(path: string): string {
    return this.disk.realPath(path);
  }

  /** Whether a change at this path could change the result of a run. */
  mayMatter(path: string): boolean {
    if (this.knownPaths.has(path) || this.directories.has(path) || this.disk.stat(path)?.isDirectory) return true;
    return sourceExtension.test(extname(path)) || this.knownExtensions.has(extname(path));
  }

  /** A new file may be a library module or match a glob. A glob reads the disk itself, so its folders are named here. */
  watchInputs({ project, options, files }: Run): void {
    for (const extension of project.paths.extensions) this.knownExtensions.add(extension);
    const { inputs: configured = [], directory = files.cwd } = options.projectConfig ?? {};
    const isDirectory = (path: string): boolean => this.disk.stat(path)?.isDirectory === true;
    for (const pattern of options.inputs.length > 0 ? options.inputs : configured) {
      const { root, glob } = splitPattern(pattern, options.inputs.length > 0 ? files.cwd : directory, isDirectory);
      if (!glob) continue;
      this.knownExtensions.add(extname(glob));
      const folders = new Map([[this.disk.realPath(root), root]]);
      for (const folder of folders.values()) {
        this.watch(folder);
        const names = glob.includes('/') ? this.disk.list(folder) : [];
        for (const name of names.filter((each) => !each.startsWith('.') && each !== 'node_modules')) {
          const path = resolve(folder, name);
          if (isDirectory(path) && !folders.has(this.disk.realPath(path))) folders.set(this.disk.realPath(path), path);
        }
      }
    }
  }

  /** A file behind a symbolic link changes in the directory of its target. */
  private watchFile(path: string): void {
    for (const each of [path, this.disk.realPath(path)]) {
      this.knownPaths.add(each);
      this.watch(dirname(each));
    }
  }

  /** The directories above are watched too, since they tell when this one is removed or made. */
  private watch(directory: string): void {
    if (this.directories.has(directory)) return;
    this.directories.add(directory);
    this.watch(dirname(directory));
    this.watchDirectory(directory);
  }
}
