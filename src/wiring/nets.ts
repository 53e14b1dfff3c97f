/** Finds the nets that a directive may have to declare, with what drives and reads them. */
import type { Scope } from '../design/evaluation/scope.js';
import type { Pin, Use } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import type { Port } from '../design/netlist/module-interface.js';
import type { Direction } from '../syntax/tree.js';
import { hasMember, selectsText } from '../syntax/walk.js';
import { type NetMark, netMarks } from './net-marks.js';
import { isWithin, type Place } from './symbolic/place.js';

/** What a notation says about the nets of a module. */
export interface NetPolicy {
  /** Where the directive that asks stands. */
  readonly place: Place;
  /** Whether a net concerns the directive at all. */
  isWanted(name: string): boolean;
  /** The nets that directives have named, which are needed even without a use. */
  readonly named?: ReadonlySet<string>;
  /** The uses of a net that give its direction and its shape, in the order that the notation reads them. */
  count(uses: readonly Use[]): readonly Use[];
  /**
   * For a directive that declares nets where it stands: the scopes of the module's other such directives. A net goes
   * into the innermost of them that holds all its uses.
   */
  readonly otherScopes?: readonly Scope[];
}

export interface NetNeed {
  readonly name: string;
  /** Those that count, of which there is at least one unless a directive has named the net. */
  readonly uses: readonly Use[];
  /** Also those that do not count, and those of the net's members. */
  readonly allUses: readonly Use[];
  readonly mark: NetMark | undefined;
}

export type PinUse = Use & { readonly pin: Pin & { readonly port: Port } };

export const isOnPort = (use: Use): use is PinUse => use.pin?.port !== undefined;
export const isDriver = ({ role, maker }: Use): boolean => role === 'driver' && maker !== 'force';
export const isProcedural = (use: Use): boolean =>
  isDriver(use) && (use.owner?.kind === 'process' || use.owner?.kind === 'subroutine');
export const isContinuous = (use: Use): boolean => isDriver(use) && !isProcedural(use);

export function inferNets(database: Database, policy: NetPolicy): NetNeed[] {
  const markOf = netMarks(database);
  const members = memberUses(database);
  const { scope } = policy.place;
  const others = policy.otherScopes?.filter((other) => other !== scope);
  // With one such directive in a module, that one serves all uses.
  const isShared = others !== undefined && (others.length > 0 || scope.opener !== undefined);
  const needs: NetNeed[] = [];
  database.nets().forEach((net) => {
    const { name } = net;
    if (!policy.isWanted(name)) return;
    const ofMembers = members.size > 0 ? members.get(name) : undefined;
    const all = ofMembers ? [...net.uses, ...ofMembers] : net.uses;
    const allUses = isShared && net.declarations.length === 0 ? usesFor(scope, all, others) : all;
    const uses = policy.count(allUses);
    const isNamed = policy.named?.has(name) && allUses.length > 0;
    if (uses.length > 0 || isNamed) needs.push({ name, uses, allUses, mark: markOf(name) });
  });
  for (const name of policy.named ?? []) {
    const isUnused = !database.net(name)?.uses.length && !scope.opener;
    if (isUnused && policy.isWanted(name)) needs.push({ name, uses: [], allUses: [], mark: markOf(name) });
  }
  return needs;
}

/** The uses of a name that a declaration in a scope is to serve. Two blocks may each have their own net of one name. */
function usesFor(scope: Scope, uses: readonly Use[], others: readonly Scope[]): readonly Use[] {
  const inner = others.filter((other) => isWithin(other, scope));
  const own = uses.filter((use) => isWithin(use.scope, scope));
  const isInside = (use: Use, scopes: readonly Scope[]): boolean => scopes.some((each) => isWithin(use.scope, each));
  if (own.every((use) => isInside(use, inner))) return [];
  const outer = others.filter((other) => isWithin(scope, other));
  const blocks = [scope, ...others.filter((other) => !outer.includes(other))];
  return uses.some((use) => isInside(use, outer) && !isInside(use, blocks)) ? [] : own;
}

const knownMembers = new WeakMap<Database, { readonly byName: Map<string, Use[]>; read: number }>();

/**
 * The uses such as `s.field`, by their first name. The database takes them for hierarchical names, since only a pin can
 * show that `s` is a struct.
 */
function memberUses(database: Database): ReadonlyMap<string, readonly Use[]> {
  const known = knownMembers.get(database) ?? { byName: new Map<string, Use[]>(), read: 0 };
  knownMembers.set(database, known);
  for (const use of database.unusualUses.slice(known.read)) {
    const { entity, reference } = use;
    if (!entity && !reference.package && hasMember(reference))
      known.byName.set(reference.name, [...(known.byName.get(reference.name) ?? []), use]);
  }
  known.read = database.unusualUses.length;
  return known.byName;
}

/** The port that a net becomes, given the one that a notation's own rule would make of it. */
export function portDirection({ mark, uses, allUses }: NetNeed, usual: Direction | undefined): Direction | undefined {
  if (mark === 'local') return undefined;
  if (usual === 'inout' && uses.some(isOnRefPort)) return 'ref';
  return usual ?? (mark === 'export' && allUses.some(isDriver) ? 'output' : undefined);
}

/** Such a net must be a variable. */
export const isOnRefPort = ({ pin }: Use): boolean => pin?.port?.direction === 'ref';

/** The pins that connect a name, or an element of it, to an interface port. */
export function interfacePins(uses: readonly Use[]): PinUse[] {
  return uses.filter(
    (use): use is PinUse => isOnPort(use) && !use.pin.port.direction && use.pin.expression === use.reference,
  );
}

/**
 * Whether an undeclared interface is to come from outside the module. One that joins two instances is not: it needs
 * an instance of its own, whose parameters only the user knows.
 */
export function isInterfacePort({ mark, uses }: NetNeed): boolean {
  const pins = interfacePins(uses);
  if (mark === 'local' || pins.length === 0) return false;
  const modports = new Set(pins.map(({ pin }) => pin.port.declaration.type.modport));
  if (modports.size > 1) return false;
  const elements = pins.map(({ reference }) => selectsText(reference.steps));
  const areApart = new Set(elements).size === pins.length && !elements.includes('');
  return pins.length === 1 || !modports.has(undefined) || areApart;
}
