import type { Code } from '../source/codes.js';
import type { Span } from '../syntax/tree.js';

/** Silences one code for one net, in the module that holds `offset`. */
export interface NetWaiver {
  readonly code: Code;
  readonly signal: string;
  readonly offset: number;
}

/** What the directives of a notation tell the lint. */
export interface LintHints {
  readonly waivers?: readonly NetWaiver[];
  /** The text is a piece of a module, so its nets may be driven and read elsewhere. */
  readonly isFragment?: boolean;
  /** Generated text that offers nets which nobody has to read. */
  readonly offers?: readonly Span[];
}
