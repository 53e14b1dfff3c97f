import type { Pin } from '../../design/netlist/connectivity.js';
import type { Range } from '../../design/evaluation/types.js';
import type { Location } from '../../source/source.js';
import type { Shape } from '../net-shape.js';
import type { ModuleHeader } from './skeleton.js';

/** What the directives of one module say about its nets, beyond the drivers and loads in the database. */
export class ModuleNotes {
  /** Absent under a hand-written header. */
  header: ModuleHeader | undefined;
  /** From `@Input` and `@Output`. */
  readonly forced = new Map<string, { readonly direction: 'input' | 'output'; readonly at: Location }>();
  /** From `@Vector`. */
  readonly vectors = new Map<string, { readonly range: Range; readonly at: Location }[]>();
  /** The names that `@Ports` has declared, which `@Regs` and `@Wires` declare again. */
  readonly inferredPorts = new Set<string>();
  /** The types that pins ask of their nets, where no select can say it. */
  readonly shapes = new Map<Pin, Shape>();
}
