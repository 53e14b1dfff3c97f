/** What a front end tells the workspace about a design. All paths are absolute. */
import type { SearchPaths } from '../design/library/library-flags.js';
import type { Action } from '../dialects/notation.js';

/** A file to expand. */
export interface Input {
  readonly path: string;
  /** Absent if the result is only returned. */
  readonly output: string | undefined;
  /** The user named this very file, which lets a template run its code. */
  readonly isNamed: boolean;
  /** The name that led to it: `x.v` may stand for `x.vpp`. */
  readonly askedAs: string;
}

/** The options that can change a result. src/driver/options.ts describes those that match a flag. */
export interface ExpansionOptions {
  readonly action: Action;
  readonly settings: Readonly<Record<string, string>>;
  readonly templateDefines: Readonly<Record<string, string>>;
  readonly templateIncludeDirectories: readonly string[];
  readonly preprocessor: 'standard' | 'ep3';
  readonly reformat: boolean;
  readonly recursive: boolean;
  readonly outDir: string | undefined;
  readonly allowExec: boolean | undefined;
  readonly execSeconds: number;
  readonly asVerilogpp: boolean;
  readonly depends: boolean;
  readonly debug: boolean;
  /** Keep which directive made each pin and net, for `--explain` and hovers. */
  readonly keepsProvenance: boolean;
}

export interface DesignSetup {
  readonly options: ExpansionOptions;
  readonly paths: SearchPaths;
  readonly inputs: readonly Input[];
  /** The sources of the file lists, in their order. */
  readonly listed: readonly string[];
  /** The project's files beyond the inputs. A run on a few files must find in them what a run on all would. */
  otherPaths(): readonly string[];
  /** Such a file may serve as a library, but is never rewritten. */
  isIgnored(path: string): boolean;
  /** The `.vpp` that a path is built from, or else the path itself. */
  sourceOf(path: string): string;
}

/** How a front end follows the work. */
export interface Listeners {
  /** Gets what the code in templates writes to its standard output. */
  readonly print?: (text: string) => void;
  /** Gets what it writes to its standard error. */
  readonly printError?: (text: string) => void;
  /** Told of each file that has been expanded or linted. */
  readonly progress?: (step: 'expanding' | 'linting', done: number, total: number) => void;
}
