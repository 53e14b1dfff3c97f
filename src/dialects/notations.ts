import type { NotationFactory } from './notation.js';
import { verilogMode } from './verilog-mode/notation.js';
import { verilogpp } from './verilogpp/notation.js';
import { vp3 } from './vp3/notation.js';

/** In the order that they get a file's text. */
export const notationFactories: readonly NotationFactory[] = [vp3, verilogpp, verilogMode];
