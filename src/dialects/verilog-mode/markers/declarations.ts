import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import type { Use } from '../../../design/netlist/connectivity.js';
import type { Database } from '../../../design/netlist/database.js';
import type { Net } from '../../../design/evaluation/scope.js';
import { sortedByName } from '../../../source/search.js';
import type { Declaration } from '../../../syntax/tree.js';
import { declareBlock, headerListOf } from '../layout/blocks.js';
import { passOf } from './markers.js';
import { type PinNet, pinNetsOf, signalOn, withFreshPinNets } from '../pin-nets.js';
import { carriedType, type Declared, isPortKind, type Signal, signalOf, statesType } from '../layout/signal.js';
import { filtered, matcher, type Site } from '../site.js';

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
export function isAnsi(declaration: Declaration, { database, tree }: Site): boolean {
  return tree.origins.offsetOf(declaration.start) < (database.definition.portList?.end ?? 0);
}

const driversOf = (name: string, { database }: Site): Use[] =>
  database.net(name)?.uses.filter(({ role }) => role === 'driver') ?? [];
const isContinuous = ({ maker }: Use): boolean => maker === 'assign' || maker === 'pin' || maker === 'gate';

/** Declares what `choose` gives in each configuration. */
function declare(site: Site, kind: Declared['kind'], choose: () => Signal[]): void {
  const keyOf = (signal: Signal): string => JSON.stringify({ ...signal, comment: '' });
  const signals = inEachConfiguration(site.database, withFreshPinNets(site, choose), keyOf);
  declareBlock(
    site,
    sortedByName(signals).map((signal) => ({ kind, signal })),
  );
}

/** The nets on pins that pass a test, and that nothing declares yet. */
function undeclared(site: Site, isWanted: (net: PinNet) => boolean): PinNet[] {
  const { database, marker } = site;
  const scope = database.scopeAt(marker.start);
  return [...pinNetsOf(site).values()].filter(
    (net) =>
      isWanted(net) && !database.declares(net.name) && (scope === database.scope || !scope.entities.has(net.name)),
  );
}

/** AUTOWIRE and AUTOLOGIC. */
export function expandWires(site: Site): void {
  const signalOfWire = (net: PinNet): Signal => {
    if (net.output || net.inout) return signalOn(net, net.output ? 'output' : 'inout', site);
    const signal = signalOn(net, 'input', site);
    return driversOf(net.name, site).some(isContinuous) || signal.type ? signal : { ...signal, type: 'reg' };
  };
  declare(site, 'wire', () =>
    undeclared(site, ({ name, output, inout }) => output || inout || site.module.driven.has(name)).map(signalOfWire),
  );
}

function lackingPort(site: Site, own: 'output' | 'inout', ignored: string | undefined): Signal[] {
  const { database, marker } = site;
  // A port in the header is declared in full there, so a net that the body declares cannot become one.
  const isTaken = headerListOf(site)
    ? (name: string): boolean => database.declares(name)
    : (name: string): boolean => portDeclarationOf(database.net(name)) !== undefined;
  const isFree = ({ name, output, inout, input }: PinNet): boolean =>
    !input && !(own === 'output' ? inout : output) && !isTaken(name);
  const free = [...pinNetsOf(site).values()].filter(isFree);
  return filtered(site, free, marker.arguments[0], ignored).map((net) => ({
    ...signalOn(net, own, site),
    isDeclaredApart: database.declares(net.name),
  }));
}

export function expandOutputs(site: Site): void {
  declare(site, 'output', () => lackingPort(site, 'output', site.settings['auto-output-ignore-regexp']));
}

export function expandInouts(site: Site): void {
  declare(site, 'inout', () => lackingPort(site, 'inout', site.settings['auto-inout-ignore-regexp']));
}

