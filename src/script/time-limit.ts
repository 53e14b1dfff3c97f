import { type Context, createContext, Script } from 'node:vm';
import { SourceError } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';

export function timeLimitError(what: string, seconds: number, location: Location | undefined): SourceError {
  return new SourceError('limit', location, `${what} ran past the time limit of ${seconds} s`);
}

/** Whether `node:vm` stopped a script at its `timeout`. */
export function isTimeout(error: unknown): boolean {
  return (error as { code?: unknown } | null | undefined)?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}

/** A search that is sure to take fewer steps runs without the timer, which costs far more than a usual match. */
const untimedSteps = 20_000_000;
const regexpSeconds = 2;

let timer: { readonly context: Context; readonly script: Script } | undefined;

/** Runs a search with a user's regexp, under a time limit if `steps`, its worst case, is large. */
export function searchInTime<Result>(
  search: () => Result,
  steps: number,
  pattern: string,
  at: Location | undefined,
): Result {
  if (steps < untimedSteps) return search();
  timer ??= { context: createContext(), script: new Script('search()') };
  timer.context.search = search;
  try {
    return timer.script.runInContext(timer.context, { timeout: regexpSeconds * 1000 }) as Result;
  } catch (error) {
    throw isTimeout(error) ? timeLimitError(`the regexp /${pattern}/`, regexpSeconds, at) : error;
  }
}
