import { SourceError } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';

/** Whether, and how, the directives of one file may start programs. */
export interface ExecPolicy {
  /** `needs-flag` in an ordinary file without `--allow-exec`; `forbidden` under `--no-exec`. */
  readonly permission: 'granted' | 'needs-flag' | 'forbidden';
  /** How long one piece of code may run. */
  readonly seconds: number;
  /** The directory that programs start in. */
  readonly cwd: string;
}

/** Refuses to go on unless the file may run `what`, such as "Perl". */
export function requirePermission({ permission }: ExecPolicy, what: string, location: Location): void {
  if (permission === 'granted') return;
  const cause =
    permission === 'forbidden'
      ? '--no-exec forbids it; it runs in a template, or with --allow-exec'
      : 'a comment in an ordinary file may do that only with --allow-exec';
  throw new SourceError('exec-refused', location, `this would run ${what}, and ${cause}`);
}
