import { dirname, join } from 'node:path';
import type { Finding, Report } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { byCharacterCode, didYouMean } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import type { ParseOptions, SyntaxTree } from '../../syntax/parse.js';
import type { View } from '../../syntax/preprocessor.js';
import { type Environment, Scope, unitScope } from '../evaluation/scope.js';
import type { ModuleInterface } from '../netlist/module-interface.js';
import type { DesignFile } from './library-file.js';

/** Where a file looks for modules, packages and includes. All paths are absolute. */
export interface LibrarySearch {
  /** For a file named after the module; these come first. */
  readonly directories: readonly string[];
  readonly extensions: readonly string[];
  readonly files: readonly string[];
  /** The file's own directory, which comes after those, and before the other inputs of the run. */
  readonly ownDirectory: string;
  readonly includeDirectories: readonly string[];
  readonly defines: ReadonlyMap<string, string>;
}

/** What the library needs from the run. */
export interface FileCatalog {
  /** The file at a path that exists. An input of the run, or the source that it is built from, stands for it. */
  at(path: string): DesignFile;
  /** The inputs of the run that define a name. */
  inputsWith(name: string): readonly DesignFile[];
  inputNames(): Iterable<string>;
  /** The input of the run that will be written to this path. */
  builderOf(path: string): DesignFile | undefined;
  noteUse(user: DesignFile, used: DesignFile): void;
}

const templateExtensions = ['.vp', '.vpp', '.svpp'];

/** The modules that one run can reach. Files with the same search share what has been found. */
export class Library {
  private readonly resolvers = new Map<string, Resolver>();
  private readonly listings = new Map<string, Map<string, string>>();

  constructor(
    readonly files: Files,
    readonly homes: FileCatalog,
    readonly report: Report,
  ) {}

  resolver(search: LibrarySearch, view: View): Resolver {
    const key = JSON.stringify([view, search, [...search.defines]]);
    let resolver = this.resolvers.get(key);
    if (!resolver) this.resolvers.set(key, (resolver = new Resolver(this, search, view)));
    return resolver;
  }

  /** The names in a directory, by the same with the extension in lower case. */
  listing(directory: string): ReadonlyMap<string, string> {
    let listing = this.listings.get(directory);
    if (!listing) {
      const names = this.files.system.list(directory).sort(byCharacterCode);
      listing = new Map(names.map((name) => [name.replace(/\.\w+$/, (extension) => extension.toLowerCase()), name]));
      this.listings.set(directory, listing);
    }
    return listing;
  }
}

/** Finds definitions for the files that have one search and one view. */
export class Resolver {
  readonly parseOptions: ParseOptions;
  private readonly located = new Map<string, readonly DesignFile[]>();
  private readonly interfaces = new Map<DesignFile, Map<string, ModuleInterface | undefined>>();

  constructor(
    private readonly library: Library,
    readonly search: LibrarySearch,
    readonly view: View,
  ) {
    const { defines, includeDirectories, directories: libraryDirectories } = search;
    this.parseOptions = { view, files: library.files, defines, includeDirectories, libraryDirectories };
  }

  /** The file that defines a name for `asker`, which comes first itself. */
  locate(name: string, asker: DesignFile, wantedAt?: Location): DesignFile | undefined {
    if (asker.has(name)) return asker;
    const named = asker.fileNamedFor?.(name);
    if (named) return named;
    let homes = this.located.get(name);
    if (!homes) {
      const home = this.searchLibraries(name[0] === '\\' ? name.slice(1) : name, name);
      homes = home ? [home] : this.library.homes.inputsWith(name);
      this.located.set(name, homes);
    }
    if (homes.length > 1 && wantedAt) this.reportAmbiguity(name, homes, wantedAt);
    if (homes[0]) this.library.homes.noteUse(asker, homes[0]);
    return homes[0];
  }