export function expandInputs(site: Site): void {
  const { marker, settings, module } = site;
  declare(site, 'input', () => {
    const free = undeclared(site, ({ output, inout }) => !output && !inout);
    const wanted = filtered(site, free, marker.arguments[0], settings['auto-input-ignore-regexp']);
    for (const { name } of wanted)
      if (driversOf(name, site).some(({ maker }) => maker !== 'force')) module.driven.add(name);
    return wanted.filter(({ name }) => !module.driven.has(name)).map((net) => signalOn(net, 'input', site));
  });
}

export function expandRegs(site: Site): void {
  declare(site, 'reg', () => outputsLackingReg(site));
}

function outputsLackingReg(site: Site): Signal[] {
  const nets = pinNetsOf(site);
  const untyped = portsOf(site.database, 'output').filter(({ net, declaration, name }) => {
    const drivers = driversOf(name, site);
    // In the text as written, a pin and a process may each drive it in their own `ifdef branch.
    const isWire =
      drivers.some(({ maker }) => maker === 'assign') || (drivers.length > 0 && drivers.every(isContinuous));
    const isTyped = net.declarations.length > 1 || signalOf(declaration).type !== '';
    const isNeedless = drivers.length === 0 && isAnsi(declaration, site);
    return !isTyped && !isWire && !isNeedless && !nets.get(name)?.output && !nets.get(name)?.inout;
  });
  // Some simulators take the second declaration, and none would take the assignments without it.
  for (const { name, declaration } of untyped.filter((port) => isAnsi(port.declaration, site))) {
    const message = `AUTOREG declares \`${name}\` again, which a port in the header does not allow: write \`output reg\``;
    site.file.report({
      code: 'generated-code',
      location: site.database.locate(declaration.start),
      message,
      signal: name,
    });
  }
  return untyped.map(({ declaration }) => signalOf(declaration));
}

export function expandRegInputs(site: Site): void {
  const isExempt = matcher(site, site.settings['auto-reg-input-assigned-ignore-regexp'], false);
  const mayBeReg = ({ name }: PinNet): boolean =>
    !driversOf(name, site).some((use) => isContinuous(use) && !(use.maker === 'assign' && isExempt(name)));
  declare(site, 'reg', () =>
    undeclared(site, ({ input, inout }) => input || inout)
      .filter(mayBeReg)
      .map((net) => signalOn(net, net.input ? 'input' : 'inout', site)),
  );
}

export function expandEveryOutput(site: Site): void {
  const { database, module, marker, settings, output } = site;
  const generated = new Map(
    module.declared.flatMap((block) => block.entries.map(({ kind, signal }) => [signal.name, { kind, signal, block }])),
  );
  const isInHeader = headerListOf(site) !== undefined;
  const variables = database.nets().flatMap((net): Signal[] => {
    const [first] = net.declarations;
    if (!first || portDeclarationOf(net) || generated.get(net.name)?.kind === 'interface' || first.type.modport)
      return [];
    const made = generated.get(net.name);
    const signal = made?.signal ?? { ...signalOf(first), type: first.type.isUserType ? first.type.text : '' };
    return [{ ...signal, type: carriedType(signal.type), isDeclaredApart: !isInHeader && made?.kind !== 'wire' }];
  });
  const signals = sortedByName(filtered(site, variables, marker.arguments[0], settings['auto-output-ignore-regexp']));
  // A port that stands in the header or states a type declares its net in full, so the generated net goes.
  const isFull = (signal: Signal): boolean => isInHeader || statesType({ kind: 'output', signal }, settings);
  const names = new Set(signals.filter(isFull).map(({ name }) => name));
  for (const block of module.declared) {
    block.entries = block.entries.filter(({ kind, signal }) => isPortKind(kind) || !names.has(signal.name));
  }
  // Emacs remembers a net's comment only until text above the module grows.
  const commentOf = ({ signal }: Declared): string | undefined => {
    const made = generated.get(signal.name)?.block.marker.name;
    return made && passOf(made) >= output.lastPassAbove(database.definition.start) ? signal.comment : undefined;
  };
  declareBlock(
    site,
    signals.map((signal) => ({ kind: 'output', signal })),
    commentOf,
  );
}
