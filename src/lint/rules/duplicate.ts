import type { Database } from '../../design/netlist/database.js';
import { groupBy, none } from '../../source/search.js';
import type { Declaration, Item } from '../../syntax/tree.js';
import { hasMember, visitItems } from '../../syntax/walk.js';
import type { Rule, RuleFinding } from '../rule.js';

interface Named {
  readonly name: string;
  readonly start: number;
  readonly end?: number;
}

/** `duplicate`: a name that stands twice in one scope, in a header's list or among the pins of an instance. */
export const duplicate: Rule = ({ database, report }) => {
  const { items, portNames } = database.definition;
  const findings = declaredTwice(items, database);
  const reported = new Set(findings.map(({ signal }) => signal));
  for (const [first, second] of repeated(portNames)) {
    // By hand, `module jumper (a, a);` is a legal way to join two ports.
    if (!reported.has(first.name))
      findings.push({ ...finding(first, second, 'the header lists port', database), isForGeneratedText: true });
  }
  visitItems(items, (item) => {
    if (item.kind === 'block' || item.kind === 'subroutine') findings.push(...declaredTwice(item.body, database));
    if (item.kind !== 'instance') return;
    for (const [first, second] of repeated(item.pins.connections))
      findings.push(finding(first, second, `instance \`${item.name}\` connects port`, database));
    for (const [first, second] of item.parameters ? repeated(item.parameters.connections) : none)
      findings.push(finding(first, second, `instance \`${item.name}\` sets parameter`, database));
  });
  findings.forEach(report);
};

/** `duplicate`: a name on a pin would be an implicit net, if an instance did not have it. */
export const instancesTakenForNets: Rule = ({ database, report }) => {
  for (const { entity, pin, reference, position } of database.unusualUses) {
    if (entity?.kind !== 'other' || entity.node.kind !== 'instance' || entity.members || hasMember(reference)) continue;
    const isNet = pin?.port?.direction !== undefined && !pin.port.declaration.type.isUserType;
    if (isNet) report(finding(entity.node, { ...reference, start: position }, 'the module declares', database));
  }
};

/** Up to this many names are compared in pairs, which takes less time than to fill a set. */
const mostCompared = 8;

/** The names that several entries have. */
function repeatedNames(entries: readonly { readonly name: string | undefined }[]): Set<string> | undefined {
  const seen = entries.length > mostCompared ? new Set<string>() : undefined;
  let found: Set<string> | undefined;
  for (let index = 0; index < entries.length; index++) {
    const name = entries[index]?.name;
    if (name === undefined) continue;
    let isRepeat = seen !== undefined && seen.size === seen.add(name).size;
    for (let other = 0; !seen && !isRepeat && other < index; other++) isRepeat = entries[other]?.name === name;
    if (isRepeat) (found ??= new Set()).add(name);
  }
  return found;
}

/** The groups of two or more entries of one name. A macro may stand for any name. */
function repeated<Entry extends Omit<Named, 'name'> & { readonly name: string | undefined }>(
  entries: readonly Entry[],
): readonly (readonly [Entry & Named, Entry & Named, ...(Entry & Named)[]])[] {
  const names = repeatedNames(entries);
  if (!names) return none;
  const isRepeated = (entry: Entry): entry is Entry & Named =>
    entry.name !== undefined && names.has(entry.name) && /^[\w\\]/.test(entry.name);
  return [...groupBy(entries.filter(isRepeated), ({ name }) => name).values()] as [Entry & Named, Entry & Named][];
}

function declaredTwice(items: readonly Item[], database: Database): RuleFinding[] {
  if (items.length < 2) return [];
  // A type from a macro without a definition may be any text, such as the start of an `assign`.
  const named = items.filter((item) =>
    item.kind === 'declaration'
      ? item.type.name?.[0] !== '`'
      : item.kind === 'instance' && !item.isBound && item.module[0] !== '`',
  );
  return repeated(named as (Item & Named)[]).flatMap(([first, second, third]) => {
    const clash = completes(first, second, database) || completes(second, first, database) ? third : second;
    const action =
      first.kind === 'instance' && clash?.kind === 'instance' ? 'the module has instance' : 'the module declares';
    // `output reg q; reg q;` breaks the standard, but most tools take it.
    const isTolerated =
      clash === second && (isPortAndNet(first, second) || isPortAndNet(second, first)) && !isInHeader(first, database);
    return clash ? { ...finding(first, clash, action, database), isForGeneratedText: isTolerated } : [];
  });
}

/** `output q; reg q;` is one declaration in two parts, unless the port has a type or stands in the header. */
function completes(port: Item, net: Item, database: Database): boolean {
  return port.kind === 'declaration' && isPortAndNet(port, net) && !isInHeader(port, database) && !isComplete(port);
}

const isPortAndNet = (port: Item, net: Item): boolean =>
  port.kind === 'declaration' && net.kind === 'declaration' && port.role === 'port' && net.role === 'signal';

function isInHeader({ start }: Item, { definition, scope }: Database): boolean {
  const { origins } = scope.environment.tree;
  return origins.offsetOf(start) < origins.offsetOf(definition.portList?.end ?? 0);
}

const isComplete = ({ netType, type }: Declaration): boolean => netType !== undefined || type.name !== undefined;

function finding(first: Named, second: Named, action: string, database: Database): RuleFinding {
  return {
    code: 'duplicate',
    signal: first.name,
    message: `${action} \`${first.name}\` twice`,
    position: second.start,
    end: second.end,
    otherPosition: first.start,
    notes: [{ message: 'the first is here', location: database.locate(first.start) }],
  };
}
