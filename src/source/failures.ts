import { codes } from './codes.js';
import { type Finding, messageOf, SourceError } from './diagnostics.js';
import { limitError } from './limits.js';
import type { Location } from './source.js';

export const isError = ({ code, severity }: Finding): boolean => (severity ?? codes[code].severity) === 'error';

/** Turns whatever was thrown during work on the text at `location` into a finding. `debug` throws our own faults on. */
export function findingFrom(error: unknown, location: Location | undefined, debug = false): Finding {
  if (error instanceof SourceError) return { ...error.finding, location: error.finding.location ?? location };
  if (debug) throw error;
  if (error instanceof RangeError && /call stack/.test(error.message)) return limitError('nesting', location).finding;
  const notes = [{ message: 'please report this, with the output of the same command under --debug' }];
  return { code: 'internal', location, message: messageOf(error), notes };
}
