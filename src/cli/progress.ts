import type { RunOptions } from '../driver/run-options.js';

const [firstShownAfter, shownEvery] = [1000, 100];
const clearLine = '\r\x1b[K';

/** Runs `work` with a line on the terminal that counts files, once the run has turned out to be long. */
export function withProgress<Result>(isWanted: boolean, work: (progress: RunOptions['progress']) => Result): Result {
  if (!isWanted || !process.stderr.isTTY || process.env.TERM === 'dumb') return work(undefined);
  let due = performance.now() + firstShownAfter;
  let isShown = false;
  try {
    return work((step, done, total) => {
      if (performance.now() < due) return;
      [due, isShown] = [performance.now() + shownEvery, true];
      process.stderr.write(`${clearLine}${step} ${done}/${total}`);
    });
  } finally {
    if (isShown) process.stderr.write(clearLine);
  }
}
