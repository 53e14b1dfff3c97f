import { isWindows } from './path-names.js';

const longestWaitMs = 3000;
const pauseMs = 25;

/**
 * On Windows a virus scanner, an indexer or an editor may hold a file for a moment. This tries an action again while it
 * fails with one of the error codes that such a lock gives it.
 */
export function onceUnlocked<Value>(codes: readonly string[], action: () => Value): Value {
  for (let waited = 0; ; waited += pauseMs) {
    try {
      return action();
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!isWindows || !codes.includes(code)) throw error;
      if (waited >= longestWaitMs) {
        const doubt = code === 'EBUSY' ? '' : ', or you lack the permission';
        throw new Error(`another program has it open${doubt}`, { cause: error });
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
}
