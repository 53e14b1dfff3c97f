/** Turns the members of interfaces into nets, so that the rules can judge their drivers and loads. */
import { membersOf, modportOf, pathInto } from '../design/evaluation/interfaces.js';
import type { Entity, InterfaceMembers, Net } from '../design/evaluation/scope.js';
import { typeOfNet } from '../design/evaluation/types.js';
import type { Role, Use } from '../design/netlist/connectivity.js';
import { Database } from '../design/netlist/database.js';
import { groupBy } from '../source/search.js';
import type { Declaration, Definition, Modport, Span } from '../syntax/tree.js';

/** An instance or a port of an interface. */
export interface InterfaceNets extends Span {
  readonly name: string;
  readonly isPort: boolean;
  /** The uses of all its elements are then taken together. */
  readonly isArray: boolean;
  /** `members` has all of them. */
  readonly isWhole: boolean;
  /** Those whose uses are all known, with names such as `bus.data`. Those of a port have the modport's directions. */
  readonly members: readonly Net[];
}

const ownUses = new WeakMap<Definition, Database>();

/** The interface's own code, such as an assignment or a task. A modport drives and reads nothing by itself. */
function codeOf({ definition, scope: { environment } }: InterfaceMembers): Database {
  let database = ownUses.get(definition);
  if (!database) {
    const items = definition.items.filter(({ kind }) => kind !== 'modport');
    database = new Database({ definition: { ...definition, items }, environment, findModule: () => undefined });
    ownUses.set(definition, database);
  }
  return database;
}

const roles: Record<string, Role | undefined> = { input: 'load', output: 'driver' };

/** False if it has a clocking block, a task or an expression, through which any member may be reached. */
const listsOnlyNets = ({ entries }: Modport, { scope }: InterfaceMembers): boolean =>
  entries.every(({ name }) => scope.entities.get(name)?.kind === 'net');

/** The uses of each member; undefined if the interface goes where its uses cannot be followed. */
function usesByMember(uses: readonly Use[], members: InterfaceMembers): Map<string, Use[]> | undefined {
  const all: (readonly [string, Use])[] = [];
  for (const use of uses) {
    const { reference, pin } = use;
    const { modport, member, steps } = pathInto(members, reference);
    if (member !== undefined) {
      const kind = members.scope.entities.get(member)?.kind;
      if (kind !== 'net' && kind !== 'constant' && kind !== 'type') return undefined;
      all.push([member, { ...use, reference: { ...reference, steps } }]);
      continue;
    }
    const through = pin?.port && (modportOf(members, pin.port.declaration.type.modport) ?? modport);
    const offered =
      modport?.name ?? (use.entity?.kind === 'net' ? use.entity.declarations[0]?.type.modport : undefined);
    // A pin with the wrong modport has a `type` finding.
    if (!through || (offered ?? through.name) !== through.name || !listsOnlyNets(through, members)) return undefined;
    for (const { name, group } of through.entries)
      all.push([name, { ...use, role: roles[group] ?? 'unknown', reference: { ...reference, steps } }]);
  }
  const groups = groupBy(all, ([name]) => name);
  return new Map(Array.from(groups, ([name, pairs]) => [name, pairs.map(([, use]) => use)]));
}

function memberNets(holder: Omit<InterfaceNets, 'members' | 'isWhole'>, entity: Entity, uses: readonly Use[]): Net[] {
  const members = membersOf(entity);
  const byMember = members && usesByMember(uses, members);
  if (!members || !byMember || members.scope.isIncomplete) return [];
  const modport = entity.kind === 'net' ? modportOf(members, entity.declarations[0]?.type.modport) : undefined;
  if (holder.isPort && !(modport && listsOnlyNets(modport, members))) return [];
  const directions = new Map(modport?.entries.map(({ name, group }) => [name, group]));
  const code = codeOf(members);
  return [...members.scope.entities.values()].flatMap((member): Net[] => {
    const [declared] = member.kind === 'net' ? member.declarations : [];
    if (member.kind !== 'net' || declared?.role !== 'signal') return [];
    const direction = directions.get(member.name);
    if (holder.isPort && direction !== 'input' && direction !== 'output') return [];
    const inside = code.net(member.name)?.uses ?? [];
    const own = byMember.get(member.name) ?? [];
    if (inside.some(({ role }) => role !== 'load') || own.some(({ role }) => role === 'unknown')) return [];
    const { start, end } = holder;
    const declaration: Declaration =
      direction === 'input' || direction === 'output'
        ? { ...declared, role: 'port', direction, start, end }
        : { ...declared, start, end };
    const name = `${holder.name}.${member.name}`;
    const type = typeOfNet(member) ?? null;
    const net: Net = { kind: 'net', name, scope: entity.scope, declarations: [declaration], uses: [], type };
    // A read inside the interface counts only for a member that this module uses.
    const reads = inside.slice(0, 1).map((use): Use => ({ ...use, role: 'load', maker: 'opaque', position: start }));
    net.uses = [...own, ...(own.length > 0 ? reads : [])].map((use) => ({ ...use, entity: net, part: undefined }));
    return [net];
  });
}

export function interfaceNetsOf(database: Database): InterfaceNets[] {
  const entities = new Set<Entity | undefined>();
  for (const { name, scope, target } of database.instances)
    if (target?.definition.keyword === 'interface') entities.add(scope.entities.get(name));
  for (const [name, { evaluated }] of database.scope.overrides)
    if (evaluated?.members) entities.add(database.net(name));
  if (entities.size === 0) return [];
  const uses = groupBy(
    database.uses.filter(({ entity }) => entity && entities.has(entity)),
    ({ entity }) => entity,
  );
  return [...entities].flatMap((entity) => {
    const node = entity?.kind === 'net' ? entity.declarations[0] : entity?.kind === 'other' ? entity.node : undefined;
    if (!entity || (node?.kind !== 'declaration' && node?.kind !== 'instance')) return [];
    const { name, start, end } = node;
    const isPort = node.kind === 'declaration';
    const holder = { name, start, end, isPort, isArray: (isPort ? node.unpacked : node.array).length > 0 };
    const members = memberNets(holder, entity, uses.get(entity) ?? []);
    const signals = membersOf(entity)?.scope.items.filter(
      (item) => item.kind === 'declaration' && item.role === 'signal',
    );
    return { ...holder, members, isWhole: members.length === signals?.length };
  });
}
