import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** V8 complains aloud of a flag that it has dropped, so a later Node keeps its defaults. */
const lastKnownNode = 25;

/** Saved bytecode serves only under the flags that it was saved with, and is loaded before any is set. */
const mayTune = !process.env.VP_TS_SAVE_BYTECODE && parseInt(process.versions.node) <= lastKnownNode;

/** Both halves of the young heap. The work on one module dies within that, and more only costs fresh pages. */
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
  // Nearly all that is made for the first module lives until that is done, so no size would help it.
  setGrowth(1);
  let isGrown = false;
  return () => {
    if (isGrown) return;
    isGrown = youngHeapSize() >= youngHeapBytes;
    setGrowth(isGrown ? 1 : 4);
  };
}
