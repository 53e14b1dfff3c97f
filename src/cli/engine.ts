import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** V8 prints an error for a flag that it no longer has, so a newer Node than this is not tuned. */
const lastKnownNode = 25;
const nodeVersion = parseInt(process.versions.node);

/** V8 accepts saved bytecode only under the flags that it was saved with, so the run that saves it sets none. */
const mayTune = !process.env.VP_TS_SAVE_BYTECODE && nodeVersion <= lastKnownNode;

/** The size at which the young heap stops growing. One module's garbage fits in it, and more only costs new pages. */
const youngHeapBytes = 16e6;

const setGrowth = (factor: number): void => setFlagsFromString(`--semi-space-growth-factor=${factor}`);

function youngHeapSize(): number {
  return getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')?.space_size ?? Infinity;
}

/**
 * Sets V8 up for a short run. The function that it returns is to be called whenever a module is expanded: a process
 * cannot set the size of its own young heap, only how that grows.
 */
export function tuneEngine(): () => void {
  if (!mayTune) return () => undefined;
  // A run is over before deep inlining pays, and the compiler's threads take cores from it.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // For the same reason, a function must run three times as long before it is optimised. Later Nodes lack this flag.
  if (nodeVersion === 20) setFlagsFromString('--interrupt-budget=200000');
  // V8 would let the heap grow to four times what is alive, which doubles the memory of a large run.
  setFlagsFromString('--heap-growing-percent=50');
  // Nearly all objects made for the first module stay alive until it is done, so a larger heap would not help yet.
  setGrowth(1);
  let isGrown = false;
  return () => {
    if (isGrown) return;
    isGrown = youngHeapSize() >= youngHeapBytes;
    setGrowth(isGrown ? 1 : 4);
  };
}

/** Sets V8 up for a process that lives for days, whose memory must stay near what is alive. */
export function tuneEngineForServer(): void {
  if (mayTune) setFlagsFromString('--heap-growing-percent=25');
}
