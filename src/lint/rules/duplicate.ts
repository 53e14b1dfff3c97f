import type { Database } from '../../design/netlist/database.js';
import { groupBy } from '../../source/search.js';
import type { Declaration, Item } from '../../syntax/tree.js';
import { hasMember, visitItems } from '../../syntax/walk.js';
import type { LegalityFinding, LegalityRule } from '../rule.js';

interface Named {
  readonly name: string;
  readonly start: number;
}

/** `duplicate`: a name that stands twice in one scope, in a header's list or among the pins of an instance. */
export const duplicate: LegalityRule = (database) => {
  const { items, portNames } = database.definition;
  const findings = declaredTwice(items, database);
  const reported = new Set(findings.map(({ signal }) => signal));
  for (const [first, second] of repeated(portNames)) {
    if (!reported.has(first.name)) findings.push(finding(first, second, 'the header lists port', database));
  }
  visitItems(items, (item) => {
    if (item.kind === 'block' || item.kind === 'subroutine') findings.push(...declaredTwice(item.body, database));
    if (item.kind !== 'instance') return;
    const lists = [
      { list: item.pins, action: `instance \`${item.name}\` connects port` },
      { list: item.parameters, action: `instance \`${item.name}\` sets parameter` },
    ];
    for (const { list, action } of lists) {
      const named = list?.connections.filter((each): each is typeof each & Named => each.name !== undefined) ?? [];
      for (const [first, second] of repeated(named)) findings.push(finding(first, second, action, database));
    }
  });
  return [...findings, ...instancesTakenForNets(database)];
};

/** A name on a pin would be an implicit net, if an instance did not have it. */
function instancesTakenForNets(database: Database): LegalityFinding[] {
  return database.uses.flatMap(({ entity, pin, reference, position }) => {
    if (entity?.kind !== 'other' || entity.node.kind !== 'instance' || hasMember(reference)) return [];
    const isNet = pin?.port?.direction !== undefined && !pin.port.declaration.type.isUserType;
    return isNet ? finding(entity.node, { ...reference, start: position }, 'the module declares', database) : [];
  });
}

/** The groups of two or more entries of one name. A macro may stand for any name. */
function repeated<Entry extends Named>(entries: readonly Entry[]): [Entry, Entry, ...Entry[]][] {
  if (new Set(entries.map(({ name }) => name)).size === entries.length) return [];
  return [...groupBy(entries, ({ name }) => name)].flatMap(([name, group]) =>
    group.length > 1 && /^[\w\\]/.test(name) ? [group as [Entry, Entry]] : [],
  );
}

function declaredTwice(items: readonly Item[], database: Database): LegalityFinding[] {
  const named = items.filter((item) => item.kind === 'declaration' || (item.kind === 'instance' && !item.isBound));
  return repeated(named as (Item & Named)[]).flatMap(([first, second, third]) => {
    const clash = completes(first, second, database) || completes(second, first, database) ? third : second;
    const action =
      first.kind === 'instance' && clash?.kind === 'instance' ? 'the module has instance' : 'the module declares';
    return clash ? finding(first, clash, action, database) : [];
  });
}

/** `output q; reg q;` is one declaration in two parts, unless the port has a type or stands in the header. */
function completes(port: Item, net: Item, { definition, scope }: Database): boolean {
  if (port.kind !== 'declaration' || net.kind !== 'declaration' || port.role !== 'port' || net.role !== 'signal')
    return false;
  const { origins } = scope.environment.tree;
  const isInHeader = origins.offsetOf(port.start) < origins.offsetOf(definition.portList?.end ?? 0);
  return !isInHeader && !isComplete(port);
}

const isComplete = ({ netType, type }: Declaration): boolean => netType !== undefined || type.name !== undefined;

function finding(first: Named, second: Named, action: string, database: Database): LegalityFinding {
  return {
    code: 'duplicate',
    signal: first.name,
    message: `${action} \`${first.name}\` twice`,
    position: second.start,
    otherPosition: first.start,
    notes: [{ message: 'the first is here', location: database.locate(first.start) }],
  };
}
