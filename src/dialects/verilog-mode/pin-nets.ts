import type { InstanceRecord, Pin } from '../../design/netlist/connectivity.js';
import { type Port, typeOfPort } from '../../design/netlist/module-interface.js';
import { appended, lastAtOrBefore } from '../../source/search.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Connection, Expression, Reference, Select } from '../../syntax/tree.js';
import { hasMember, spelled } from '../../syntax/walk.js';
import { Cell } from './cell.js';
import { sectionComment } from './markers/markers.js';
import { type Hookup, mergeHookups } from './merge.js';
import { carriedType, noDimensions, type Signal } from './layout/signal.js';
import type { Site } from './site.js';

const allDirections = ['output', 'inout', 'input'] as const;

type Direction = (typeof allDirections)[number];

/** A pin with one net as its expression. That is a part of a larger one if `isPart`. */
type Mention = Pin & { readonly expression: Reference; readonly isPart?: true };

/** A net on the pins of a module's instances, and the directions of those pins' ports. */
export interface PinNet extends Record<Direction, boolean> {
  readonly name: string;
  mentions: Mention[];
}

/** An instance whose pins count. */
interface Reader {
  /** Absent for a gate. */
  readonly cell: Cell | undefined;
  readonly comments: Readonly<Record<Direction, string>>;
}

export interface PinNets {
  readonly byName: ReadonlyMap<string, PinNet>;
  readonly readers: ReadonlyMap<InstanceRecord, Reader>;
}

const directions = { driver: 'output', bidirectional: 'inout', load: 'input', unknown: undefined } as const;

const stateOf = (site: Site): PinNets => (site.module.pinNets ??= readPinNets(site));

export const pinNetsOf = (site: Site): PinNets['byName'] => stateOf(site).byName;

/** Wraps what runs once in each configuration, so that no run sees the pins of another. */
export function withFreshPinNets<Result>({ database, module }: Site, compute: () => Result): () => Result {
  if (!database.hasConditionalPins) return compute;
  return () => {
    module.pinNets = undefined;
    const result = compute();
    module.pinNets = undefined;
    return result;
  };
}

/** The declaration that serves all pins of one direction on a net. */
export function signalOn({ mentions }: PinNet, direction: Direction, site: Site): Signal {
  const { readers } = stateOf(site);
  const hookupsOf = (wanted: Direction): Hookup[] => {
    let hookups: Hookup[] | undefined;
    for (const mention of mentions) {
      const reader = readers.get(mention.instance);
      if (reader && directionOf(mention, reader.cell) === wanted)
        hookups = appended(hookups, hookupOf(mention, reader.cell, reader.comments[wanted], site));
    }
    return hookups ?? [];
  };
  return mergeHookups(hookupsOf(direction), () => allDirections.flatMap(hookupsOf), site);
}

function readPinNets(site: Site): PinNets {
  const { database, module, tree, marker } = site;
  const byName = new Map<string, PinNet>();
  const readers = new Map<InstanceRecord, Reader>();
  const markerScope = database.scopeAt(marker.start);
  const add = (mention: Mention, direction: Direction): void => {
    const { expression, instance, text } = mention;
    const home = instance.scope.find(expression)?.scope ?? markerScope;
    if ((home !== database.scope && home !== markerScope) || hintAfter(expression, text) === null) return;
    const { name } = expression;
    let net = byName.get(name);
    if (net) net.mentions = appended(net.mentions, mention);
    else byName.set(name, (net = { name, mentions: [mention], output: false, inout: false, input: false }));
    net.output ||= direction === 'output';
    net.inout ||= direction === 'inout';
    net.input ||= direction === 'input';
  };
  const offsetOf = ({ position }: InstanceRecord): number => tree.origins.offsetOf(position);
  for (const instance of database.instances.toSorted((a, b) => offsetOf(a) - offsetOf(b))) {
    const { node, target, scope, overrides } = instance;
    const known = node ? module.cells.get(instance) : target && new Cell({ target, overrides, scope }, site);
    if (!known) continue;
    const cell = known === 'gate' ? undefined : known;
    const place = `${instance.name} of ${instance.module}${cell ? '.v' : ''}`;
    readers.set(instance, {
      cell,
      comments: { output: `From ${place}`, inout: `To/From ${place}`, input: `To ${place}` },
    });
    visitMentions(instance, cell, site, add);
  }
  return { byName, readers };
}