  find(name: string, asker: DesignFile, wantedAt?: Location): ModuleInterface | undefined {
    const home = this.locate(name, asker, wantedAt);
    return home && this.interfaceIn(home, name);
  }

  interfaceIn(home: DesignFile, name: string): ModuleInterface | undefined {
    let known = this.interfaces.get(home);
    if (!known) this.interfaces.set(home, (known = new Map()));
    const found = known.get(name) ?? home.interfaceOf(name, this);
    if (home.isFinal(name)) known.set(name, found);
    return found;
  }

  /** What the definitions of a parsed text can see. Packages are found as modules are. */
  environmentOf(tree: SyntaxTree, home: DesignFile): Environment {
    const packages = new Map<string, Scope | undefined>();
    const environment: Environment = {
      tree,
      scope: undefined,
      findPackage: (name) => {
        if (!packages.has(name)) {
          const own = tree.definitions.find(
            (definition) => definition.name === name && definition.keyword === 'package',
          );
          packages.set(
            name,
            own ? new Scope(environment, own.items, unitScope(environment)) : this.findPackage(name, home),
          );
        }
        return packages.get(name);
      },
    };
    return environment;
  }

  private findPackage(name: string, asker: DesignFile): Scope | undefined {
    const beside = (): DesignFile | undefined => this.searchDirectory(dirname(asker.path), name, name);
    const home = this.locate(name, asker) ?? beside();
    if (home) this.library.homes.noteUse(asker, home);
    const found = home && this.interfaceIn(home, name);
    return found?.definition.keyword === 'package' ? found.scope() : undefined;
  }

  private searchLibraries(stem: string, name: string): DesignFile | undefined {
    const { directories, files, ownDirectory } = this.search;
    for (const directory of directories) {
      const home = this.searchDirectory(directory, stem, name);
      if (home) return home;
    }
    for (const path of files) {
      const home = this.library.homes.at(path);
      if (home.has(name)) return home;
    }
    return this.searchDirectory(ownDirectory, stem, name);
  }

  private searchDirectory(directory: string, stem: string, name: string): DesignFile | undefined {
    const { library } = this;
    const listing = library.listing(directory);
    for (const extension of [...this.search.extensions, ...templateExtensions]) {
      const entry = listing.get(stem + extension.toLowerCase());
      const path = join(directory, entry ?? stem + extension);
      const home =
        library.homes.builderOf(path) ??
        (entry !== undefined && library.files.isListedFile(directory, entry) ? library.homes.at(path) : undefined);
      if (home?.has(name)) return home;
    }
    return undefined;
  }

  private reportAmbiguity(name: string, homes: readonly DesignFile[], location: Location): void {
    const paths = homes.map(({ path }) => this.library.files.display(path));
    const message = `module \`${name}\` is defined in ${paths.join(' and ')}; using ${paths[0]}`;
    const notes = [{ message: 'a library directory (-y, or verilog-library-directories) would decide' }];
    this.library.report({ code: 'duplicate-module', location, message, notes });
  }

  /** Says that a module was not found, and where it was looked for. */
  notFound(name: string, location: Location): Finding {
    const { directories, files, ownDirectory } = this.search;
    const { library } = this;
    const folders = [...new Set([...directories, ownDirectory])];
    const places = [
      ...folders.map((folder) => `${library.files.display(folder)}/`),
      ...files.map((file) => library.files.display(file)),
    ];
    const stems = folders.flatMap((folder) =>
      [...library.listing(folder).keys()].flatMap((entry) => /^(.*)\.s?vp*$/.exec(entry)?.[1] ?? []),
    );
    const shown = places.length > 8 ? [...places.slice(0, 8), `${places.length - 8} more`] : places;
    const searched = `searched ${shown.join(', ')} and the inputs${didYouMean(name, [...stems, ...library.homes.inputNames()])}`;
    return {
      code: 'unknown-module',
      location,
      message: `cannot find module \`${name}\``,
      notes: [{ message: searched }],
    };
  }
}
