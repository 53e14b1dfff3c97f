import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { messageOf, SourceError } from './diagnostics.js';
import type { FileSystem } from './file-system.js';
import { checkLimit } from './limits.js';
import { isWindows, LetterCase, pathIn, withSlashes } from './path-names.js';
import { SourceFile } from './source-file.js';
import { type Location, Source } from './source.js';

/** The files of one run, each read once. A relative path starts at the working directory. */
export class Files {
  readonly cwd: string;
  private readonly letterCase: LetterCase | undefined;

  /** `speller` is asked for the letter case of names. No result depends on the other names that it lists. */
  constructor(
    cwd: string,
    readonly system: FileSystem,
    speller = system,
  ) {
    this.letterCase = isWindows ? new LetterCase(speller) : undefined;
    this.cwd = this.letterCase?.asOnDisk(cwd) ?? cwd;
  }

  private readonly cache = new Map<string, SourceFile>();
  private readonly stats = new Map<string, ReturnType<FileSystem['stat']>>();
  private readonly realPaths = new Map<string, string>();
  private readonly resolved = new Set<string>();
  private readonly joined = new Map<string, string>();
  private readonly shown = new Map<string, string>();
  private readonly nearest = new Map<string, string | undefined>();
  /** The absolute paths that were read: what the run's results depend on. */
  readonly pathsRead = new Set<string>();

  /** The absolute paths that results depend on though the run did not read them: `@depend`, and what code requires. */
  readonly pathsNeeded = new Set<string>();

  /** Records that the results depend on a file that the run does not read. */
  need(path: string): void {
    this.pathsNeeded.add(path);
  }

  /** Makes a text stand for a file, as standard input does. */
  provide(file: SourceFile): void {
    this.cache.set(file.path, file);
  }

  /** The absolute path. On Windows, all spellings of one path give the same text. */
  resolve(...parts: string[]): string {
    // Most calls are for a path that this method gave before.
    if (parts.length === 1 && this.resolved.has(parts[0] ?? '')) return parts[0] ?? '';
    const given = resolve(this.cwd, ...parts);
    const path = this.letterCase?.asOnDisk(given) ?? given;
    this.resolved.add(path);
    return path;
  }

  /** A path as messages show it: with slashes, and relative unless it lies far from the working directory. */
  display(path: string): string {
    let shown = this.shown.get(path);
    if (shown === undefined) {
      const short = withSlashes(relative(this.cwd, this.resolve(path))) || '.';
      shown = isAbsolute(short) || short.split('../').length > 3 ? withSlashes(path) : short;
      this.shown.set(path, shown);
    }
    return shown;
  }

  isFile(path: string): boolean {
    const absolute = this.resolve(path);
    return this.cache.has(absolute) || this.stat(absolute)?.isDirectory === false;
  }

  /** What a name from a directory listing is. It also notes the real path, which saves system calls later. */
  statListed(directory: string, name: string): ReturnType<FileSystem['stat']> {
    const path = pathIn(directory, name);
    const stats = this.stat(path);
    if (stats && !stats.isLink) this.realPaths.set(path, pathIn(this.realPath(directory), name));
    return stats;
  }

  /** `isFile` for a name from a directory listing. */
  isListedFile(directory: string, name: string): boolean {
    return this.statListed(directory, name)?.isDirectory === false || this.cache.has(pathIn(directory, name));
  }

  /** A missing file is looked for again each time, because a template's code may have written it meanwhile. */
  private stat(path: string): ReturnType<FileSystem['stat']> {
    const stats = this.stats.get(path) ?? this.system.stat(path);
    this.stats.set(path, stats);
    return stats;
  }

  realPath(path: string): string {
    const real = this.realPaths.get(path) ?? this.system.realPath(path);
    this.realPaths.set(path, real);
    return real;
  }

  /** The absolute path of a file in the first of the directories that has it. */
  find(name: string, directories: readonly string[]): string | undefined {
    for (const directory of directories) {
      const key = `${directory}\0${name}`;
      const path = this.joined.get(key) ?? this.resolve(directory, name);
      this.joined.set(key, path);
      if (this.isFile(path)) return path;
    }
    return undefined;
  }

  /** The absolute path of the nearest file of this name in a directory or above it. */
  findAbove(name: string, directory: string): string | undefined {
    const path = join(directory, name);
    if (!this.nearest.has(path)) {
      const parent = dirname(directory);
      this.nearest.set(
        path,
        this.isFile(path) ? path : parent === directory ? undefined : this.findAbove(name, parent),
      );
    }
    return this.nearest.get(path);
  }

  /** Reads a file, or fails with an error at `wantedAt`. */
  read(path: string, wantedAt?: Location): SourceFile {
    const absolute = this.resolve(path);
    let file = this.cache.get(absolute);
    if (!file) {
      file = this.load(absolute, wantedAt);
      this.cache.set(absolute, file);
    }
    this.pathsRead.add(absolute);
    return file;
  }

  protected load(path: string, wantedAt: Location | undefined): SourceFile {
    return SourceFile.fromBytes(path, this.readBytes(path, wantedAt));
  }

  private readBytes(path: string, wantedAt: Location | undefined): Buffer {
    const top = new Source(path, '').at(0);
    const refusal = (cause: string): SourceError =>
      new SourceError('file', wantedAt ?? top, `cannot read ${this.display(path)}: ${cause}`);
    const stats = this.stat(path);
    if (!stats || stats.isDirectory) throw refusal(stats ? 'it is a directory' : 'no such file');
    checkLimit('fileSize', stats.size, top);
    try {
      return this.system.read(path);
    } catch (error) {
      throw refusal(systemCause(error));
    }
  }
}

/** The cause in one of Node's file errors, without its code and path. */
export function systemCause(error: unknown): string {
  return messageOf(error).replace(/^E[A-Z]+: ([^,]+),.*/s, '$1');
}
