import { type DesignFile, LibraryFile } from '../design/library/library-file.js';
import { FlagReader, type SearchPaths } from '../design/library/library-flags.js';
import { type FileCatalog, Library, type Resolver } from '../design/library/library.js';
import type { Notation } from '../dialects/notation.js';
import { notationFactories } from '../dialects/notations.js';
import type { LintHints } from '../lint/hints.js';
import type { ExecPolicy } from '../script/permission.js';
import type { Scripts } from '../script/scripts.js';
import { SourceError } from '../source/diagnostics.js';
import type { Files } from '../source/files.js';
import { defaultExecSeconds } from '../source/limits.js';
import { byCharacterCode } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import type { View } from '../syntax/preprocessor.js';
import type { Span } from '../syntax/tree.js';
import { placeInConfig } from './config/config.js';
import { findingFrom, type Findings } from './findings.js';
import { type Input, InputFinder, sourceOf } from './inputs.js';
import { diskStore, type Store } from './output/store.js';
import { builtPath, templateKind } from './paths.js';
import type { RunOptions } from './run-options.js';
import { Scheduler } from './scheduler.js';
import { checkSetting } from './settings.js';
import { Unit } from './unit.js';

const usualExtensions = ['.v', '.sv'];

/** The files of one run: its inputs, and the libraries that they reach. */
export class Project implements FileCatalog {
  /** The files whose results are wanted. Under `-r` this grows as the hierarchy is walked. */
  readonly units = new Set<Unit>();
  readonly settings: ReadonlyMap<string, string>;
  readonly notations: readonly Notation[];
  readonly scheduler = new Scheduler(
    (unit) => this.options.recursive && !this.finder.isIgnored(unit.path) && this.want(unit),
  );

  readonly store: Store;
  readonly finder: InputFinder;
  /** For each file that defines modules or packages, the files that have asked for them. */
  readonly users = new Map<string, Set<string>>();

  private readonly library: Library;
  private readonly resting: readonly Input[];
  private bystanders: Map<string, DesignFile[]> | undefined;
  private readonly places: SearchPaths;
  private readonly inputs: readonly Unit[];
  /** By real path. */
  private readonly homes = new Map<string, DesignFile>();
  private readonly builders = new Map<string, Unit>();
  private index: Map<string, Unit[]> | undefined;

  constructor(
    readonly options: RunOptions,
    readonly files: Files,
    readonly findings: Findings,
    scripts: Scripts,
  ) {
    this.store = options.store ?? diskStore;
    this.library = new Library(files, this, findings.report);
    this.settings = new Map(Object.entries(options.settings ?? {}));
    this.notations = this.createNotations(scripts);
    for (const [name, value] of this.settings)
      checkSetting(name, value, placeInConfig(options.projectConfig, name), this.notations);
    findings.waivers.readDirectives = (source) => this.lintHints(source);
    const resolveAll = (paths: readonly string[] = []): string[] => paths.map((path) => files.resolve(path));
    this.places = {
      directories: resolveAll(options.libraryDirectories),
      files: resolveAll(options.libraryFiles),
      extensions: [...(options.libraryExtensions ?? [])],
      includeDirectories: resolveAll(options.includeDirectories),
      defines: new Map(),
    };
    const lists = new FlagReader(files, this.places, files.cwd);
    for (const { flag, path } of options.fileLists ?? []) lists.readList(files.resolve(path), flag);
    for (const [name, value] of Object.entries(options.defines ?? {})) this.places.defines.set(name, value);
    const missing = [...lists.sources, ...this.places.files.map((text) => ({ text, location: undefined }))].find(
      ({ text }) => !files.isFile(sourceOf(text, options, files)),
    );
    if (missing)
      throw new SourceError('file', missing.location, `cannot read ${files.display(missing.text)}: no such file`);
    this.finder = new InputFinder(options, files);
    const all = this.finder.inputs(lists.sources.map(({ text }) => text));
    const isWanted = ({ path }: Input): boolean => options.only?.has(path) ?? true;
    this.resting = all.filter((input) => !isWanted(input));
    this.inputs = all.filter(isWanted).flatMap((input) => this.addInput(input) ?? []);
  }

  private createNotations(scripts: Scripts): Notation[] {
    const { files, options, settings } = this;
    return notationFactories.map((create) =>
      create({
        files,
        scripts,
        settings,
        templateDefines: new Map(Object.entries(options.templateDefines ?? {})),
        templateIncludeDirectories: options.templateIncludeDirectories ?? [],
        preprocessor: options.preprocessor ?? 'standard',
        asVerilogpp: options.asVerilogpp ?? false,
      }),
    );
  }

  private want(unit: Unit): void {
    this.units.add(unit);
    unit.require();
  }

  private addInput(input: Input): Unit | undefined {
    try {
      const unit = new Unit(this, input, this.files.read(input.path), this.options.action ?? 'expand');
      this.want(unit);
      this.homes.set(this.files.realPath(input.path), unit);
      if (unit.template) this.builders.set(builtPath(input.path), unit).set(unit.outputPath, unit);
      return unit;
    } catch (error) {
      this.findings.report(findingFrom(error, undefined, this.options.debug));
      return undefined;
    }
  }

