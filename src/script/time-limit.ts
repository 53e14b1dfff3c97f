import { SourceError } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';

export function timeLimitError(what: string, seconds: number, location: Location): SourceError {
  return new SourceError('limit', location, `${what} ran past the time limit of ${seconds} s`);
}

/** Whether `node:vm` stopped a script at its `timeout`. */
export function isTimeout(error: unknown): boolean {
  return (error as { code?: unknown } | null | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}
