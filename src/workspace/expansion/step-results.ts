/** What the steps of a file's expansion give. None of it refers to a snapshot, so it can outlive one. */
import type { SearchPaths } from '../../design/library/library-flags.js';
import type { Pin } from '../../design/netlist/connectivity.js';
import type { ModuleRequest } from '../../dialects/notation.js';
import type { Finding } from '../../source/diagnostics.js';
import type { Location, Source } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Definition } from '../../syntax/tree.js';

/** A module that must be expanded before its parent. */
export interface ChildRequest extends ModuleRequest {
  /** It is instantiated under a generate condition, which can end a recursion. */
  readonly isConditional?: boolean;
}

export interface ModulePlan {
  /** Without anything generated. */
  readonly definition: Definition;
  readonly children: readonly ChildRequest[];
  /** Its directives add to its ports. */
  readonly makesPorts: boolean;
}

/** What is known of a file before any of its modules is expanded. */
export interface FilePlan {
  /** The search paths that the file sets itself. */
  readonly ownPaths: SearchPaths;
  /** The text without its old generated regions, parsed. A file without directives has none. */
  readonly tree: SyntaxTree | undefined;
  readonly modules: readonly ModulePlan[];
  /** For each name, the index of its module. Of two modules with one name, the last counts. */
  readonly indexByName: ReadonlyMap<string, number>;
}

export interface ExpandedText {
  /** The text that the file should have. It is the original if the expansion would change only white space. */
  readonly result: Source;
  /** The text as the directives laid it out, which knows the directive behind each piece. Absent without directives. */
  readonly generated: Source | undefined;
}

/** The directives behind the generated parts of one module. */
export interface Provenance {
  /** By `INSTANCE PORT`. `rule` is the template entry or the rule that named the net. */
  readonly pins: ReadonlyMap<string, Partial<Pick<Pin, 'directive' | 'rule' | 'earlierRules'>>>;
  /** By `port NAME` or `net NAME`. */
  readonly declarations: ReadonlyMap<string, string>;
}

export interface ExpandedModule {
  /** With its generated ports. */
  readonly definition: Definition;
  readonly provenance: Provenance | undefined;
}

/** What the directives have said, and asked of other files, during one step. */
export interface StepEffects {
  readonly findings: Finding[];
  /** The paths of the files whose ports were needed, each with the place that first needed it. */
  readonly dependencies: Map<string, Location>;
  /** For each module that a directive asked for by its file, the path of that file. */
  readonly namedFiles: Map<string, string>;
}

/** The first step gives the plan, each later one a module, and the last one the text. */
export interface StepResult {
  readonly effects: StepEffects;
  readonly plan?: FilePlan;
  /** By their index in the plan. */
  readonly modules?: ReadonlyMap<number, ExpandedModule>;
  readonly text?: ExpandedText | undefined;
}
