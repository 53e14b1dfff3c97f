import type { Net } from '../../../design/evaluation/scope.js';
import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import type { Use } from '../../../design/netlist/connectivity.js';
import type { Database } from '../../../design/netlist/database.js';
import { sortedByName } from '../../../source/search.js';
import type { Declaration, Direction } from '../../../syntax/tree.js';
import { netMarks } from '../../../wiring/net-marks.js';
import { isDriver, isInterfacePort, portDirection } from '../../../wiring/nets.js';
import { dimensionsText, withKeywords } from '../../../wiring/shape.js';
import { filtered, type MarkerContext, matcher } from '../context.js';
import { declareBlock, headerListOf } from '../layout/blocks.js';
import {
  type Declared,
  isPortKind,
  prefixOf,
  shapeAsDeclared,
  type Signal,
  signalOf,
  statesType,
  typeText,
  withCarriedType,
  withoutType,
} from '../layout/signal.js';
import { Merger } from '../merge.js';
import { type PinNet, pinNetsOf } from '../pin-nets.js';
import { type MarkerName, passOf } from './markers.js';

const isPort = ({ role }: Declaration): boolean => role === 'port';

export const portDeclarationOf = (net: Net | undefined): Declaration | undefined => net?.declarations.find(isPort);

/** The module's ports, generated ones too; of one direction, if that is given. */
export function portsOf(
  database: Database,
  direction?: string,
): { name: string; net: Net; declaration: Declaration }[] {
  const ports = [];
  for (const net of database.nets()) {
    const declaration = portDeclarationOf(net);
    if (declaration && (!direction || declaration.direction === direction))
      ports.push({ name: net.name, net, declaration });
  }
  return ports;
}

/** Whether a declaration stands in the header, which leaves no room for a second one. */
export function isAnsi(declaration: Declaration, { database, tree }: MarkerContext): boolean {
  return tree.origins.offsetOf(declaration.start) < (database.definition.portList?.end ?? 0);
}

const driversOf = (name: string, { database }: MarkerContext): Use[] =>
  database.net(name)?.uses.filter(({ role }) => role === 'driver') ?? [];
const isContinuous = ({ maker }: Use): boolean => maker === 'assign' || maker === 'pin' || maker === 'gate';

/** Declares what `choose` gives in each configuration. */
function declare(context: MarkerContext, choose: (merger: Merger) => (Declared | undefined)[]): void {
  const { database, settings } = context;
  const merger = new Merger(context);
  const keyOf = (entry: Declared): string =>
    `${prefixOf(entry.kind, shapeAsDeclared(entry, settings))} ${entry.signal.name} ${dimensionsText(entry.signal.shape.unpacked)}`;
  const rows = inEachConfiguration(
    database,
    () =>
      choose(merger)
        .filter((entry) => entry !== undefined)
        .map((entry) => ({ name: entry.signal.name, entry })),
    ({ entry }) => keyOf(entry),
  );
  declareBlock(
    context,
    sortedByName(rows).map(({ entry, when }) => (when ? { ...entry, signal: { ...entry.signal, when } } : entry)),
  );
}

/**
 * The nets on pins that nothing declares yet. `kin` names the markers that share this job: each declares the nets of
 * the generate block that it stands in.
 */
function undeclared(context: MarkerContext, kin?: readonly MarkerName[]): PinNet[] {
  const { database, module } = context;
  const scopes =
    kin && module.markers.flatMap(({ name, start }) => (kin.includes(name) ? database.scopeAt(start) : []));
  return pinNetsOf(context, (name) => !database.declares(name), scopes);
}

const driversIn = ({ allUses }: PinNet): Use[] => allUses.filter(isDriver);

/** The declaration of a net that the module's own code drives, and that its instances only read. */
function drivenSignal(net: PinNet, merger: Merger): Signal {
  const signal = merger.signalOn(net, 'input');
  const drivers = driversIn(net);
  const isReg = drivers.length > 0 && !drivers.some(isContinuous) && !typeText(signal.shape);
  return isReg ? { ...signal, shape: withKeywords(signal.shape, 'reg') } : signal;
}

