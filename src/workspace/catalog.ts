import { basename } from 'node:path';
import { type DesignFile, LibraryFile } from '../design/library/library-file.js';
import type { FileCatalog } from '../design/library/library.js';
import { findingFrom } from '../source/failures.js';
import { pathKey } from '../source/path-names.js';
import { appended, byCharacterCode } from '../source/search.js';
import type { Location } from '../source/source.js';
import type { Input } from './design-setup.js';
import type { Design } from './design.js';
import { builtPath, templateKind } from './templates.js';
import { WorkspaceFile } from './workspace-file.js';

/** Which of some files define each name. It is built on first use, since that opens all of them. */
class NameIndex {
  private index: Map<string, DesignFile[]> | undefined;

  constructor(private readonly openFiles: () => readonly DesignFile[]) {}

  load(): ReadonlyMap<string, readonly DesignFile[]> {
    if (this.index) return this.index;
    const index = new Map<string, DesignFile[]>();
    const files = new Set(this.openFiles());
    for (const file of files) for (const name of file.names()) index.set(name, appended(index.get(name), file));
    // A template whose code is asking for a module does not know its own names yet.
    if (![...files].some((file) => file instanceof WorkspaceFile && file.expansion.stage === 'planning'))
      this.index = index;
    return index;
  }
}

/** Gives each file of a snapshot one object, whatever path leads to it. */
export class Catalog implements FileCatalog {
  readonly inputs: readonly WorkspaceFile[];
  /** The files whose results are wanted: the inputs, and under `-r` the files of the modules below them. */
  readonly targets = new Set<WorkspaceFile>();
  private readonly byRealPath = new Map<string, DesignFile>();
  private readonly byOutput = new Map<string, WorkspaceFile>();
  private inputPaths: ReadonlySet<string> | undefined;
  private readonly listedIndex = new NameIndex(() => this.design.setup.listed.map((path) => this.at(path)));
  private readonly inputIndex = new NameIndex(() => this.sortedInputs());
  private readonly otherIndex = new NameIndex(() => this.otherFiles());

  constructor(private readonly design: Design) {
    this.inputs = design.setup.inputs.flatMap((input) => this.addInput(input) ?? []);
  }

  private keyOf(path: string): string {
    return pathKey(this.design.files.realPath(path));
  }

  private addInput(input: Input): WorkspaceFile | undefined {
    const { files, options, report } = this.design;
    try {
      const file = new WorkspaceFile(this.design, input, files.read(input.path), options.action);
      this.targets.add(file);
      this.byRealPath.set(this.keyOf(input.path), file);
      if (file.template) this.byOutput.set(builtPath(input.path), file).set(file.outputPath, file);
      return file;
    } catch (error) {
      report(findingFrom(error, undefined, options.debug));
      return undefined;
    }
  }

  isInput(path: string): boolean {
    return (this.inputPaths ??= new Set(this.inputs.map((file) => file.path))).has(path);
  }

  /** The inputs by path, so that the order of the arguments decides nothing. A template stands for what it builds. */
  sortedInputs(): WorkspaceFile[] {
    return this.inputs.filter(({ path }) => !this.byOutput.has(path)).sort((a, b) => byCharacterCode(a.path, b.path));
  }

  /** The files of the project that the config file names beyond the inputs. */
  otherFiles(): DesignFile[] {
    return this.design.setup.otherPaths().map((path) => this.at(path));
  }

  /** Takes note that a module of this file is instantiated. */
  noteInstantiated(file: WorkspaceFile): void {
    const { options, setup } = this.design;
    if (options.recursive && !setup.isIgnored(file.path)) this.targets.add(file);
  }

  at(wanted: string, wantedAt?: Location): DesignFile {
    const { options, setup } = this.design;
    const path = options.recursive ? setup.sourceOf(wanted) : wanted;
    const key = this.keyOf(path);
    const file = this.builderOf(path) ?? this.byRealPath.get(key) ?? this.openLibrary(path, wanted, wantedAt);
    if (!this.byRealPath.has(key)) this.byRealPath.set(key, file);
    return file;
  }

  /** The file that a directive names by its path. A template stands for it if that is an input, or if it is missing. */
  named(path: string, wantedAt?: Location): DesignFile {
    return this.builderOf(path) ?? this.at(this.readablePath(path) ?? path, wantedAt);
  }

  /** The path itself if it is a file, or else that of a template beside it that builds it. */
  readablePath(path: string): string | undefined {
    return [path, ...[`${path}p`, `${path}pp`].filter(templateKind)].find((name) => this.design.files.isFile(name));
  }

  private openLibrary(path: string, askedAs: string, wantedAt: Location | undefined): DesignFile {
    const { files, options, setup } = this.design;
    const { recursive, action, outDir } = options;
    const source = files.read(path, wantedAt);
    if (!templateKind(path) && (!recursive || setup.isIgnored(path))) return new LibraryFile(source);
    // A template that a named template needs is part of the same program.
    const isNamed = this.inputs.some(({ template, input }) => template && input.isNamed);
    const built = builtPath(path);
    const output = outDir === undefined ? built : files.resolve(outDir, basename(built));
    return new WorkspaceFile(this.design, { path, output, isNamed, askedAs }, source, recursive ? action : 'expand');
  }

  builderOf(path: string): WorkspaceFile | undefined {
    return this.byOutput.get(path);
  }

  get hasTemplates(): boolean {
    return this.byOutput.size > 0;
  }

  listedWith(name: string): readonly DesignFile[] {
    return this.listedIndex.load().get(name) ?? [];
  }

  inputsWith(name: string): readonly DesignFile[] {
    return this.inputIndex.load().get(name) ?? this.otherIndex.load().get(name) ?? [];
  }

  inputNames(): Iterable<string> {
    return this.inputIndex.load().keys();
  }
}
