/** A module's connectivity database as plain data: what `--graph --format json` prints. */
import type { Place } from '../driver/result.js';

/** A line of a file. */
export interface Quote extends Place {
  readonly text: string;
}

/** One driver or load of a net. */
export interface Endpoint extends Place {
  /** `pin`, `gate`, `assign`, `always`, `initial`, `function`, `initial value` and so on. */
  readonly kind: string;
  /** The selects after the net's name; empty for all of it. */
  readonly bits: string;
  readonly instance?: string;
  /** Its place in the module's `instances`. Two generate blocks may each have an instance of one name. */
  readonly instanceIndex?: number;
  readonly module?: string;
  readonly port?: string;
  readonly portWidth?: number;
  readonly portDeclaration?: Quote;
  /** The directive that wrote the pin. */
  readonly madeBy?: string;
  /** The template entry or rule that named the net there. */
  readonly rule?: Quote;
}

export interface NetReport {
  readonly name: string;
  /** Absent if the net is not a port. */
  readonly direction?: string;
  /** Absent if it cannot be known. */
  readonly width?: number;
  /** Empty for an implicit net. */
  readonly declarations: readonly (Quote & { readonly madeBy?: string })[];
  /** An inout, and a pin of a missing module, is both a driver and a load. */
  readonly drivers: readonly Endpoint[];
  readonly loads: readonly Endpoint[];
}

export interface InstanceReport extends Place {
  readonly name: string;
  /** The labels of the generate blocks that it stands in, such as `lane.fast`; absent if there are none. */
  readonly block?: string;
  readonly module: string;
  /** The number of instances that a generate loop makes of it; 1 outside a loop. */
  readonly copies: number;
  /** The overrides, as written. */
  readonly parameters: readonly { readonly name: string; readonly value: string }[];
  readonly pins: readonly (Place & {
    readonly port: string;
    readonly direction?: string;
    readonly connection: string;
  })[];
}

export interface ModuleReport extends Place {
  readonly name: string;
  readonly nets: readonly NetReport[];
  readonly instances: readonly InstanceReport[];
  /** The lint's warnings about it. */
  readonly findings: readonly (Place & { readonly code: string; readonly message: string; readonly signal?: string })[];
}
