import { DirectoryWatcher } from '../driver/directory-watcher.js';
import { WatchSession } from '../driver/watch-session.js';
import { SourceError } from '../source/diagnostics.js';
import type { Invocation } from './invocation.js';
import { printResult } from './report.js';

/** An editor's save is several events, and a checkout is thousands, so a run waits for this much quiet. */
const quietMilliseconds = 10;

/** A file that is written all the time, such as a log, delays a run by no more than this. */
const longestDelayMilliseconds = 500;

/** Runs once, and again after each change, until the process is stopped. */
export function watch(invocation: Invocation): void {
  if (invocation.options.standardInput)
    throw new SourceError('usage', undefined, '--watch needs files, not standard input');
  const changed = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let firstChange = 0;
  const watcher = new DirectoryWatcher((path) => {
    if (changed.size === 0) firstChange = performance.now();
    changed.add(path);
    if (performance.now() - firstChange > longestDelayMilliseconds) return;
    clearTimeout(timer);
    timer = setTimeout(update, quietMilliseconds);
  });
  const session = new WatchSession(invocation.options, (directory) => watcher.add(directory));
  function update(): void {
    const start = performance.now();
    const paths = [...changed];
    changed.clear();
    const result = session.update(paths);
    if (result) printResult(result, invocation, (performance.now() - start) / 1000);
  }
  update();
}
