import { SourceError } from './diagnostics.js';
import type { Location } from './source.js';

/** Bounds that turn a hang or a crash into a refusal. Each lies well above real use; docs/safety.md lists them. */
export const limits = {
  fileSize: { most: 256 * 2 ** 20, of: 'bytes in a file' },
  includeDepth: { most: 64, of: 'nested includes' },
  macroDepth: { most: 128, of: 'nested macro expansions' },
  expansionSize: { most: 32 * 2 ** 20, of: 'characters of expanded text' },
  nesting: { most: 256, of: 'levels of nesting' },
  repeatCount: { most: 100_000, of: 'repetitions' },
  wildcardMatches: { most: 100_000, of: 'paths that match a library directory' },
  constantWidth: { most: 2 ** 20, of: 'bits in a constant' },
  conditions: { most: 10, of: 'macros in the conditions of one net' },
  lispSteps: { most: 5_000_000, of: 'Lisp steps' },
  lispDepth: { most: 800, of: 'nested Lisp calls' },
} as const;

export type Limit = keyof typeof limits;

/** How long Perl, JavaScript or a generator may run, unless the user says otherwise. */
export const defaultExecSeconds = 60;

export function limitError(limit: Limit, location: Location | undefined): SourceError {
  const { most, of } = limits[limit];
  return new SourceError('limit', location, `over the limit of ${most} ${of}`);
}

export function checkLimit(limit: Limit, amount: number, location: Location | undefined): void {
  if (amount > limits[limit].most) throw limitError(limit, location);
}
