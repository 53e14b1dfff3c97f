/** A configuration is all that an instance settles for its module: the parameters, and what its interface ports get. */
import { typeOfConstant, valueOfConstant } from '../../design/evaluation/constants.js';
import { membersOf, pathInto } from '../../design/evaluation/interfaces.js';
import {
  type Bound,
  type Evaluated,
  type InterfaceMembers,
  type Overrides,
  Scope,
} from '../../design/evaluation/scope.js';
import { namedType, type Type } from '../../design/evaluation/types.js';
import type { InstanceRecord, Pin } from '../../design/netlist/connectivity.js';
import { ModuleInterface, type Port } from '../../design/netlist/module-interface.js';
import type { Declaration, Expression, Item } from '../../syntax/tree.js';
import { isUnsized } from '../needed-width.js';

export type Defined = Pick<ModuleInterface, 'definition' | 'environment'>;
export type FindInterface = (name: string | undefined) => ModuleInterface | undefined;

export interface Configuration {
  /** Already evaluated, so they do not keep the parent in memory. */
  readonly overrides: Overrides;
  /** The same for all instances that give their module the same values. */
  readonly key: string;
}

const isParameter = (item: Item): item is Declaration => item.kind === 'declaration' && item.role === 'parameter';

const noExpression: Expression = { kind: 'other', parts: [], start: 0, end: 0 };

/** `scope` is never looked at. */
const bound = (evaluated: Evaluated, scope: Scope): Bound => ({ expression: noExpression, scope, text: '', evaluated });

const emptyScope = ({ environment }: Defined | Scope): Scope => new Scope(environment, []);

const typeKeys = new WeakMap<Type, string>();

function keyOfType(type: Type | undefined): string {
  if (!type) return '?';
  let key = typeKeys.get(type);
  if (key === undefined) {
    key = `${type.signed ? 's' : ''}${type.labels ?? ''}`;
    if (type.kind === 'array')
      key += `${type.isPacked ? '' : '$'}[${type.range.left}:${type.range.right}]${keyOfType(type.element)}`;
    if (type.kind === 'struct')
      key += `{${Array.from(type.members, ([name, member]) => `${name} ${keyOfType(member.type)}`).join()}}`;
    typeKeys.set(type, key);
  }
  return key;
}

function evaluateParameter(name: string, scope: Scope): Evaluated {
  const entity = scope.entities.get(name);
  if (entity?.kind !== 'constant') return { type: namedType(name, undefined, scope) };
  return { value: valueOfConstant(entity), type: typeOfConstant(entity), isUnsized: isUnsized(entity) };
}

function evaluateParameters(scope: Scope): { overrides: Map<string, Bound>; key: string } {
  const overrides = new Map<string, Bound>();
  const unused = emptyScope(scope);
  let key = '';
  for (const item of scope.items) {
    if (!isParameter(item)) continue;
    const { name } = item;
    const evaluated = evaluateParameter(name, scope);
    const { value, type } = evaluated;
    key += `${value ? `${value.width}'${value.number.toString(32)}` : keyOfType(type)};`;
    if (scope.overrides.has(name)) overrides.set(name, bound(evaluated, unused));
  }
  return { overrides, key };
}

/** The interface that a pin connects, whole or through a modport. */
export function interfaceOn({ expression, instance }: Pin): InterfaceMembers | undefined {
  if (expression?.kind !== 'reference') return undefined;
  const members = membersOf(instance.scope.find(expression));
  return members && pathInto(members, expression).member === undefined ? members : undefined;
}

/** `inner` is the scope of the instance's module under its overrides. */
export function configurationOf({ pins }: InstanceRecord, inner: Scope): Configuration {
  const own = evaluateParameters(inner);
  for (const pin of pins.filter(({ port }) => port && !port.direction)) {
    const given = interfaceOn(pin);
    const wanted = pin.port?.declaration.type.name;
    if (!given || (wanted !== 'interface' && wanted !== given.definition.name)) continue;
    const { environment, items, parent } = given.scope;
    const { overrides, key } = evaluateParameters(given.scope);
    const scope = new Scope(environment, items, parent, undefined, overrides);
    own.overrides.set(pin.name, bound({ members: { ...given, scope } }, emptyScope(scope)));
    own.key += `${pin.name}=${given.definition.name}(${key})`;
  }
  return own;
}

/** Overrides that leave each parameter without a value, so that what can still be evaluated holds for any values. */
export function unknownParameters(defined: Defined): Overrides {
  const unknown = bound({}, emptyScope(defined));
  return new Map(defined.definition.items.filter(isParameter).map(({ name }) => [name, unknown]));
}

/** The ports without a direction. Each is an interface, unless its type comes from text that was not found. */
function undirectedPorts({ definition, environment }: Defined): Port[] {
  const mayBeOne = (item: Item): boolean => item.kind === 'declaration' && item.type.isUserType && !item.direction;
  if (!definition.items.some(mayBeOne)) return [];
  return new ModuleInterface(definition, environment).ports.filter(({ direction }) => !direction);
}

export const isInterfacePort = ({ direction, declaration: { type } }: Port, find: FindInterface): boolean =>
  !direction && (type.modport !== undefined || type.name === 'interface' || find(type.name) !== undefined);

/** Adds the interface ports that no instance has settled. Nothing is known of their parameters. */
export function withInterfacePorts(defined: Defined, given: Overrides, find: FindInterface): Overrides {
  const overrides = new Map(given);
  for (const { name, declaration } of undirectedPorts(defined)) {
    const found = overrides.has(name) ? undefined : find(declaration.type.name);
    const members = found && { definition: found.definition, scope: found.scope(unknownParameters(found)) };
    if (members) overrides.set(name, bound({ members }, emptyScope(defined)));
  }
  return overrides;
}

const configurable = new WeakMap<Defined['definition'], boolean>();

/** Whether its instances can differ from each other. */
export function isConfigurable(defined: Defined): boolean {
  const { definition } = defined;
  const answer =
    configurable.get(definition) ?? (definition.items.some(isParameter) || undirectedPorts(defined).length > 0);
  configurable.set(definition, answer);
  return answer;
}
