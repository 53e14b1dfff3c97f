import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { type ModuleInterface } from '../../../design/netlist/module-interface.js';
import { SourceError } from '../../../source/diagnostics.js';
import { lastAtOrBefore, sortedByName } from '../../../source/search.js';
import { firstCodeFrom } from '../../../syntax/neighbours.js';
import type { ConnectionList, Expression } from '../../../syntax/tree.js';
import { planPins, wholeArrayOn } from '../../../wiring/pins.js';
import { Cell, type CellPort, type Section } from '../cell.js';
import { filtered, type MarkerContext, type Written } from '../context.js';
import { pinListEdits } from '../layout/pin-list.js';
import { type AutoPin, pinConnector } from './connections.js';

const sectionOrder: readonly Section[] = ['interfaced', 'interface', 'output', 'inout', 'input', 'parameter'];

function bySection(ports: readonly CellPort[]): CellPort[] {
  const groups = sectionOrder.map((): CellPort[] => []);
  ports.forEach((port) => groups[sectionOrder.indexOf(port.section)]?.push(port));
  return groups.reduce((all, group) => (group.length > 0 ? all.concat(group) : all));
}

/** The instance in whose pins, or parameters, the marker stands. */
function instanceAt(
  { database, module, marker, tree }: MarkerContext,
  part: 'pins' | 'parameters',
): { instance: Written; list: ConnectionList } {
  const isWritten = (each: InstanceRecord): each is Written =>
    each.node !== undefined && tree.origins.isWritten(each.node.end);
  const written = (module.writtenInstances ??= database.instances.filter(isWritten));
  const instance = written[lastAtOrBefore(written, marker.start, ({ node }) => node.end) + 1];
  const list = instance?.node[part];
  if (!instance || !list || marker.start < list.start || list.end <= marker.start) {
    throw new SourceError('directive', marker.at, `${marker.name} must stand among the ${part} of an instance`);
  }
  if (tree.source.text[list.end - 1] !== ')' || firstCodeFrom(tree, marker.end) !== list.end - 1) {
    throw new SourceError('end-marker', marker.at, `cannot find the \`)\` that ends this ${marker.name}`);
  }
  return { instance, list };
}

function targetOf({ module, position }: Written, { file, database, lisp, tree }: MarkerContext): ModuleInterface {
  return file.requireModule({ name: lisp.moduleName(module, tree), at: database.locate(position), isLenient: true });
}

/** The named overrides in the order that they are listed, those of AUTOINSTPARAM last. */
function namedOverrides(instance: Written, { module }: MarkerContext): [string, string][] {
  const listed = (instance.node.parameters?.connections ?? []).flatMap(({ name, text, style }): [string, string][] =>
    style === 'named' && name !== undefined && text.trim() ? [[name, text]] : [],
  );
  return [...listed, ...(module.overridden.get(instance) ?? [])];
}

/** AUTOINSTPARAM. */
export function expandParameters(context: MarkerContext): void {
  const { instance, list } = instanceAt(context, 'parameters');
  const target = targetOf(instance, context);
  const cell = new Cell({ target, overrides: instance.overrides }, context);
  const parameters = target.parameters.map((each) => cell.memberOf(each, 'parameter'));
  const connect = pinConnector(instance, cell, context);
  const pins = openPorts(parameters, list, context).flatMap((each) => connect(each) ?? []);
  for (const { name, text } of pins) context.database.override(instance, name, text);
  context.module.overridden.set(
    instance,
    pins.flatMap(({ name, text }) => (text.trim() ? [[name, text]] : [])),
  );
  context.output.later(context.marker, () => pinListEdits(pins, list, context));
}

/** AUTOINST and `.*`. */
export function expandPins(context: MarkerContext): void {
  const { database, module, settings, marker } = context;
  const { instance, list } = instanceAt(context, 'pins');
  if (instance.node.isGate) return void module.expanded.set(instance, {});
  const name = context.lisp.moduleName(instance.module, context.tree);
  const hasTemplate = (): boolean => context.templates.find(instance.module, marker.start) !== undefined;
  // A plain `.*` is legal as it stands, so a missing module is the lint's to report.
  if (marker.name === '.*' && !context.file.locate({ name, at: marker.at }) && !hasTemplate()) return;
  const target = targetOf(instance, context);
  const values = settings['auto-inst-param-value'] ? namedOverrides(instance, context) : [];
  const cell = new Cell({ target, overrides: instance.overrides, pins: instance.pins }, context, values);
  module.expanded.set(instance, { target, values });
  const hasVariables = settings['auto-inst-interfaced-ports'] && target.definition.keyword === 'interface';
  const variables = hasVariables ? cell.variables.map((each) => cell.memberOf(each, 'interfaced')) : [];
  const open = openPorts(variables.concat(cell.ports), list, context);
  const connect = pinConnector(instance, cell, context);
  const plans = planPins(database, instance, {
    directive: marker.name,
    position: marker.start,
    ports: open.map(({ port }) => port).filter((port) => port !== undefined),
    connect: (port) => connect(cell.portOf(port)),
  });
  const variablePins = open.filter(({ port }) => !port).flatMap((each) => connect(each) ?? []);
  // A port that has become the module's own with its modport must not be given that modport again.
  const settled = (pin: AutoPin): AutoPin =>
    pin.withoutModport !== undefined && module.interfacePorts.has(pin.name)
      ? { ...pin, text: pin.withoutModport }
      : pin;
  context.output.later(marker, () => {
    const pins = plans.map(({ connection, pin }) => {
      const whole = connection.hasPortRange ? wholeArrayOn(pin, cell.shapes) : undefined;
      return whole === undefined ? settled(connection) : { ...connection, text: whole };
    });
    return pinListEdits(variablePins.concat(pins), list, context);
  });
}

/** The ports that the marker is to connect, in the order of their pins. */
function openPorts(ports: readonly CellPort[], list: ConnectionList, context: MarkerContext): readonly CellPort[] {
  const { settings, marker } = context;
  const given = new Set(list.connections.map(({ name }) => name));
  const isOrdered = list.connections.some(
    ({ style, expression }) => style === 'ordered' && expression && !isMacro(expression),
  );
  const open = isOrdered ? [] : given.size > 0 ? ports.filter(({ name }) => !given.has(name)) : ports;
  const wanted = filtered(context, open, marker.arguments[0]);
  const isGrouped = context.file.wiring['pin-order'] === 'default';
  return isGrouped ? bySection(settings['auto-inst-sort'] ? sortedByName(wanted) : wanted) : wanted;
}

const isMacro = (expression: Expression): boolean => expression.kind === 'reference' && expression.name[0] === '`';
