import { dirname } from 'node:path';
import type { Finding, Report } from '../../source/diagnostics.js';
import { pathIn } from '../../source/path-names.js';
import { didYouMean } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';
import type { ParseOptions, SyntaxTree } from '../../syntax/parse.js';
import type { View } from '../../syntax/preprocessing/preprocessor.js';
import { type Environment, Scope, unitScope } from '../evaluation/scope.js';
import type { ModuleInterface } from '../netlist/module-interface.js';
import type { DesignFile } from './library-file.js';
import type { SearchPaths } from './library-flags.js';
import type { Library, LibraryServices, Lookup } from './library.js';
import { nearestTo } from './nearest.js';
import type { Reading } from './tree-cache.js';

/** All that makes one file see the library differently from another. It is plain data. */
export interface Viewpoint {
  /** The search paths that the file sets itself, as with `verilog-library-directories`. */
  readonly ownPaths: SearchPaths;
  readonly directory: string;
  readonly view: View;
  /** The same for equal viewpoints. */
  readonly key: string;
}

export function viewpointOf(ownPaths: SearchPaths, directory: string, view: View): Viewpoint {
  const { directories, files, extensions, includeDirectories, defines } = ownPaths;
  const count = directories.length + files.length + extensions.length + includeDirectories.length + defines.size;
  const key = `${view} ${directory}${count > 0 ? `\0${JSON.stringify([ownPaths, [...defines]])}` : ''}`;
  return { ownPaths, directory, view, key };
}

/** The files that define a name at the first step of the search that finds any. */
interface Candidates {
  readonly files: readonly DesignFile[];
  /** They are inputs outside the file lists. If there are several, the user gets a warning. */
  readonly areInputs?: true;
}

/** The definition of a module, as one file finds it. */
export interface Child {
  readonly file: DesignFile | undefined;
  /** Several files define it and lie equally near, so `file` is only a guess. */
  readonly isAmbiguous: boolean;
  /** What an instance may be judged against. It is undefined if the module is missing or ambiguous. */
  readonly target: ModuleInterface | undefined;
  /** Present if several inputs define it. It gives an instance the warning of that. */
  readonly warnAt: ((instance: Location) => void) | undefined;
}

const usualExtensions = ['.v', '.sv'];
const templateExtensions = ['.vp', '.vpp', '.svpp'];
const mostPlacesShown = 8;

/** Finds and parses definitions for the files that have one viewpoint. docs/command-line.md gives the order. */
export class Resolver {
  /** The file's own search paths, and then those of the run. */
  readonly search: SearchPaths;
  /** For a text that stands alone. A file of the design needs `parseOptionsFor`. */
  readonly parseOptions: ParseOptions;
  /** The written view follows Emacs, which reads each file alone. */
  readonly seesCompilationUnit: boolean;
  private readonly extensions: readonly string[];
  private readonly readingKey: string;
  private readonly services: LibraryServices;
  private readonly candidates = new Map<string, Candidates>();
  private readonly interfaces = new Map<DesignFile, Map<string, ModuleInterface | undefined>>();

  constructor(
    private readonly library: Library,
    readonly viewpoint: Viewpoint,
  ) {
    const { files, paths, inheritance } = (this.services = library.services);
    const { ownPaths: own, view } = viewpoint;
    const joined = (key: Exclude<keyof SearchPaths, 'defines'>): string[] =>
      own[key].length > 0 ? [...own[key], ...paths[key]] : paths[key];
    this.search = {
      directories: joined('directories'),
      files: joined('files'),
      extensions: [...new Set([...joined('extensions'), ...usualExtensions])],
      includeDirectories: joined('includeDirectories'),
      defines: new Map([...own.defines, ...paths.defines]),
    };
    this.extensions = [...this.search.extensions, ...templateExtensions];
    const { defines, includeDirectories, directories: libraryDirectories } = this.search;
    this.parseOptions = { view, files, defines, includeDirectories, libraryDirectories };
    const ownSettings = [own.includeDirectories, own.directories, [...own.defines]];
    this.readingKey = JSON.stringify([view, ownSettings]);
    this.seesCompilationUnit = view === 'compiled' && inheritance.hasUnit;
  }

  get view(): View {
    return this.viewpoint.view;
  }

