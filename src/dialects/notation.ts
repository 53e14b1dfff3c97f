/** The contract between the workspace and the notations. */
import type { Environment } from '../design/evaluation/scope.js';
import type { DesignFile } from '../design/library/library-file.js';
import type { SearchPaths } from '../design/library/library-flags.js';
import type { Resolver } from '../design/library/resolver.js';
import type { Database } from '../design/netlist/database.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import type { LintHints } from '../lint/hints.js';
import type { ExecPolicy } from '../script/permission.js';
import type { Scripts } from '../script/scripts.js';
import type { Report } from '../source/diagnostics.js';
import type { Edit } from '../source/edits.js';
import type { Files } from '../source/files.js';
import type { Location, Source } from '../source/source.js';
import type { SyntaxTree } from '../syntax/parse.js';
import type { Span } from '../syntax/tree.js';
import type { Wiring } from './shared-settings.js';

/** `lint` expands templates in memory, and takes other files as they stand. */
export type Action = 'expand' | 'trim' | 'inject' | 'lint';

/** What the notations get of a run. */
export interface RunContext {
  readonly files: Files;
  readonly scripts: Scripts;
  /** From `--set` and the config file. A notation passes over the names that are not its own. */
  readonly settings: ReadonlyMap<string, string>;
  /** From `--define`, `-i` and `-p`. */
  readonly templateDefines: ReadonlyMap<string, string>;
  readonly templateIncludeDirectories: readonly string[];
  readonly preprocessor: 'standard' | 'ep3';
  /** `--as verilogpp`. */
  readonly asVerilogpp: boolean;
}

/** A module that a directive asks for. */
export interface ModuleRequest {
  /** Absent for the first module of `path`. */
  readonly name?: string;
  /** The absolute path of the one file to look in. */
  readonly path?: string;
  readonly at: Location;
  /** A syntax error among its ports is then a warning, and the ports that could be read are used. */
  readonly isLenient?: boolean;
}

/** What a notation gets of one file. */
export interface FileContext {
  readonly path: string;
  /** As it was read. */
  readonly original: Source;
  /** `vp3` for a `.vp`, and `verilogpp` for a `.vpp` or `.svpp`. */
  readonly template: 'vp3' | 'verilogpp' | undefined;
  /** Where the result goes or, for standard output, would go. */
  readonly outputPath: string;
  readonly action: Action;
  /** Those of the run, and of the file's `// vp-ts set` comments. */
  readonly settings: ReadonlyMap<string, string>;
  readonly wiring: Wiring;
  readonly policy: ExecPolicy;
  readonly resolver: Resolver;
  /** A finding of severity `error` fails the file, as a thrown SourceError does. */
  readonly report: Report;
  /** Puts the file's own search paths before those of the command line. */
  extendSearch(paths: SearchPaths): void;
  /** What the definitions of a tree that was parsed from this file can see. */
  environmentOf(tree: SyntaxTree): Environment;
  /** Whether a path leads to a file, or to one that a template builds. */
  canRead(path: string): boolean;
  /** The file that defines a module, and the module's name. */
  locate(request: ModuleRequest): { readonly file: DesignFile; readonly name: string } | undefined;
  /** A module with all of its generated ports. Throws SourceError if it is missing. */
  requireModule(request: ModuleRequest): ModuleInterface;
  /** By offsets in the text that was parsed. */
  edit(edit: Edit): void;
}

/** The steps of a module's expansion. */
export const phases = ['instances', 'ports', 'nets', 'lists'] as const;

export interface Directive {
  /** In the parsed text; this decides its module. */
  readonly offset: number;
  readonly phase: (typeof phases)[number];
  /** Orders the directives of one notation within a phase, before their offsets do. */
  readonly rank?: number;
  /** The modules that must be expanded first, beyond those of hand-written instances. */
  readonly needs?: readonly ModuleRequest[];
  readonly makesPorts?: boolean;
  /**
   * The code that its text depends on: the instance or block that it stands in, its module (the default), or its module
   * with the pins of hand-written instances. If that code has a syntax error, the directive may not remove any name
   * that it wrote before.
   */
  readonly reads?: 'statement' | 'module' | 'all-pins';
  /** Asks the database, adds to it what it generates, and hands in its edits. */
  expand(database: Database): void;
}

/** One notation at work on one file. The driver calls these in order. */
export interface Expansion {
  /** The text without old generated regions. It must not depend on earlier calls: the driver also checks results with it. */
  strip?(source: Source): Source;
  /** Runs the directives that make text without asking the database. */
  generate?(source: Source): Source;
  directives(tree: SyntaxTree): Directive[];
  /** Whether a directive will add to the list round a position, so that a comma there may wait for an entry. */
  fillsListAt?(position: number, tree: SyntaxTree): boolean;
  /** Called once all modules of the file are expanded; it may still hand in edits. */
  complete?(tree: SyntaxTree): void;
  /** Last changes to the edited text. */
  finish?(result: Source): Source;
  /** The list that `--depends` writes; also asked for after an error. */
  dependencyList?(): string;
  /** The hand-written text that the result must keep, if the action changes it on purpose. */
  readonly handWritten?: Source;
}

export interface Notation {
  readonly settingNames?: readonly string[];
  /** Throws SourceError for a bad value of one of those. */
  checkSetting?(name: string, value: string, at: Location | undefined): void;
  /** Undefined if the text, as the earlier notations left it, has nothing for this one. */
  open(file: FileContext, source: Source): Expansion | undefined;
  /** The stretches of a text that must not be parsed. */
  hiddenSpans?(source: Source): Span[];
  /** What the directives in an expanded text tell the lint. */
  lintHints?(source: Source): LintHints | undefined;
}

export type NotationFactory = (run: RunContext) => Notation;
