import { basename, dirname, sep } from 'node:path';
import type { FileSystem } from '../source/file-system.js';
import type { SourceFile } from '../source/source-file.js';

/** One state of a file, from the disk or from an editor. */
export interface Document {
  readonly path: string;
  /** No two documents of a workspace have the same version. */
  readonly version: number;
  readonly source: SourceFile;
}

/**
 * The files as a workspace sees them: the disk, with the unsaved text of an editor over it. A file is decoded once, and
 * stays the same document until `refresh`, `edit` or `revert` says otherwise. All paths are absolute.
 */
export class Documents implements FileSystem {
  private readonly documents = new Map<string, Document>();
  private readonly unsaved = new Map<string, Buffer>();
  private readonly realPaths = new Map<string, string>();
  private lastVersion = 0;

  constructor(private readonly disk: FileSystem) {}

  /** The document of a path. `load` reads it, unless that has been done. */
  open(path: string, load: () => SourceFile): Document {
    let document = this.documents.get(path);
    if (!document) this.documents.set(path, (document = { path, version: ++this.lastVersion, source: load() }));
    return document;
  }

  /** Lets an editor's text stand for a file, which need not exist. */
  edit(path: string, text: string): void {
    this.unsaved.set(path, Buffer.from(text));
    this.dropIfChanged(path);
  }

  /** Goes back to the file on the disk. */
  revert(path: string): void {
    this.unsaved.delete(path);
    this.dropIfChanged(path);
  }

  /** Takes note that these files, or anything in these directories, may have changed on the disk. */
  refresh(paths: readonly string[]): void {
    const given = new Set(paths);
    const prefixes = paths.filter((path) => !this.documents.has(path)).map((path) => path.replace(/[\\/]?$/, sep));
    const isGiven = (path: string): boolean => given.has(path) || prefixes.some((prefix) => path.startsWith(prefix));
    const suspects = [...this.documents.keys()].filter((path) => isGiven(path) || isGiven(this.realPath(path)));
    for (const path of suspects) this.dropIfChanged(path);
    for (const [path, real] of this.realPaths) if (isGiven(path) || isGiven(real)) this.realPaths.delete(path);
  }

  private dropIfChanged(path: string): void {
    const old = this.documents.get(path);
    if (old && !this.holds(path, old.source.toBytes())) this.documents.delete(path);
  }

  /** Whether a file has these bytes now. */
  holds(path: string, bytes: Uint8Array): boolean {
    try {
      return this.stat(path)?.size === bytes.length && this.read(path).equals(bytes);
    } catch {
      return false;
    }
  }

  stat(path: string): ReturnType<FileSystem['stat']> {
    const bytes = this.unsaved.get(path);
    return bytes ? { ...this.disk.stat(path), isDirectory: false, size: bytes.length } : this.disk.stat(path);
  }

  read(path: string): Buffer {
    return this.unsaved.get(path) ?? this.disk.read(path);
  }

  list(directory: string): string[] {
    const unsaved = [...this.unsaved.keys()].filter((path) => dirname(path) === directory);
    const names = this.disk.list(directory);
    return unsaved.length > 0 ? [...new Set([...names, ...unsaved.map((path) => basename(path))])] : names;
  }

  realPath(path: string): string {
    let real = this.realPaths.get(path);
    if (real === undefined) this.realPaths.set(path, (real = this.disk.realPath(path)));
    return real;
  }
}
