import type { FileSystem } from '../source/file-system.js';
import type { Listeners } from '../workspace/design-setup.js';
import type { ProjectConfig } from './config/config.js';
import type { Options } from './options.js';
import type { Store } from './output/store.js';

/** The options that only the command line and the tests give. */
export interface RunOptions extends Options, Listeners {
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
  /** Set once the config file has been read. */
  readonly projectConfig?: ProjectConfig;
  /** Keep which directive made each pin and net, for `--explain`, `--graph` and hovers. */
  readonly keepsProvenance?: boolean;
  /** In place of the disk. */
  readonly system?: FileSystem;
  readonly store?: Store;
}