function visitMentions(
  { node, pins }: InstanceRecord,
  cell: Cell | undefined,
  { tree, settings }: Site,
  visit: (mention: Mention, direction: Direction) => void,
): void {
  const read = node && cell ? readConnections(node.pins.connections, node.pins.start, tree) : undefined;
  const turnOf = (pin: Pin): number =>
    (pin.connection && read?.get(pin.connection)) ?? readingOrder.indexOf(headings[directionOf(pin, cell) ?? 'input']);
  const ignoresConcatenations = settings['auto-ignore-concat'];
  (read?.size ? pins.toSorted((a, b) => turnOf(a) - turnOf(b)) : pins).forEach((pin) => {
    const { connection, expression } = pin;
    if (!expression || pin.isPassive || (connection && read && !read.has(connection))) return;
    const direction = directionOf(pin, cell);
    if (!direction || (ignoresConcatenations && /^\s*[{(]/.test(pin.text))) return;
    if (isPlainName(expression)) return visit(pin as Mention, direction);
    for (const part of netsIn(expression)) visit({ isPart: true, ...pin, expression: part }, direction);
  });
}

const portAt = ({ port, name }: Pin, { target }: Cell): Port | undefined => port ?? target.port(name);

function directionOf(pin: Pin, cell: Cell | undefined): Direction | undefined {
  const direction = cell ? portAt(pin, cell)?.direction : directions[pin.role];
  return direction === 'ref' ? undefined : direction;
}

/** Emacs reads the pins of an instance heading by heading, and of two symbolic ranges of a net it keeps the last. */
const readingOrder = ['Interfaced', 'Interfaces', 'Outputs', 'Inouts', 'Inputs'];
const headings = { output: 'Outputs', inout: 'Inouts', input: 'Inputs' } as const;

/**
 * The hand-written pins that Emacs reads, each with its heading's place in `readingOrder`. Such a pin starts a line,
 * and a heading or another such pin is on the line above.
 */
function readConnections(
  connections: readonly Connection[],
  listStart: number,
  { source, comments }: SyntaxTree,
): Map<Connection, number> {
  const read = new Map<Connection, number>();
  const lastStart = connections.at(-1)?.start ?? 0;
  const openLines = new Map<number, number>();
  for (let index = lastAtOrBefore(comments, listStart, ({ start }) => start) + 1; index < comments.length; index++) {
    const { start = 0, end = 0 } = comments[index] ?? {};
    if (start > lastStart) break;
    const heading = sectionComment.exec(source.text.slice(start, end))?.[0].slice('// '.length);
    if (heading) openLines.set(source.lineAt(start) + 1, readingOrder.indexOf(heading));
  }
  for (const connection of openLines.size > 0 ? connections : []) {
    const line = source.lineAt(connection.start);
    const turn = openLines.get(line);
    openLines.delete(line);
    if (turn === undefined || !/^[\s(]*$/.test(source.text.slice(source.startOfLine(line), connection.start))) continue;
    if (!openLines.has(line + 1)) openLines.set(line + 1, turn);
    const isOneLine = source.lineAt(connection.end) === line;
    if (isOneLine && !source.text.slice(connection.start, source.startOfLine(line + 1)).includes('AUTONOHOOKUP'))
      read.set(connection, turn);
  }
  return read;
}

const plainStart = /^[A-Za-z_\\]/;

const isPlainName = (expression: Expression): expression is Reference =>
  expression.kind === 'reference' &&
  expression.package === undefined &&
  plainStart.test(expression.name) &&
  !hasMember(expression);

/** The nets that a connection names plainly enough to be declared. */
function netsIn(expression: Expression, isWrapped = false): Reference[] {
  switch (expression.kind) {
    case 'reference':
      return isPlainName(expression) ? [expression] : [];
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
  if (!text.includes('/*')) return undefined;
  for (const { 1: word, 2: comment = '' } of text.matchAll(/([\w$]+|\\\S+)\s*\/\*(.*?)\*\//g)) {
    if (word !== name) continue;
    const [, packed, unpacked] = /^(\[.*?\])?(?:\.(\[.*\]))?$/.exec(comment) ?? [];
    return packed || unpacked ? { packed: dimensionsIn(packed), unpacked: dimensionsIn(unpacked) } : null;
  }
  return undefined;
}

const isSpelledAs = (selects: readonly Select[], texts: readonly string[]): boolean =>
  selects.length === texts.length && selects.every(({ text }, index) => text === texts[index]);

function hookupOf(pin: Mention, cell: Cell | undefined, comment: string, { settings }: Site): Hookup {
  const { expression: reference } = pin;
  const { scope } = pin.instance;
  const { name } = reference;
  const selects = reference.steps as readonly Select[];
  const hint = hintAfter(reference, pin.text);
  const childPort = cell && portAt(pin, cell);
  const port = childPort && cell.portOf(childPort);
  const isAlone = !pin.isPart;
  const { type = '', signing, packed = noDimensions, unpacked = noDimensions } = port?.shape ?? {};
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
  const isDotName = pin.connection
    ? pin.connection.style === 'implicit'
    : settings['auto-inst-dot-name'] && pin.text === spelled(pin.name);
  const showsNone = !pin.instance.node || isDotName || port?.hasUnknownType || port?.hasSplitRange;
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
    childPort &&
    (typeOfPort(childPort, cell.text.inner)?.width ?? 1) > 1;
  return { signal: isElement ? { ...signal, packed: [...signal.packed, ...packed] } : signal, scope, isWhole: false };
}
