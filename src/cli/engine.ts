import { setFlagsFromString } from 'node:v8';

/** V8 prints an error for a flag that it no longer has, so a newer Node than this is not tuned. */
const lastKnownNode = 25;
const nodeVersion = parseInt(process.versions.node);

/** V8 accepts saved bytecode only under the flags that it was saved with, so the run that saves it sets none. */
const mayTune = !process.env.VP_TS_SAVE_BYTECODE && nodeVersion <= lastKnownNode;

/** Sets V8 up for a short run. */
export function tuneEngine(): void {
  if (!mayTune) return;
  // A run is over before deep inlining pays, and the compiler's threads take cores from it.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // For the same reason, a function must run three times as long before it is optimised. Later Nodes lack this flag.
  if (nodeVersion === 20) setFlagsFromString('--interrupt-budget=200000');
  // After one large module, V8 would put all objects of its kinds straight among the old ones, garbage or not.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // V8 would let the heap grow to four times what is alive.
  setFlagsFromString('--heap-growing-percent=80');
}

/** Sets V8 up for a process that lives for days, whose memory must stay near what is alive. */
export function tuneEngineForServer(): void {
  if (mayTune) setFlagsFromString('--heap-growing-percent=25');
}
