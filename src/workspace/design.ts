import { noSearchPaths } from '../design/library/library-flags.js';
import { Library } from '../design/library/library.js';
import { type Resolver, viewpointOf } from '../design/library/resolver.js';
import { TreeCache } from '../design/library/tree-cache.js';
import type { Notation } from '../dialects/notation.js';
import { notationFactories } from '../dialects/notations.js';
import type { LintHints } from '../lint/hints.js';
import type { Scripts } from '../script/scripts.js';
import type { Report } from '../source/diagnostics.js';
import type { Source } from '../source/source.js';
import { parse, type SyntaxTree } from '../syntax/parse.js';
import type { ReadLog } from './cache/read-log.js';
import type { ResultCache } from './cache/result-cache.js';
import type { TrackedFiles } from './cache/tracked-files.js';
import { Catalog } from './catalog.js';
import { FileInheritance } from './compilation/file-inheritance.js';
import type { DesignSetup, ExpansionOptions, Listeners } from './design-setup.js';
import { Scheduler } from './scheduler.js';

/** The services that all files of one snapshot share. */
export class Design {
  readonly options: ExpansionOptions;
  readonly log: ReadLog;
  readonly settings: ReadonlyMap<string, string>;
  readonly notations: readonly Notation[];
  readonly catalog: Catalog;
  readonly inheritance: FileInheritance;
  readonly library: Library;
  readonly scheduler: Scheduler;

  constructor(
    readonly setup: DesignSetup,
    readonly files: TrackedFiles,
    scripts: Scripts,
    /** Absent in a single run, which has no later use for its results. */
    readonly cache: ResultCache | undefined,
    readonly listeners: Listeners,
    readonly report: Report,
  ) {
    const { options, paths } = setup;
    const { log } = files;
    this.options = options;
    this.log = log;
    const settings = (this.settings = new Map(Object.entries(options.settings)));
    const { templateIncludeDirectories, preprocessor, asVerilogpp } = options;
    const templateDefines = new Map(Object.entries(options.templateDefines));
    const context = {
      files,
      scripts,
      settings,
      templateDefines,
      templateIncludeDirectories,
      preprocessor,
      asVerilogpp,
    };
    this.notations = notationFactories.map((create) => create(context));
    const catalog = (this.catalog = new Catalog(this));
    const inheritance = (this.inheritance = new FileInheritance(this));
    const tracker = { observe: log.observe.bind(log), remember: this.remember.bind(this) };
    const trees = new TreeCache(!cache, ({ path }) => catalog.isInput(path));
    this.library = new Library({ files, paths, catalog, inheritance, tracker, trees, report });
    this.scheduler = new Scheduler(catalog);
  }

  /** Computes something from a text, or takes it from an earlier snapshot if nothing that it read has changed. */
  remember<Value>(key: string, source: Source, compute: () => Value): Value {
    return this.cache ? this.cache.remember(source, key, this.log, compute) : compute();
  }

  /** Sees the library as a simulator does, which knows nothing of the search paths that a file sets itself. */
  simulatorResolver(directory: string): Resolver {
    return this.library.resolver(viewpointOf(noSearchPaths(), directory, 'compiled'));
  }

  /** Parses the whole text of a file. The lint is its last user, and tells where a template's result will be saved. */
  parse(source: Source, resolver: Resolver, lint?: { readonly savedAs: string | undefined }): SyntaxTree {
    const hidden = this.notations.flatMap((notation) => notation.hiddenSpans?.(source) ?? []);
    const reading = resolver.readingOf(source);
    if (hidden.length > 0 || lint?.savedAs)
      return parse(source, { hidden, savedAs: lint?.savedAs, ...reading.options });
    return this.library.services.trees.whole(source, reading, lint !== undefined);
  }

  lintHints(source: Source): LintHints[] {
    return this.notations.flatMap((notation) => notation.lintHints?.(source) ?? []);
  }
}
