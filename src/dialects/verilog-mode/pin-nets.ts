import type { InstanceRecord, Pin } from '../../design/connectivity.js';
import { typeOfPort } from '../../design/module-interface.js';
import { lastAtOrBefore } from '../../source/search.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Connection, Expression, Reference, Select } from '../../syntax/tree.js';
import { Cell, type CellPort } from './cell.js';
import { sectionComment } from './markers.js';
import { type Hookup, mergeHookups } from './merge.js';
import { carriedType, noDimensions, type Signal } from './signal.js';
import type { Site } from './site.js';

type Direction = 'output' | 'inout' | 'input';

/** The nets on the pins of a module's instances, by the direction of the ports, each merged over its pins. */
export type PinNets = Readonly<Record<Direction, ReadonlyMap<string, Signal>>>;

const directions = { driver: 'output', bidirectional: 'inout', load: 'input', unknown: undefined } as const;

export function pinNetsOf(site: Site): PinNets {
  return (site.module.pinNets ??= readPinNets(site));
}

function readPinNets(site: Site): PinNets {
  const { database, tree } = site;
  const found: Record<Direction, Map<string, Hookup[]>> = { output: new Map(), inout: new Map(), input: new Map() };
  const offsetOf = ({ position }: InstanceRecord): number => tree.origins.offsetOf(position);
  for (const instance of database.instances.toSorted((a, b) => offsetOf(a) - offsetOf(b))) {
    visitHookups(instance, site, (direction, hookup) => {
      const { name } = hookup.signal;
      const earlier = found[direction].get(name);
      if (earlier) earlier.push(hookup);
      else found[direction].set(name, [hookup]);
    });
  }
  const onNet = (name: string): Hookup[] => Object.values(found).flatMap((nets) => nets.get(name) ?? []);
  const merge = (direction: Direction): Map<string, Signal> => {
    const merged = new Map<string, Signal>();
    found[direction].forEach((hookups, name) => merged.set(name, mergeHookups(hookups, onNet, site)));
    return merged;
  };
  return { output: merge('output'), inout: merge('inout'), input: merge('input') };
}

