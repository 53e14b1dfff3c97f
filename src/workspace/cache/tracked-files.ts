import type { FileSystem } from '../../source/file-system.js';
import { Files } from '../../source/files.js';
import type { SourceFile } from '../../source/source-file.js';
import type { Location } from '../../source/source.js';
import type { Documents } from '../documents.js';
import { ReadLog } from './read-log.js';

function trackedSystem(documents: Documents, log: ReadLog): FileSystem {
  return {
    stat: (path) => log.observe({ kind: 'exists', path }, () => documents.stat(path)),
    list: (path) => log.observe({ kind: 'listing', path }, () => documents.list(path)),
    read: (path) => log.observe({ kind: 'bytes', path }, () => documents.read(path)),
    realPath: (path) => documents.realPath(path),
  };
}

/** The files of one snapshot. They come from the workspace's documents, and each look at them goes to the log. */
export class TrackedFiles extends Files {
  constructor(
    cwd: string,
    private readonly documents: Documents,
    readonly log = new ReadLog(),
  ) {
    super(cwd, trackedSystem(documents, log), documents);
  }

  /** The version of a file's document. Throws SourceError if it cannot be read. */
  versionOf(path: string): number {
    return this.documents.open(path, () => this.read(path)).version;
  }

  override read(path: string, wantedAt?: Location): SourceFile {
    const absolute = this.resolve(path);
    return this.log.observe({ kind: 'text', path: absolute }, () => super.read(absolute, wantedAt));
  }

  override isFile(path: string): boolean {
    const absolute = this.resolve(path);
    return this.log.observe({ kind: 'exists', path: absolute }, () => super.isFile(absolute));
  }

  override findAbove(name: string, directory: string): string | undefined {
    return this.log.observe({ kind: 'above', path: directory, name }, () => super.findAbove(name, directory));
  }

  override need(path: string): void {
    this.log.observe({ kind: 'bytes', path }, () => super.need(path));
  }

  protected override load(path: string, wantedAt: Location | undefined): SourceFile {
    return this.documents.open(path, () => super.load(path, wantedAt)).source;
  }
}
