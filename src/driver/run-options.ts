import type { FileSystem } from '../source/file-system.js';
import type { Options } from './options.js';
import type { Store } from './store.js';

/** The options that only the command line and the tests give. */
export interface RunOptions extends Options {
  /** `-f` and `-F`. */
  readonly fileLists?: readonly { readonly flag: '-f' | '-F'; readonly path: string }[];
  /** Stands for the input `-`. */
  readonly standardInput?: { readonly path: string; readonly bytes: Buffer };
  /** `--depends`: a template's result is the list of what it needs. */
  readonly depends?: boolean;
  /** `--depfile`. */
  readonly depfile?: string;
  /** `--debug`: a fault of ours is thrown, and not turned into a diagnostic. */
  readonly debug?: boolean;
  /** Get what the code in templates prints. */
  readonly print?: (text: string) => void;
  readonly printError?: (text: string) => void;
  /** In place of the disk. */
  readonly system?: FileSystem;
  readonly store?: Store;
}