function visitHookups(
  instance: InstanceRecord,
  site: Site,
  visit: (direction: Direction, hookup: Hookup) => void,
): void {
  const { module, tree, settings } = site;
  const { node, target, scope, overrides } = instance;
  const known = node ? module.cells.get(instance) : target && new Cell({ target, overrides, scope }, site);
  if (!known) return;
  const cell = known === 'gate' ? undefined : known;
  const read = node && cell ? readConnections(node.pins.connections, node.pins.start, tree) : undefined;
  const place = `${instance.name} of ${instance.module}${cell ? '.v' : ''}`;
  const comments = { output: `From ${place}`, inout: `To/From ${place}`, input: `To ${place}` };
  for (const pin of instance.pins) {
    const { connection, expression } = pin;
    if (!expression || pin.isPassive || (connection && read && !read.has(connection))) continue;
    const port = cell && (pin.port ?? cell.target.port(pin.name));
    const direction = cell ? port?.direction : directions[pin.role];
    if (direction === undefined || direction === 'ref') continue;
    if (settings['auto-ignore-concat'] && /^\s*[{(]/.test(pin.text)) continue;
    for (const reference of netsIn(expression)) {
      const entity = scope.find(reference);
      if (entity && entity.scope !== site.database.scope && entity.scope !== site.database.scopeAt(site.marker.start))
        continue;
      const hookup = hookupOf(reference, pin, port && cell?.portOf(port), cell, comments[direction]);
      if (hookup) visit(direction, hookup);
    }
  }
}

/** Emacs reads a hand-written pin only if it starts a line, and a section comment or another such pin is on the line above. */
function readConnections(
  connections: readonly Connection[],
  listStart: number,
  { source, comments }: SyntaxTree,
): Set<Connection> {
  const read = new Set<Connection>();
  const lastStart = connections.at(-1)?.start ?? 0;
  const openLines = new Set<number>();
  for (let index = lastAtOrBefore(comments, listStart, ({ start }) => start) + 1; index < comments.length; index++) {
    const { start = 0, end = 0 } = comments[index] ?? {};
    if (start > lastStart) break;
    if (sectionComment.test(source.text.slice(start, end))) openLines.add(source.lineAt(start) + 1);
  }
  for (const connection of openLines.size > 0 ? connections : []) {
    const line = source.lineAt(connection.start);
    if (!openLines.delete(line) || !/^[\s(]*$/.test(source.text.slice(source.startOfLine(line), connection.start)))
      continue;
    openLines.add(line + 1);
    const isOneLine = source.lineAt(connection.end) === line;
    if (isOneLine && !source.text.slice(connection.start, source.startOfLine(line + 1)).includes('AUTONOHOOKUP'))
      read.add(connection);
  }
  return read;
}

/** The nets that a connection names plainly enough to be declared. */
function netsIn(expression: Expression, isWrapped = false): Reference[] {
  switch (expression.kind) {
    case 'reference': {
      const isPlain = expression.package === undefined && /^[A-Za-z_\\]/.test(expression.name);
      return isPlain && expression.steps.every(({ kind }) => kind === 'select') ? [expression] : [];
    }
    case 'unary':
      return expression.operator.includes('^') ? [] : netsIn(expression.operand, isWrapped);
    case 'parenthesized':
      return isWrapped ? [] : netsIn(expression.inner, true);
    case 'cast':
      return expression.target.kind === 'number' ? [] : netsIn(expression.operand, true);
    case 'concatenation':
    case 'pattern':
      return expression.items.flatMap((item) => netsIn(item));
    default:
      return [];
  }
}

const dimensionsIn = (text = ''): string[] => text.match(/\[(?:[^[\]]|\[[^[\]]*\])*\]/g) ?? [];

/** The comment after a name in a connection: its dimensions, or `null` if it says something else. */
function hintAfter({ name }: Reference, text: string): Pick<Signal, 'packed' | 'unpacked'> | null | undefined {
  for (const { 1: word, 2: comment = '' } of text.matchAll(/([\w$]+|\\\S+)\s*\/\*(.*?)\*\//g)) {
    if (word !== name) continue;
    const [, packed, unpacked] = /^(\[.*?\])?(?:\.(\[.*\]))?$/.exec(comment) ?? [];
    return packed || unpacked ? { packed: dimensionsIn(packed), unpacked: dimensionsIn(unpacked) } : null;
  }
  return undefined;
}

const isSpelledAs = (selects: readonly Select[], texts: readonly string[]): boolean =>
  selects.length === texts.length && selects.every(({ text }, index) => text === texts[index]);

function hookupOf(
  reference: Reference,
  pin: Pin,
  port: CellPort | undefined,
  cell: Cell | undefined,
  comment: string,
): Hookup | undefined {
  const { scope } = pin.instance;
  const { name } = reference;
  const selects = reference.steps as readonly Select[];
  const hint = pin.text.includes('/*') ? hintAfter(reference, pin.text) : undefined;
  if (hint === null) return undefined;
  const isAlone = pin.expression === reference;
  const { type = '', signing, packed = noDimensions, unpacked = noDimensions } = port?.signal ?? {};
  const losesType =
    port?.hasUnknownType && (!isAlone || (packed.length === 0 && selects.some(({ operator }) => operator)));
  const signal = {
    name,
    type: losesType ? '' : carriedType(type),
    signing,
    packed: isSpelledAs(selects, packed) ? packed : selects.map(({ text }) => text),
    unpacked: noDimensions,
    comment,
  };
  // These pins show no range, although their nets need the port's.
  const showsNone = !pin.instance.node || pin.connection?.style === 'implicit' || port?.hasUnknownType;
  if (showsNone && isAlone && selects.length === 0)
    return { signal: { ...signal, packed, unpacked }, scope, isWhole: true };
  if (hint) return { signal: { ...signal, ...hint }, scope, isWhole: true };
  const endsInIndex =
    isAlone &&
    packed.length > 0 &&
    selects.length === 1 &&
    !selects[0]?.operator &&
    pin.instance.node?.array.length === 0;
  const isElement =
    endsInIndex &&
    /^\[[^`]*\]$/.test(selects[0]?.text ?? '') &&
    port?.port &&
    cell &&
    (typeOfPort(port.port, cell.text.inner)?.width ?? 1) > 1;
  return { signal: isElement ? { ...signal, packed: [...signal.packed, ...packed] } : signal, scope, isWhole: false };
}
