import { modportOf, pathInto } from '../../design/evaluation/interfaces.js';
import type { InterfaceMembers } from '../../design/evaluation/scope.js';
import { typeOfExpression } from '../../design/evaluation/widths.js';
import type { Pin } from '../../design/netlist/connectivity.js';
import { type Port, typeOfPort } from '../../design/netlist/module-interface.js';
import { hasMember } from '../../syntax/walk.js';
import { interfaceOn, isInterfacePort } from '../elaboration/configuration.js';
import { extentOfPin, type LintedModule, quoted, type Rule } from '../rule.js';

/** `type`: the wrong interface, modport or enum on a pin. Also `undeclared`, for a name on an interface port. */
export const type: Rule = (module) => {
  const hasInterfaces = module.interfaces.length > 0;
  for (const { pins, node, target, guard } of module.database.instances) {
    if (!target || node?.isBound) continue;
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index] as Pin;
      const { port, expression } = pin;
      if (!port || !expression || !(hasInterfaces || port.declaration.type.isUserType)) continue;
      const fault = port.direction ? faultOnPlainPort(pin, port, module) : faultOnInterfacePort(pin, port, module);
      if (!fault || !module.mayRun(guard)) continue;
      module.report({
        code: 'type',
        signal: port.name,
        message: `port \`${port.name}\` of \`${target.name}\` takes ${fault[0]}, but ${quoted(pin.text)} is ${fault[1]}`,
        notes: [{ message: 'the port is declared here', location: target.locate(port.declaration.start) }],
        ...extentOfPin(pin),
      });
    }
  }
};

/** What the port takes, and what it gets. */
type Fault = readonly [wanted: string, given: string] | undefined;

const interfaceNamed = (name: string | undefined): string =>
  name === 'interface' ? 'an interface' : `interface \`${name}\``;

function faultOnPlainPort(pin: Pin, port: Port, module: LintedModule): Fault {
  const { instance, expression } = pin;
  const { isUserType, text } = port.declaration.type;
  if (!isUserType) {
    const given = interfaceOn(pin);
    return given && ['a signal', interfaceNamed(given.definition.name)];
  }
  const isTyped = expression?.kind === 'reference' || expression?.kind === 'cast';
  const given = isTyped ? typeOfExpression(expression, instance.scope) : undefined;
  const inner = given?.labels ? module.scopeOf(instance) : undefined;
  const wanted = inner && typeOfPort(port, inner);
  // Enums of different widths have a `width` finding.
  if (!given?.labels || !wanted?.labels || mayBeOneEnum(wanted.labels, given.labels) || wanted.width !== given.width)
    return undefined;
  return [`the enum \`${text}\``, `of another enum, ${quoted(`{${given.labels}}`)}`];
}

/** A tree may hold two versions of a package, one with more labels, of which a simulator gets only one. */
function mayBeOneEnum(first: string, second: string): boolean {
  const holds = (outer: string, inner: string): boolean =>
    inner.split(', ').every((label) => outer.split(', ').includes(label));
  return first === second || holds(first, second) || holds(second, first);
}

function faultOnInterfacePort(pin: Pin, port: Port, module: LintedModule): Fault {
  if (!isInterfacePort(port, module.findInterface)) return undefined;
  const { name: wanted, modport } = port.declaration.type;
  const given = interfaceOn(pin);
  if (!given) return isSignal(pin, port, module) ? [interfaceNamed(wanted), 'no interface'] : undefined;
  if (wanted !== 'interface' && wanted !== given.definition.name)
    return [interfaceNamed(wanted), interfaceNamed(given.definition.name)];
  if (modport === undefined) return undefined;
  if (!modportOf(given, modport) && !given.scope.isIncomplete)
    return [`modport \`${modport}\``, `${interfaceNamed(given.definition.name)}, which has no such modport`];
  const chosen = modportOn(pin, given);
  return chosen === undefined || chosen === modport ? undefined : [`modport \`${modport}\``, `modport \`${chosen}\``];
}

/** The modport that a pin names, or that the parent's own port has. */
function modportOn({ expression, instance }: Pin, members: InterfaceMembers): string | undefined {
  if (expression?.kind !== 'reference') return undefined;
  const entity = instance.scope.find(expression);
  const declared = entity?.kind === 'net' ? entity.declarations[0]?.type.modport : undefined;
  return pathInto(members, expression).modport?.name ?? declared;
}

/** Whether a pin that should have an interface has a plain value. Reports a name that is not declared at all. */
function isSignal(pin: Pin, port: Port, module: LintedModule): boolean {
  const { expression, instance } = pin;
  if (expression?.kind !== 'reference') return expression?.kind === 'number';
  const entity = instance.scope.find(expression);
  const isMissing = !entity && !instance.scope.isIncomplete && !module.blindSpots.hidesUsesOf(expression.name);
  if (isMissing && isFirstWithModport(pin, module)) reportUndeclared(expression.name, pin, port, module);
  if (entity?.kind !== 'net') return false;
  const [declaration] = entity.declarations;
  if (declaration) return !declaration.type.isUserType && !hasMember(expression);
  if (module.blindSpots.hidesDeclaration(entity)) return false;
  // The first pin speaks for all that have the name.
  if (entity.uses.find((use) => use.pin?.port && !use.pin.port.direction)?.pin === pin)
    reportUndeclared(entity.name, pin, port, module);
  return false;
}

/** AUTOINST writes `.bus (bus.rx)`. That looks like a hierarchical name, but `rx` is the port's own modport. */
function isFirstWithModport(pin: Pin, { database }: LintedModule): boolean {
  const nameOn = ({ expression, port }: Pin): string | undefined => {
    const [step, ...others] = expression?.kind === 'reference' && !expression.package ? expression.steps : [];
    const isModport = step?.kind === 'member' && step.name === port?.declaration.type.modport && others.length === 0;
    return isModport && expression?.kind === 'reference' ? expression.name : undefined;
  };
  const name = nameOn(pin);
  return (
    name !== undefined && database.instances.flatMap(({ pins }) => pins).find((each) => nameOn(each) === name) === pin
  );
}

function reportUndeclared(name: string, pin: Pin, port: Port, module: LintedModule): void {
  const { instance } = pin;
  const wanted = port.declaration.type.name;
  const known = module.findInterface(wanted);
  const line = `${wanted} ${known?.parameters.length ? '#(...) ' : ''}${name} (${known?.ports.length ? '...' : ''});`;
  module.report({
    code: 'undeclared',
    signal: name,
    message: `\`${name}\` is not declared, and port \`${port.name}\` of \`${instance.module}\` needs ${interfaceNamed(wanted)}`,
    notes: wanted === 'interface' ? [] : [{ message: `add \`${line}\` to \`${module.database.definition.name}\`` }],
    ...extentOfPin(pin),
  });
}