  /** The options for the text of a file, with the macros that it inherits from other files. */
  parseOptionsFor({ path, text }: Source): ParseOptions {
    if (this.view !== 'compiled' || !text.includes('`')) return this.parseOptions;
    const { macrosAtStart: inherited, findMacro } = this.services.inheritance.macrosFor(path);
    const own = Array.from(this.viewpoint.ownPaths.defines, ([name, body]) => [name, { body }] as const);
    const macrosAtStart = inherited && own.length > 0 ? new Map([...own, ...inherited]) : inherited;
    return { macrosAtStart, findMacro, ...this.parseOptions };
  }

  readingOf(source: Source): Reading {
    return { options: this.parseOptionsFor(source), key: this.readingKey };
  }

  /** Parses the definitions of one name in a text, and what stands outside all definitions. */
  parseDefinition(source: Source, name: string, extent: 'outside' | 'body'): SyntaxTree {
    const { tracker, trees } = this.services;
    const part = trees.partFor(source, name, this.view);
    return tracker.remember(`${extent} ${part} ${this.viewpoint.key}`, source, () =>
      trees[extent](source, part, this.readingOf(source)),
    );
  }

  /** The file that defines a name for `asker`. With `wantedAt`, a name that several inputs define gets a warning. */
  locate(name: string, asker: DesignFile, wantedAt?: Location, report?: Report): DesignFile | undefined {
    const { files, areInputs } = this.filesDefining(name, asker);
    const [found] = nearestTo(asker.path, files);
    if (found && wantedAt && areInputs && files.length > 1)
      (report ?? this.services.report)(this.duplicateFinding(name, files, found, wantedAt));
    return found;
  }

  /** What the lint knows of the module that an instance in the file `asker` names. */
  childOf(asker: DesignFile, name: string): Child {
    const { files, areInputs } = this.filesDefining(name, asker);
    const nearest = nearestTo(asker.path, files);
    const [file] = nearest;
    const isAmbiguous = nearest.length > 1;
    const target = file && !isAmbiguous ? this.interfaceIn(file, name, asker) : undefined;
    if (!file || !areInputs || files.length < 2) return { file, isAmbiguous, target, warnAt: undefined };
    const warnAt = (at: Location): void => this.services.report(this.duplicateFinding(name, files, file, at));
    return { file, isAmbiguous, target, warnAt };
  }

  /** A definition in the asker's own file, or in a file that it names, hides all others. */
  private filesDefining(name: string, asker: DesignFile): Candidates {
    const own = asker.has(name) ? asker : asker.fileNamedFor?.(name);
    return own ? { files: [own] } : this.observe('module', asker, name, () => this.candidatesFor(name));
  }

  interfaceIn(file: DesignFile, name: string, asker?: DesignFile): ModuleInterface | undefined {
    const lookup: Lookup = { kind: 'summary', viewpoint: this.viewpoint, path: file.path, name };
    const read = (): ModuleInterface | undefined => {
      let known = this.interfaces.get(file);
      if (!known) this.interfaces.set(file, (known = new Map()));
      const found = known.get(name) ?? file.interfaceOf(name, this);
      if (file.isFinal(name)) known.set(name, found);
      return found;
    };
    return this.services.tracker.observe(lookup, read, asker?.path);
  }

  /** What the definitions of a parsed file can see. `findPackage` serves for the packages of other files. */
  environmentOf(
    tree: SyntaxTree,
    file: DesignFile,
    findPackage = (name: string): Scope | undefined => this.findPackage(name, file),
  ): Environment {
    const packages = new Map<string, Scope | undefined>();
    const environment: Environment = {
      tree,
      outer: this.seesCompilationUnit ? this.services.inheritance.scopeBefore(file.path) : undefined,
      scope: undefined,
      findPackage: (name) => {
        if (!packages.has(name)) {
          const own = tree.definitions.find((each) => each.name === name && each.keyword === 'package');
          packages.set(name, own ? new Scope(environment, own.items, unitScope(environment)) : findPackage(name));
        }
        return packages.get(name);
      },
    };
    return environment;
  }

  findPackage(name: string, asker: DesignFile): Scope | undefined {
    const file = this.observe('package', asker, name, () => this.locatePackage(name, asker));
    const found = file && this.interfaceIn(file, name, asker);
    return found?.definition.keyword === 'package' ? found.scope() : undefined;
  }

