import type { Net } from '../design/evaluation/scope.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import type { Guard } from '../design/netlist/guards.js';
import type { Finding } from '../source/diagnostics.js';
import type { BlindSpots } from './blind-spots.js';

/** A module's database, with the way down to those of its children. */
export interface Elaborated {
  readonly database: Database;
  /** Undefined if the child was not found. */
  child(instance: InstanceRecord): Elaborated | undefined;
}

/** A finding at a position of the module's tree. */
export interface RuleFinding extends Pick<Finding, 'code' | 'message' | 'notes'> {
  readonly signal: string;
  readonly position: number;
}

/** One module with one set of parameters, as the rules get it. */
export interface LintedModule extends Elaborated {
  /** Those of all its scopes. */
  readonly nets: readonly Net[];
  readonly blindSpots: BlindSpots;
  /** Whether code under this guard is to be judged. */
  mayRun(guard: Guard | undefined): boolean;
  /** Where a finding about a whole net belongs. */
  positionOf(net: Net): number;
  report(finding: RuleFinding): void;
}

/** A finding about code that cannot compile. */
export interface LegalityFinding extends RuleFinding {
  /** Other text that has a part in the fault, such as the first of two declarations. */
  readonly otherPosition?: number;
}

/** Finds code that cannot compile, whatever the parameters are. */
export type LegalityRule = (database: Database) => LegalityFinding[];

export type Rule = (module: LintedModule) => void;

export const directionOf = ({ declarations }: Net): string | undefined =>
  (declarations[0]?.role === 'port' ? declarations[0] : declarations[1])?.direction;

/** A net as a message names it. */
export const nameOf = (net: Net): string => `${directionOf(net) ?? 'net'} \`${net.name}\``;