/** AUTOWIRE and AUTOLOGIC. */
export function expandWires(context: MarkerContext): void {
  declare(context, (merger) =>
    undeclared(context, ['AUTOWIRE', 'AUTOLOGIC']).map((net) => {
      const side = net.output ? 'output' : net.inout && 'inout';
      if (side) return { kind: 'wire', signal: merger.signalOn(net, side) };
      const isInner = net.input && (net.mark === 'local' || context.module.driven.has(net.name));
      return isInner ? { kind: 'wire', signal: drivenSignal(net, merger) } : undefined;
    }),
  );
}

/** The nets that may still become ports here. One in the header is declared in full there, so not in the body too. */
function lackingPort(context: MarkerContext, ignored: string | undefined): readonly PinNet[] {
  const { database, marker } = context;
  const isInHeader = headerListOf(context) !== undefined;
  const isFree = (name: string): boolean =>
    isInHeader ? !database.declares(name) : !portDeclarationOf(database.net(name));
  return filtered(context, pinNetsOf(context, isFree), marker.arguments[0], ignored);
}

function portOf(kind: Direction, signal: Signal, { database }: MarkerContext): Declared {
  return { kind, signal: database.declares(signal.name) ? { isDeclaredApart: true, ...signal } : signal };
}

export function expandOutputs(context: MarkerContext): void {
  declare(context, (merger) =>
    lackingPort(context, context.settings['auto-output-ignore-regexp']).map((net) => {
      const { output, inout, input } = net;
      if (inout || portDirection(net, output && !input ? 'output' : undefined) !== 'output') return undefined;
      return portOf('output', output ? merger.signalOn(net, 'output') : drivenSignal(net, merger), context);
    }),
  );
}

export function expandInouts(context: MarkerContext): void {
  declare(context, (merger) =>
    lackingPort(context, context.settings['auto-inout-ignore-regexp']).map((net) => {
      if (net.interface) return interfacePort(net, merger, context);
      const direction = net.inout && !net.input && !net.output ? portDirection(net, 'inout') : undefined;
      if (!direction || (direction === 'ref' && context.database.declares(net.name))) return undefined;
      return portOf(direction, merger.signalOn(net, 'inout'), context);
    }),
  );
}

/** Emacs leaves an interface that nothing declares on its pin, which cannot compile. */
function interfacePort(net: PinNet, merger: Merger, context: MarkerContext): Declared | undefined {
  const { database, file, marker, module } = context;
  if (database.declares(net.name) || database.scope.isIncomplete || !isInterfacePort(net)) return undefined;
  const signal = merger.signalOn(net, 'interface');
  const { type, modport } = signal.shape;
  // A name without a modport may be a typedef from a file that was not read.
  const isProved = modport ?? (type?.name === 'interface' || (type && file.locate({ name: type.name, at: marker.at })));
  if (!isProved) return undefined;
  module.interfacePorts.add(net.name);
  return { kind: 'interface-port', signal };
}

export function expandInputs(context: MarkerContext): void {
  const { marker, settings, module } = context;
  const takesInterfaces = !module.markers.some(({ name }) => name === 'AUTOINOUT');
  declare(context, (merger) => {
    const free = undeclared(context).filter(({ output, inout }) => !output && !inout);
    return filtered(context, free, marker.arguments[0], settings['auto-input-ignore-regexp']).map((net) => {
      if (net.interface) return takesInterfaces ? interfacePort(net, merger, context) : undefined;
      if (net.allUses.some(isDriver)) module.driven.add(net.name);
      const isPort = !module.driven.has(net.name) && portDirection(net, 'input');
      return isPort ? { kind: 'input', signal: merger.signalOn(net, 'input') } : undefined;
    });
  });
}

export function expandRegs(context: MarkerContext): void {
  declare(context, () => outputsLackingReg(context).map((signal) => ({ kind: 'reg', signal })));
}

