/** What a run does. Each field matches a flag of the command line; relative paths start at `cwd`. */
export interface Options {
  /** Files, directories and globs; with none, those of the config file. */
  readonly inputs: readonly string[];
  readonly cwd?: string;
  /** `-c`. By default the nearest `vp-ts.config.json`; false for none. */
  readonly config?: string | false;
  /** `expand` by default; the others are `--trim`, `--inject` and `--lint-only`. */
  readonly action?: 'expand' | 'trim' | 'inject' | 'lint';
  /** `--check`: write nothing, and mark the files that a run would write as `pending`. */
  readonly check?: boolean;
  /** `--reformat`: also write changes of white space alone. */
  readonly reformat?: boolean;
  /** `-r`: also refresh the files of instantiated modules. */
  readonly recursive?: boolean;
  /** `-o`: where the one input's result goes; `-` only returns it. */
  readonly output?: string;
  /** `--out-dir`: where all results go, in the layout of their input directories. */
  readonly outDir?: string;
  /** `-y`: directories with a file for each module. */
  readonly libraryDirectories?: readonly string[];
  /** `-v`: files that may define any modules. */
  readonly libraryFiles?: readonly string[];
  /** `+libext+`: more extensions for the files in library directories. */
  readonly libraryExtensions?: readonly string[];
  /** `-I`: directories for Verilog's includes. */
  readonly includeDirectories?: readonly string[];
  /** `-D`: Verilog's backtick macros. */
  readonly defines?: Readonly<Record<string, string>>;
  /** `-i`: directories for `@include`. */
  readonly templateIncludeDirectories?: readonly string[];
  /** `--define`: macros of the template preprocessor. */
  readonly templateDefines?: Readonly<Record<string, string>>;
  /** `-p`: the notation of the template preprocessor. */
  readonly preprocessor?: 'standard' | 'ep3';
  /** `--set`: settings, under the names that their notations give them. */
  readonly settings?: Readonly<Record<string, string>>;
  /** False for `--no-lint`. */
  readonly lint?: boolean;
  /** `-WCODE` as true, `-Wno-CODE` as false; `all` is `-Wall`. */
  readonly warnings?: Readonly<Record<string, boolean>>;
  /** `-w`: warnings fail the run, and nothing is written. */
  readonly warningsFail?: boolean;
  /** `--baseline`: the file that lists the accepted warnings. */
  readonly baseline?: string;
  /** `--update-baseline`: write this run's warnings to that file. */
  readonly updateBaseline?: boolean;
  /** True for `--allow-exec`, false for `--no-exec`. By default only templates may start programs. */
  readonly allowExec?: boolean;
  /** `--exec-timeout`: how many seconds one piece of code may run. */
  readonly execSeconds?: number;
}