  /** A package is found as a module is, or else beside the file that uses it. */
  locatePackage(name: string, asker: DesignFile): DesignFile | undefined {
    return this.locate(name, asker) ?? this.searchDirectories([dirname(asker.path)], name);
  }

  candidatesFor(name: string): Candidates {
    let found = this.candidates.get(name);
    if (!found) this.candidates.set(name, (found = this.searchEverywhere(name)));
    return found;
  }

  private observe<Value>(kind: Lookup['kind'], { path }: DesignFile, name: string, compute: () => Value): Value {
    return this.services.tracker.observe({ kind, viewpoint: this.viewpoint, path, name }, compute, path);
  }

  private searchEverywhere(name: string): Candidates {
    const { catalog, paths } = this.services;
    const { ownPaths, directory } = this.viewpoint;
    const inOwnDirectory = this.searchDirectories(ownPaths.directories, name);
    if (inOwnDirectory) return { files: [inOwnDirectory] };
    const listed = catalog.listedWith(name);
    if (listed.length > 0) {
      const inOwnFile = this.searchFiles(ownPaths.files, name);
      return { files: inOwnFile ? [inOwnFile] : listed };
    }
    const found =
      this.searchDirectories(paths.directories, name) ??
      this.searchFiles(this.search.files, name) ??
      this.searchDirectories([directory], name);
    return found ? { files: [found] } : { files: catalog.inputsWith(name), areInputs: true };
  }

  private searchFiles(paths: readonly string[], name: string): DesignFile | undefined {
    const { catalog } = this.services;
    const path = paths.find((each) => catalog.at(each).has(name));
    return path === undefined ? undefined : catalog.at(path);
  }

  /** Looks for a file that is named after the definition. */
  private searchDirectories(directories: readonly string[], name: string): DesignFile | undefined {
    const { catalog, files } = this.services;
    const stem = name[0] === '\\' ? name.slice(1) : name;
    for (const directory of directories) {
      const listing = this.library.listing(directory);
      for (const extension of this.extensions) {
        const entry = listing.get(stem + extension.toLowerCase());
        if (entry === undefined && !catalog.hasTemplates) continue;
        const path = pathIn(directory, entry ?? stem + extension);
        const file =
          catalog.builderOf(path) ??
          (entry !== undefined && files.isListedFile(directory, entry) ? catalog.at(path) : undefined);
        if (file?.has(name)) return file;
      }
    }
    return undefined;
  }

  private duplicateFinding(name: string, files: readonly DesignFile[], used: DesignFile, location: Location): Finding {
    const shown = ({ path }: DesignFile): string => this.services.files.display(path);
    const message = `module \`${name}\` is defined in ${files.map(shown).join(' and ')}; using ${shown(used)}`;
    const notes = [{ message: 'a library directory (-y, or verilog-library-directories) would decide' }];
    return { code: 'duplicate-module', location, message, notes };
  }

  /** Says that a module was not found, and where it was looked for. */
  notFound(name: string, location: Location): Finding {
    const lookup: Lookup = { kind: 'suggestion', viewpoint: this.viewpoint, path: '', name };
    const notes = [{ message: this.services.tracker.observe(lookup, () => this.describeSearch(name)) }];
    return { code: 'unknown-module', location, message: `cannot find module \`${name}\``, notes };
  }

  /** Where a missing module was looked for, with a name that may have been meant. */
  describeSearch(name: string): string {
    const { files, catalog } = this.services;
    const folders = [...new Set([...this.search.directories, this.viewpoint.directory])];
    const places = [...folders, ...this.search.files];
    const shown = places
      .slice(0, mostPlacesShown)
      .map((place, index) => files.display(place) + (index < folders.length ? '/' : ''));
    if (places.length > mostPlacesShown) shown.push(`${places.length - mostPlacesShown} more`);
    const stems = folders.flatMap((folder) =>
      [...this.library.listing(folder).keys()].flatMap((entry) => /^(.*)\.s?vp*$/.exec(entry)?.[1] ?? []),
    );
    return `searched ${shown.join(', ')} and the inputs${didYouMean(name, [...stems, ...catalog.inputNames()])}`;
  }
}
