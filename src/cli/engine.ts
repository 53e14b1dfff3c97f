import { setFlagsFromString } from 'node:v8';

/** V8 complains aloud of a flag that it has dropped, so a later Node keeps its defaults. */
const lastKnownNode = 25;

/** Saved bytecode serves only under the flags that it was saved with, and is loaded before any is set. */
const mayTune = !process.env.VP_TS_SAVE_BYTECODE && parseInt(process.versions.node) <= lastKnownNode;

/** Sets V8 up for a short run. The function that it returns is to be called whenever a module is expanded. */
export function tuneEngine(): () => void {
  if (!mayTune) return () => undefined;
  // A run is over before deep inlining pays, and the compiler's threads take cores from it.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // Nearly all that is made for the first module lives until that is done. A larger young heap would only cost memory.
  setFlagsFromString('--semi-space-growth-factor=1');
  let isHeld = true;
  return () => {
    if (isHeld) setFlagsFromString('--semi-space-growth-factor=2');
    isHeld = false;
  };
}
