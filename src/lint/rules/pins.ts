import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { counted } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Connection, Instance } from '../../syntax/tree.js';
import { isInterfacePort } from '../elaboration/configuration.js';
import type { LintedModule, Rule } from '../rule.js';

/** Past this many unknown pins of one instance, no likely port is looked for: that costs their product. */
const mostHints = 20;

/** `unknown-port` and `missing-pin`. No parameter bears on them, so they hold in switched-off code too. */
export const pins: Rule = (module) => {
  for (const instance of module.writtenInstances) {
    const target = instance.isGate ? undefined : module.findModule(instance.module);
    if (target && !target.portProblem) checkInstance(instance, target, module);
  }
};

function checkInstance(instance: Instance, target: ModuleInterface, module: LintedModule): void {
  const { connections } = instance.pins;
  const ordered = connections[0]?.style === 'ordered' ? target.headerPorts : undefined;
  const connected = new Array<Connection | undefined>(target.ports.length).fill(undefined);
  const unknown: number[] = [];
  let hasWildcard = false;
  for (let index = 0; index < connections.length; index++) {
    const connection = connections[index] as Connection;
    const port = connection.name === undefined ? ordered?.[index] : target.port(connection.name);
    if (connection.style === 'wildcard') hasWildcard = true;
    else if (!port) unknown.push(index);
    else if (!connected[port.index]?.expression) connected[port.index] = connection;
  }
  const open = target.ports.filter(({ index }) => (connected[index] ? !connected[index].expression : !hasWildcard));
  if (unknown.length > 0) {
    const candidates = open.filter(({ index }) => !connected[index]).map(({ name }) => name);
    unknown.forEach((index, count) =>
      reportUnknown(connections[index] as Connection, index, target, count < mostHints ? candidates : [], module),
    );
  }
  if (open.length === 0 || mayHidePins(instance, module)) return;
  for (const port of open) reportOpen(port, connected[port.index], instance, target, module);
}

function reportOpen(
  port: Port,
  pin: Connection | undefined,
  instance: Instance,
  target: ModuleInterface,
  module: LintedModule,
): void {
  const { name, direction, declaration } = port;
  if (direction === 'input' ? declaration.value : !isInterfacePort(port, module.findInterface)) return;
  const what = `${direction ?? 'interface port'} \`${name}\` of \`${target.name}\``;
  const isEmpty = pin?.style === 'named';
  module.report({
    code: 'missing-pin',
    signal: name,
    message: `instance \`${instance.name}\` ${isEmpty ? 'connects nothing to' : 'leaves out'} ${what}`,
    position: isEmpty ? pin.start : instance.start,
    end: isEmpty ? pin.end : instance.start + instance.module.length,
    notes: [{ message: 'the port is declared here', location: target.locate(declaration.start) }],
  });
}

function reportUnknown(
  pin: Connection,
  index: number,
  target: ModuleInterface,
  candidates: string[],
  module: LintedModule,
): void {
  const { name = '', style, expression, start, end } = pin;
  const portCount = target.definition.portNames.length;
  const isOrdered = style === 'ordered';
  if (isMacro(pin) || (isOrdered && (index < portCount || !expression)) || target.mayHavePort(name)) return;
  const message = isOrdered
    ? `\`${target.name}\` has only ${counted(portCount, 'port')}, and this is pin ${index + 1}`
    : `\`${target.name}\` has no port \`${name}\`${didYouMean(name, candidates)}`;
  const notes = [{ message: `\`${target.name}\` is defined here`, location: target.location }];
  module.report({ code: 'unknown-port', signal: name || `#${index + 1}`, message, position: start, end, notes });
}

/** A macro without a definition may stand for any number of connections. */
export const isMacro = ({ style, name = '', text }: Connection): boolean =>
  /^\s*`/.test(style === 'ordered' ? text : name);

/** A syntax error, a macro without a definition or a missing include among the pins may stand for any of them. */
function mayHidePins({ pins: { start, end, connections } }: Instance, { database }: LintedModule): boolean {
  const { problems, origins } = database.scope.environment.tree;
  const isInside = (offset: number): boolean => origins.offsetOf(start) <= offset && offset <= origins.offsetOf(end);
  return (
    connections.some(isMacro) ||
    problems.some(({ code, position }) => code !== 'unknown-macro' && isInside(origins.offsetOf(position)))
  );
}
