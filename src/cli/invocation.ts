import type { RunOptions } from '../driver/run-options.js';

export const formats = ['text', 'json', 'sarif', 'github'] as const;

/** What a command line asks for. */
export interface Invocation {
  readonly options: RunOptions;
  readonly format: (typeof formats)[number];
  readonly verbosity: 'quiet' | 'normal' | 'verbose';
  readonly stdinPath?: string;
  readonly watch?: boolean;
  readonly lsp?: boolean;
  /** The net of `--explain`. */
  readonly explain?: string;
  /** The module of `--graph`. */
  readonly graph?: string;
}
