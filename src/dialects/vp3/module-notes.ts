import type { Scope } from '../../design/evaluation/scope.js';
import type { Pin } from '../../design/netlist/connectivity.js';
import type { Location } from '../../source/source.js';
import type { Direction, Select } from '../../syntax/tree.js';
import type { ModuleHeader } from './header.js';

/** What one `@Vector` gives a net. */
export interface Vector {
  readonly ranges: readonly Select[];
  readonly scope: Scope;
  readonly at: Location;
}

/** What the directives of one module say about its nets, beyond the drivers and loads in the database. */
export class ModuleNotes {
  /** Absent under a hand-written header. */
  header: ModuleHeader | undefined;
  /** From `@Input`, `@Output` and `@Inout`. */
  readonly forced = new Map<string, { readonly direction: Direction; readonly at: Location }>();
  readonly vectors = new Map<string, readonly Vector[]>();
  /** The names that `@Ports` has declared, which `@Regs` and `@Wires` declare again. */
  readonly inferredPorts = new Set<string>();
  /** Where each `@Regs` and `@Wires` stands. */
  readonly declaringScopes: Readonly<Record<'reg' | 'wire', Scope[]>> = { reg: [], wire: [] };
  /** The pins on which `@Instance` has put the range of the port. */
  readonly pinsWithPortRange = new Set<Pin>();
}
