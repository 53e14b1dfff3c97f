import type { Report } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { byCharacterCode } from '../../source/search.js';
import type { Source } from '../../source/source.js';
import type { MacroSources } from '../../syntax/preprocessing/macro-table.js';
import type { Scope } from '../evaluation/scope.js';
import type { DesignFile } from './library-file.js';
import type { SearchPaths } from './library-flags.js';
import { Resolver, type Viewpoint } from './resolver.js';
import type { TreeCache } from './tree-cache.js';

/** The files of a design. All paths are absolute. */
export interface FileCatalog {
  /** The file at a path that exists, or the template that builds it. */
  at(path: string): DesignFile;
  /** The input that is a template and will be written to this path. */
  builderOf(path: string): DesignFile | undefined;
  /** Whether `builderOf` has an answer for any path. */
  readonly hasTemplates: boolean;
  /** The sources of the file lists that define a name, in their order. */
  listedWith(name: string): readonly DesignFile[];
  /** The inputs that define a name, ordered by path. */
  inputsWith(name: string): readonly DesignFile[];
  inputNames(): Iterable<string>;
}

/** What a file inherits from other files when it is compiled. */
export interface Inheritance {
  /** Whether there is a file list, whose sources form one compilation unit. */
  readonly hasUnit: boolean;
  macrosFor(path: string): Omit<MacroSources, 'defines'>;
  /** What the files before it in the compilation unit declare and import outside their definitions. */
  scopeBefore(path: string): Scope | undefined;
}

/** A look-up by a resolver. `path` is that of the file that asks, or for a summary that of the file that answers. */
export interface Lookup {
  readonly kind: 'module' | 'package' | 'summary' | 'suggestion';
  readonly viewpoint: Viewpoint;
  readonly path: string;
  readonly name: string;
}

/** Lets a long-lived workspace learn what each result depends on, and keep parsed text between changes. */
export interface LookupTracker {
  observe<Value>(lookup: Lookup, compute: () => Value, askerPath?: string): Value;
  remember<Value>(key: string, source: Source, compute: () => Value): Value;
}

export interface LibraryServices {
  readonly files: Files;
  /** From the command line, the config file and the file lists. */
  readonly paths: SearchPaths;
  readonly catalog: FileCatalog;
  readonly inheritance: Inheritance;
  readonly tracker: LookupTracker;
  readonly trees: TreeCache;
  readonly report: Report;
}

/** The definitions that a design can reach. Files with the same viewpoint share a resolver, and what it has found. */
export class Library {
  private readonly resolvers = new Map<string, Resolver>();
  private readonly listings = new Map<string, Map<string, string>>();

  constructor(readonly services: LibraryServices) {}

  resolver(viewpoint: Viewpoint): Resolver {
    let resolver = this.resolvers.get(viewpoint.key);
    if (!resolver) this.resolvers.set(viewpoint.key, (resolver = new Resolver(this, viewpoint)));
    return resolver;
  }

  /** The names in a directory. Each key is the name with its extension in lower case, so that `a.v` finds `a.V`. */
  listing(directory: string): ReadonlyMap<string, string> {
    let listing = this.listings.get(directory);
    if (!listing) {
      const names = this.services.files.system.list(directory).sort(byCharacterCode);
      listing = new Map(names.map((name) => [name.replace(/\.\w+$/, (extension) => extension.toLowerCase()), name]));
      this.listings.set(directory, listing);
    }
    return listing;
  }
}