  hiddenSpans(source: Source): Span[] {
    return this.notations.flatMap((notation) => notation.hiddenSpans?.(source) ?? []);
  }

  lintHints(source: Source): LintHints[] {
    return this.notations.flatMap((notation) => notation.lintHints?.(source) ?? []);
  }

  policyFor(isNamedTemplate: boolean): ExecPolicy {
    const { allowExec, execSeconds = defaultExecSeconds } = this.options;
    const permission =
      allowExec === false
        ? 'forbidden'
        : allowExec || isNamedTemplate || this.options.asVerilogpp
          ? 'granted'
          : 'needs-flag';
    return { permission, seconds: execSeconds, cwd: this.files.cwd };
  }

  /** A file's own places come before those of the command line, whose defines win. */
  resolverFor(own: SearchPaths, ownDirectory: string, view: View): Resolver {
    const joined = (key: Exclude<keyof SearchPaths, 'defines'>): string[] => [...own[key], ...this.places[key]];
    const search = {
      directories: joined('directories'),
      files: joined('files'),
      extensions: [...new Set([...joined('extensions'), ...usualExtensions])],
      includeDirectories: joined('includeDirectories'),
      defines: new Map([...own.defines, ...this.places.defines]),
      ownDirectory,
    };
    return this.library.resolver(search, view);
  }

  /** The file that a directive names by its path; the template that builds it, if the run has that or it is missing. */
  fileAt(path: string, wantedAt: Location): DesignFile {
    return this.builderOf(path) ?? this.at(this.readablePath(path) ?? path, wantedAt);
  }

  /** The file itself, or else a template beside it that builds it. */
  readablePath(path: string): string | undefined {
    return [path, ...[`${path}p`, `${path}pp`].filter(templateKind)].find((name) => this.files.isFile(name));
  }

  at(wanted: string, wantedAt?: Location): DesignFile {
    const { files, options } = this;
    const path = options.recursive ? sourceOf(wanted, options, files) : wanted;
    const key = files.realPath(path);
    const home = this.builderOf(path) ?? this.homes.get(key) ?? this.openLibrary(path, wanted, wantedAt);
    if (!this.homes.has(key)) this.homes.set(key, home);
    return home;
  }

  private openLibrary(path: string, askedAs: string, wantedAt: Location | undefined): DesignFile {
    const { recursive, action = 'expand', outDir, libraryCache } = this.options;
    const known = libraryCache?.get(path);
    if (known) return known;
    const file = this.files.read(path, wantedAt);
    if (!templateKind(path) && (!recursive || this.finder.isIgnored(path))) {
      const library = new LibraryFile(file);
      libraryCache?.set(path, library);
      return library;
    }
    // A template that a named template needs is part of the same program.
    const isNamed = this.inputs.some(({ template, input }) => template && input.isNamed);
    const built = builtPath(path);
    const output = outDir === undefined ? built : this.files.resolve(outDir, built.replace(/^.*[\\/]/, ''));
    return new Unit(this, { path, output, isNamed, askedAs }, file, recursive ? action : 'expand');
  }

  builderOf(path: string): DesignFile | undefined {
    return this.builders.get(path);
  }

  inputsWith(name: string): readonly DesignFile[] {
    return this.inputIndex().get(name) ?? this.bystandersWith(name);
  }

  /** The project's other files, so that a run on a few of them finds what a run on all would. */
  private bystandersWith(name: string): readonly DesignFile[] {
    if (!this.bystanders) {
      const others = [...this.resting, ...(this.options.inputs.length > 0 ? this.finder.configured() : [])];
      const index = (this.bystanders = new Map<string, DesignFile[]>());
      const paths = [...new Set(others.map(({ path }) => path))].sort(byCharacterCode);
      for (const home of paths.filter((path) => !this.finder.isIgnored(path)).map((path) => this.at(path))) {
        for (const each of home.names()) index.set(each, [...(index.get(each) ?? []), home]);
      }
    }
    return this.bystanders.get(name) ?? [];
  }

  noteUse(user: DesignFile, used: DesignFile): void {
    this.users.set(used.path, (this.users.get(used.path) ?? new Set<string>()).add(user.path));
  }

  inputNames(): Iterable<string> {
    return this.inputIndex().keys();
  }

  private inputIndex(): Map<string, Unit[]> {
    if (this.index) return this.index;
    const index = new Map<string, Unit[]>();
    // By path, so that the order of the arguments decides nothing.
    for (const unit of this.inputs.toSorted((a, b) => byCharacterCode(a.path, b.path))) {
      if (this.builders.has(unit.path)) continue;
      for (const name of unit.names()) index.set(name, [...(index.get(name) ?? []), unit]);
    }
    if (!this.inputs.some(({ isPreparing }) => isPreparing)) this.index = index;
    return index;
  }
}
