import { setFlagsFromString } from 'node:v8';
import type { FileSystem } from '../source/file-system.js';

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

/** From about this much source on, a larger young heap saves more collections than its fresh pages cost. */
const largeRunBytes = 2.5e6;

/** A process cannot set the size of its own young heap, only how that grows. V8's own factor is 2. */
const setYoungGrowth = (factor: number): void => setFlagsFromString(`--semi-space-growth-factor=${factor}`);

/** Keeps the young heap small until a run has read much source from the file system that this returns. */
export function sizeYoungHeapByReads(system: FileSystem): FileSystem {
  if (!mayTune) return system;
  setYoungGrowth(1);
  let total = 0;
  const read = (path: string): Buffer => {
    const bytes = system.read(path);
    if (total < largeRunBytes && (total += bytes.length) >= largeRunBytes) setYoungGrowth(2);
    return bytes;
  };
  return { ...system, read };
}

/** Sets V8 up for a process that lives for days, whose memory must stay near what is alive. */
export function tuneEngineForServer(): void {
  if (mayTune) setFlagsFromString('--heap-growing-percent=25');
}