function outputsLackingReg(context: MarkerContext): Signal[] {
  const nets = pinNetsOf(context, (name) => portDeclarationOf(context.database.net(name))?.direction === 'output');
  const onPins = new Set(nets.flatMap(({ name, output, inout }) => (output || inout ? name : [])));
  const untyped = portsOf(context.database, 'output').filter(({ net, declaration, name }) => {
    const drivers = driversOf(name, context);
    // An output stays a wire if a pin drives it, unless a process drives it too, as may happen in another `ifdef
    // branch.
    const isWire =
      drivers.some(({ maker }) => maker === 'assign') || (drivers.length > 0 && drivers.every(isContinuous));
    const isTyped = net.declarations.length > 1 || typeText(signalOf(declaration).shape) !== '';
    const isNeedless = drivers.length === 0 && isAnsi(declaration, context);
    return !isTyped && !isWire && !isNeedless && !onPins.has(name);
  });
  // After a header's `output y`, the line `reg y;` is illegal, but some simulators accept it, and none accepts `y <= 0`
  // without it. So Emacs's line stays, with a warning.
  for (const { name, declaration } of untyped.filter((port) => isAnsi(port.declaration, context))) {
    const message = `AUTOREG declares \`${name}\` again, which a port in the header does not allow: write \`output reg\``;
    context.file.report({
      code: 'generated-code',
      location: context.database.locate(declaration.start),
      message,
      signal: name,
    });
  }
  return untyped.map(({ declaration }) => signalOf(declaration));
}

export function expandRegInputs(context: MarkerContext): void {
  const isExempt = matcher(context, context.settings['auto-reg-input-assigned-ignore-regexp'], false);
  const mayBeReg = ({ name }: PinNet): boolean =>
    !driversOf(name, context).some((use) => isContinuous(use) && !(use.maker === 'assign' && isExempt(name)));
  declare(context, (merger) =>
    undeclared(context, ['AUTOREGINPUT'])
      .filter((net) => (net.input || net.inout) && mayBeReg(net))
      .map((net) => ({ kind: 'reg', signal: merger.signalOn(net, net.input ? 'input' : 'inout') })),
  );
}

export function expandEveryOutput(context: MarkerContext): void {
  const { database, module, marker, settings, output } = context;
  const generated = new Map(
    module.declared.flatMap((block) => block.entries.map(({ kind, signal }) => [signal.name, { kind, signal, block }])),
  );
  const isInHeader = headerListOf(context) !== undefined;
  const markOf = netMarks(database);
  const variables = database.nets().flatMap((net): Signal[] => {
    const [first] = net.declarations;
    if (markOf(net.name) === 'local') return [];
    if (!first || portDeclarationOf(net) || generated.get(net.name)?.kind === 'interface' || first.type.modport)
      return [];
    const made = generated.get(net.name);
    const own = signalOf(first);
    const signal = made?.signal ?? own;
    const shape =
      made || first.type.isUserType
        ? withCarriedType(made ? signal.shape : { ...own.shape, netType: undefined })
        : withoutType(own.shape);
    return [{ ...signal, shape, isDeclaredApart: !isInHeader && made?.kind !== 'wire' }];
  });
  const signals = sortedByName(
    filtered(context, variables, marker.arguments[0], settings['auto-output-ignore-regexp']),
  );
  // A port that stands in the header or states a type declares its net in full, so the generated net goes.
  const isFull = (signal: Signal): boolean => isInHeader || statesType({ kind: 'output', signal }, settings);
  const names = new Set(signals.filter(isFull).map(({ name }) => name));
  for (const block of module.declared) {
    block.entries = block.entries.filter(({ kind, signal }) => isPortKind(kind) || !names.has(signal.name));
  }
  // Emacs copies the `// From u of leaf.v` of a generated net to its port. It forgets that comment if it has since
  // inserted text above the module, because it then reads the module again.
  const commentOf = ({ signal }: Declared): string | undefined => {
    const made = generated.get(signal.name)?.block.marker.name;
    return made && passOf(made) >= output.lastPassAbove(database.definition.start) ? signal.comment : undefined;
  };
  declareBlock(
    context,
    signals.map((signal) => ({ kind: 'output', signal })),
    commentOf,
  );
}
