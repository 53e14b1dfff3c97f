/** What a run returns. */

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  /** Relative to the working directory, unless it lies far outside it. Empty if no file is concerned. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic extends Place {
  /** Where the text concerned ends: the line and column just past its last character. */
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  /** The net or port concerned. */
  readonly signal?: string;
  /** The text of the line. */
  readonly sourceLine: string;
  readonly notes: readonly { readonly message: string; readonly place?: Place }[];
}

export interface FileResult {
  readonly input: string;
  /** The input itself for a rewrite in place; absent if the result is only returned. */
  readonly output: string | undefined;
  /** `pending` if it would be written, but `check` or `warningsFail` held it back. */
  readonly status: 'unchanged' | 'written' | 'pending' | 'failed';
  /** The result with `\n` line ends; empty after an error. */
  readonly text: string;
  /** The result as it is saved: in the input's encoding, and with its line ends. */
  bytes(): Uint8Array;
  /** A unified diff from what the output held before the run to the result, for reading: its lines end in `\n`. */
  diff(): string;
  /** The same in the file's own encoding and line ends, so that `git apply` and `patch -p1` give `bytes()`. */
  patch(): Uint8Array;
}

export interface Result {
  /** 0 if all is well, 1 for pending files under `check` or warnings under `warningsFail`, and 2 for errors. */
  readonly exitCode: 0 | 1 | 2;
  readonly files: readonly FileResult[];
  /** Sorted by file, line and column. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A result with the details that only the command line's report needs. A run that ends early has none. */
export interface RunResult extends Result {
  readonly details?: {
    /** Whether warnings fail the run, because of `-w` or the config file. */
    readonly warningsFail: boolean;
    readonly filesWithDirectives: ReadonlySet<string>;
    /** How many warnings the baseline has kept out of the diagnostics. */
    readonly acceptedWarnings: number;
  };
}
