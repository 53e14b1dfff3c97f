import { Session } from '../driver/session.js';
import { SourceError } from '../source/diagnostics.js';
import type { Invocation } from './invocation.js';
import { printResult } from './report.js';

/** An editor's save is several events, and a checkout is thousands. */
const settleMilliseconds = 10;

/** Runs once, and again after each change, until the process is stopped. */
export async function watch(invocation: Invocation): Promise<void> {
  if (invocation.options.standardInput)
    throw new SourceError('usage', undefined, '--watch needs files, not standard input');
  const { watch: watchFiles } = await import('chokidar');
  const session = new Session(invocation.options);
  const saved = new Set<string>();
  const watched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  const watcher = watchFiles([], { depth: 0, atomic: false });
  const update = (): void => {
    const start = performance.now();
    const result = session.update([...saved]);
    saved.clear();
    if (!result) return;
    printResult(result, invocation, (performance.now() - start) / 1000);
    const fresh = [...session.directories].filter((directory) => !watched.has(directory));
    for (const directory of fresh) watched.add(directory);
    if (fresh.length > 0) watcher.add(fresh);
  };
  // The first scan reports every file, so nothing that is saved before the watch stands is missed.
  watcher.on('all', (_, path) => {
    saved.add(path);
    clearTimeout(timer);
    timer = setTimeout(update, settleMilliseconds);
  });
  watcher.on('error', (error) => process.stderr.write(`vp-ts: cannot watch: ${String(error)}\n`));
  update();
}
