import type { LibraryFile } from '../design/library/library-file.js';
import type { FileSystem } from '../source/file-system.js';
import type { ProjectConfig } from './config/config.js';
import type { Options } from './options.js';
import type { Store } from './output/store.js';

/** The options that only the command line and the tests give. */
export interface RunOptions extends Options {
  /** `-f` and `-F`. */
  readonly fileLists?: readonly { readonly flag: '-f' | '-F'; readonly path: string }[];
  /** Stands for the input `-`. */
  readonly standardInput?: { readonly path: string; readonly bytes: Buffer };
  /** `--as verilogpp`: comments may start programs, and a written file ends in one newline. */
  readonly asVerilogpp?: boolean;
  /** `--depends`: a template's result is the list of what it needs. */
  readonly depends?: boolean;
  /** `--depfile`. */
  readonly depfile?: string;
  /** `--debug`: a fault of ours is thrown, and not turned into a diagnostic. */
  readonly debug?: boolean;
  /** Get what the code in templates prints. */
  readonly print?: (text: string) => void;
  readonly printError?: (text: string) => void;
  /** Called after each module is expanded, and once more when all are. */
  readonly onExpanded?: () => void;
  /** Told of each file that has been expanded or linted. */
  readonly progress?: (step: 'expanding' | 'linting', done: number, total: number) => void;
  /** Set once the config file has been read. */
  readonly projectConfig?: ProjectConfig;
  /** The expansion's databases outlive their files, for `--explain` and `--graph`. */
  readonly keepsDatabases?: boolean;
  /** `--watch`: the inputs to work on, while the others serve as libraries. */
  readonly only?: ReadonlySet<string>;
  /** `--watch`: the library files of earlier runs that have not changed, by path. */
  readonly libraryCache?: Map<string, LibraryFile>;
  /** In place of the disk. */
  readonly system?: FileSystem;
  readonly store?: Store;
}
