import type { InstanceRecord } from '../../design/netlist/connectivity.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { counted } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Instance } from '../../syntax/tree.js';
import { type LintedModule, type Rule } from '../rule.js';

/** Past this many unknown pins of one instance, no likely port is looked for: that costs their product. */
const mostHints = 20;

/** `unknown-port` and `missing-pin`. */
export const pins: Rule = (module) => {
  for (const instance of module.database.instances) {
    const { target, node } = instance;
    if (!target || !node || target.portProblem) continue;
    const connected = new Set(instance.pins.map(({ name }) => name));
    const missing = target.ports.filter(({ name }) => !connected.has(name));
    checkNames(
      instance,
      target,
      missing.map(({ name }) => name),
      module,
    );
    if (missing.length === 0 || mayHidePins(node, module)) continue;
    for (const { name, direction, declaration } of missing) {
      if (direction !== 'input' || declaration.value) continue;
      module.report({
        code: 'missing-pin',
        signal: name,
        message: `instance \`${instance.name}\` leaves out input \`${name}\` of \`${target.name}\``,
        position: instance.position,
        notes: [{ message: 'the port is declared here', location: target.locate(declaration.start) }],
      });
    }
  }
};

function checkNames(
  { pins: given }: InstanceRecord,
  target: ModuleInterface,
  open: string[],
  module: LintedModule,
): void {
  const portCount = target.definition.portNames.length;
  let hints = 0;
  given.forEach(({ name, port, expression, connection, position }, index) => {
    const isOrdered = connection?.style === 'ordered';
    const isMacro = isOrdered && /^\s*`/.test(connection.text);
    if (
      port ||
      isMacro ||
      name[0] === '`' ||
      (isOrdered && (index < portCount || !expression)) ||
      target.mayHavePort(name)
    )
      return;
    const message = isOrdered
      ? `\`${target.name}\` has only ${counted(portCount, 'port')}, and this is pin ${index + 1}`
      : `\`${target.name}\` has no port \`${name}\`${hints++ < mostHints ? didYouMean(name, open) : ''}`;
    const notes = [{ message: `\`${target.name}\` is defined here`, location: target.location }];
    module.report({ code: 'unknown-port', signal: name || `#${index + 1}`, message, position, notes });
  });
}

/** A syntax error, a macro without a definition or a missing include among the pins may stand for any of them. */
function mayHidePins({ pins: { start, end, connections } }: Instance, { database }: LintedModule): boolean {
  const { problems, origins } = database.scope.environment.tree;
  const hasMacro = connections.some(({ style, name, text }) => (style === 'ordered' ? text : name)?.[0] === '`');
  const isInside = (offset: number): boolean => origins.offsetOf(start) <= offset && offset <= origins.offsetOf(end);
  return (
    hasMacro || problems.some(({ code, position }) => code !== 'unknown-macro' && isInside(origins.offsetOf(position)))
  );
}
