import type { Options } from './driver/options.js';
import type { Result } from './driver/result.js';
import { runPipeline } from './driver/run.js';

export type { Options } from './driver/options.js';
export type { Diagnostic, FileResult, Place, Result } from './driver/result.js';

/** Does what the command line does, but prints nothing. Bad input gives diagnostics, never an exception. */
export function run(options: Options): Result {
  const { exitCode, files, diagnostics } = runPipeline(options);
  return { exitCode, files, diagnostics };
}
