import type { Net, Scope } from '../design/evaluation/scope.js';
import type { Child } from '../design/library/resolver.js';
import type { InstanceRecord, Pin, Use } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import type { Guard } from '../design/netlist/guards.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import type { Code } from '../source/codes.js';
import type { Finding } from '../source/diagnostics.js';
import { didYouMean } from '../source/search.js';
import { withoutComments } from '../syntax/rename.js';
import type { Declaration, Instance } from '../syntax/tree.js';
import type { BlindSpots } from './blind-spots.js';
import type { FindInterface } from './elaboration/configuration.js';
import type { InterfaceNets } from './interface-nets.js';

/** A module's database, with the way down to those of its children. */
export interface Elaborated {
  readonly database: Database;
  /** The names of an instance's module, under its overrides. Undefined if the module was not found. */
  scopeOf(instance: InstanceRecord): Scope | undefined;
  /** The same with drivers and loads, which costs an elaboration. */
  child(instance: InstanceRecord): Elaborated | undefined;
  childNamed(name: string): Child;
  findModule(name: string): ModuleInterface | undefined;
  readonly findInterface: FindInterface;
}

/** A stretch of the module's tree. */
export interface Extent {
  readonly position: number;
  readonly end?: number | undefined;
}

export interface RuleFinding extends Extent, Pick<Finding, 'code' | 'message' | 'notes'> {
  readonly signal: string;
  /** Other text that has a part in the fault, such as the first of two declarations. */
  readonly otherPosition?: number;
  /** It counts only if a directive wrote the text. Users may know more than we do of their own text. */
  readonly isForGeneratedText?: boolean;
  /** Another code whose waivers hold for it too. */
  readonly alsoWaivedAs?: Code;
  /** The name has no declaration here, so another file of the run may declare it outside its modules. */
  readonly mayBeDeclaredElsewhere?: boolean;
}

/** One module with one set of parameters, as the rules get it. */
export interface LintedModule extends Elaborated {
  /** Those of all its scopes. */
  readonly nets: readonly Net[];
  /** Its interface instances and interface ports. */
  readonly interfaces: readonly InterfaceNets[];
  /** The instances as they are written, those in switched-off code too. */
  readonly writtenInstances: readonly Instance[];
  readonly blindSpots: BlindSpots;
  /** Whether `` `default_nettype none`` holds for it. */
  forbidsImplicitNets(): boolean;
  /** Lets a rule spare the work for a code that is off. */
  isOn(code: Code): boolean;
  /** Whether code under this guard is to be judged. Ask only once there is something to report. */
  mayRun(guard: Guard | undefined): boolean;
  /** Where a finding about a whole net belongs. */
  extentOf(net: Net): Extent;
  report(finding: RuleFinding): void;
}

export type Rule = (module: LintedModule) => void;

export function directionOf({ declarations }: Net): string | undefined {
  if (declarations.length === 0) return undefined;
  const first = declarations[0] as Declaration;
  return first.role === 'port' ? first.direction : declarations.length > 1 ? declarations[1]?.direction : undefined;
}

/** A net as a message names it. */
export const nameOf = (net: Net): string => `${directionOf(net) ?? 'net'} \`${net.name}\``;

export const extentOfPin = ({ position, connection }: Pin): Extent => ({ position, end: connection?.end });

export const extentOfUse = ({ position, reference }: Use): Extent => ({ position, end: reference.end });

const longestQuote = 60;

/** Source text as a message quotes it. */
export function quoted(text: string): string {
  const line = withoutComments(text).trim().replace(/\s+/g, ' ');
  return `\`${line.length > longestQuote ? `${line.slice(0, longestQuote)}...` : line}\``;
}

const mostListed = 6;

export const listed = (parts: readonly string[]): string =>
  parts.slice(0, mostListed).join(', ') + (parts.length > mostListed ? ` and ${parts.length - mostListed} more` : '');

/** The search costs a comparison with each net, for each name that has no declaration. */
const mostNetsSearched = 2000;

const seldomUsed = new WeakMap<readonly Net[], string[]>();

/** A hint at the declared net that an undeclared name may be meant for. */
export function likelyName({ name }: Net, { nets }: LintedModule): string {
  if (nets.length > mostNetsSearched) return '';
  let candidates = seldomUsed.get(nets);
  if (!candidates) {
    candidates = nets.filter((net) => net.declarations.length > 0 && net.uses.length < 2).map((net) => net.name);
    seldomUsed.set(nets, candidates);
  }
  return didYouMean(name, candidates);
}
