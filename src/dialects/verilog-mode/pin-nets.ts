/** Emacs's rules for which pins of a module's instances ask for a net. */
import type { Scope } from '../../design/evaluation/scope.js';
import type { InstanceRecord, Pin, Use } from '../../design/netlist/connectivity.js';
import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { inOrder, lastAtOrBefore } from '../../source/search.js';
import { parseDimensions, type SyntaxTree } from '../../syntax/parse.js';
import type { Connection, Expression, Reference } from '../../syntax/tree.js';
import { hasMember, partsOf } from '../../syntax/walk.js';
import { inferNets, type NetNeed } from '../../wiring/nets.js';
import type { Shape } from '../../wiring/shape.js';
import { placeAt } from '../../wiring/symbolic/place.js';
import type { MarkerContext } from './context.js';
import { sectionComment } from './markers/markers.js';

/** What a pin does to its net, in the words of the headings. A `ref` port counts as an inout. */
export type Side = 'output' | 'inout' | 'input' | 'interface';

export type PinUse = Use & { readonly pin: Pin };

/** A net on the pins of a module's instances, and the sides that it is on. */
export interface PinNet extends NetNeed, Record<Side, boolean> {
  readonly uses: readonly PinUse[];
}

/** An instance whose pins count. */
export interface ReadInstance {
  /** Absent for a gate. */
  readonly target: ModuleInterface | undefined;
  /** Its place in the text. */
  readonly offset: number;
  /** The hand-written pins that count, if not all do. */
  readonly connections: ReadonlyMap<Connection, number> | undefined;
}

/** Emacs reads the instances that have an AUTOINST or a `.*`. Those of other notations count too. */
export function readInstances({ database, module, tree }: MarkerContext): ReadonlyMap<InstanceRecord, ReadInstance> {
  return (module.readInstances ??= new Map(
    database.instances.flatMap((instance) => {
      const { node, position } = instance;
      const expanded = module.expanded.get(instance);
      if (node && !expanded) return [];
      const target = expanded?.target ?? instance.target;
      const connections = node && target && readConnections(node.pins.connections, node.pins.start, tree);
      return [[instance, { target, offset: tree.origins.offsetOf(position), connections }] as const];
    }),
  ));
}

/** A macro may name the module, which the database then lacks. */
export const portAt = ({ port, name }: Pin, { target }: ReadInstance): Port | undefined => port ?? target?.port(name);

const gateSides = { driver: 'output', bidirectional: 'inout', load: 'input', unknown: undefined } as const;

export function sideOf(pin: Pin, instance: ReadInstance | undefined): Side | undefined {
  if (!instance?.target) return gateSides[pin.role];
  const port = portAt(pin, instance);
  return port && (port.direction === 'ref' ? 'inout' : (port.direction ?? 'interface'));
}

export function pinNetsOf(
  context: MarkerContext,
  isWanted: (name: string) => boolean,
  otherScopes?: readonly Scope[],
): PinNet[] {
  const { database, marker, settings } = context;
  const instances = readInstances(context);
  const ignoresConcatenations = settings['auto-ignore-concat'];
  const isRead = (use: Use): use is PinUse => {
    const { pin } = use;
    const instance = pin && instances.get(pin.instance);
    if (!instance || pin.isPassive || !sideOf(pin, instance) || hintAfter(use.reference, pin.text) === null)
      return false;
    if (pin.connection && instance.connections?.has(pin.connection) === false) return false;
    return !ignoresConcatenations || !/^\s*[{(]/.test(pin.text);
  };
  const inReadingOrder = ({ pin: a }: PinUse, { pin: b }: PinUse): number => {
    const first = instances.get(a.instance);
    const second = instances.get(b.instance);
    if (first !== second) return (first?.offset ?? 0) - (second?.offset ?? 0);
    return first?.connections?.size ? turnOf(a, first) - turnOf(b, first) : 0;
  };
  const count = (uses: readonly Use[]): readonly PinUse[] => {
    const read = uses.every(isRead) ? uses : uses.filter(isRead);
    const named = read.every(namesNet) ? read : read.filter(namesNet);
    return inOrder(named.length > 0 ? named : operandsLeftOut(read, uses), inReadingOrder);
  };
  return inferNets(database, { place: placeAt(database, marker.start), isWanted, count, otherScopes }).map((need) => {
    const { name, allUses, mark } = need;
    const uses = need.uses as readonly PinUse[];
    const net = { name, uses, allUses, mark, output: false, inout: false, input: false, interface: false };
    for (let index = 0; index < uses.length; index++) {
      const { pin } = uses[index] as PinUse;
      const side = sideOf(pin, instances.get(pin.instance)) ?? 'input';
      if (side === 'input') net.input = true;
      else if (side === 'output') net.output = true;
      else net[side] = true;
    }
    return net;
  });
}

const namesNet = ({ pin: { expression }, reference }: PinUse): boolean =>
  expression === reference ? !hasMember(reference) : expression !== undefined && netsIn(expression).includes(reference);

/**
 * Emacs overlooks the nets in `.rate (dark ? night : day)`, which then have no declaration and no driver. A name in
 * capitals, or one that a missing include could give, may be a constant.
 */
function operandsLeftOut(read: readonly PinUse[], all: readonly Use[]): PinUse[] {
  if (read.length === 0 || all.some(({ role }) => role !== 'load')) return [];
  const operandsOf = (expression: Expression): readonly Expression[] =>
    expression.kind === 'reference' || expression.kind === 'call'
      ? [expression]
      : partsOf(expression).flatMap(operandsOf);
  return read.filter(({ pin: { expression, directive }, reference, entity, scope }) => {
    const isFree = entity?.kind === 'net' && entity.declarations.length === 0 && !scope.isIncomplete;
    const isOperand = directive && expression && operandsOf(expression).includes(reference);
    return isFree && isOperand && /[a-z]/.test(reference.name) && !hasMember(reference);
  });
}

function turnOf(pin: Pin, instance: ReadInstance): number {
  const written = pin.connection && instance.connections?.get(pin.connection);
  return written ?? readingOrder.indexOf(headings[sideOf(pin, instance) ?? 'input']);
}

/**
 * Emacs reads an instance's pins in the order of these headings. The order matters, since of `a[N-1:0]` and `a[M-1:0]`
 * it declares the last that it reads.
 */
const readingOrder = ['Interfaced', 'Interfaces', 'Outputs', 'Inouts', 'Inputs'];
const headings = { output: 'Outputs', inout: 'Inouts', input: 'Inputs', interface: 'Interfaces' } as const;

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

/** The nets that a connection names plainly enough to be declared. */
function netsIn(expression: Expression, isWrapped = false): Reference[] {
  switch (expression.kind) {
    case 'reference':
      return hasMember(expression) ? [] : [expression];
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

/** The comment after a name in a connection: its dimensions, as `[3:0].[0:1]` gives them, or `null` for any other text. */
export function hintAfter({ name }: Reference, text: string): Pick<Shape, 'packed' | 'unpacked'> | null | undefined {
  if (text === name || !text.includes('/*')) return undefined;
  for (const { 1: word, 2: comment = '' } of text.matchAll(/([\w$]+|\\\S+)\s*\/\*(.*?)\*\//g)) {
    if (word !== name) continue;
    const [, packed = '', unpacked = ''] = /^(\[.*?\])?(?:\.(\[.*\]))?$/.exec(comment) ?? [];
    if (!packed && !unpacked) return null;
    return { packed: parseDimensions(packed) ?? [], unpacked: parseDimensions(unpacked) ?? [] };
  }
  return undefined;
}
