/** What a parameter, a member of one, or a call stands for, as an expression. */
import { evaluate, typeOfConstant } from '../../design/evaluation/constants.js';
import type { Bound, Constant, Entity, Scope } from '../../design/evaluation/scope.js';
import type { Type } from '../../design/evaluation/types.js';
import type { Call, Expression, If, Item, Member, Reference, Select, Subroutine } from '../../syntax/tree.js';
import { apply, choice, isName, literalValue, mapParts, operand } from './expressions.js';

/** The override of a parameter or a type parameter, or else its default. Undefined if its type changes that value. */
export function definitionOf(entity: Entity): Bound | undefined {
  if (entity.kind !== 'type' && (entity.kind !== 'constant' || entity.label)) return undefined;
  const { value, valueText = '' } = entity.declaration;
  const definition = entity.override ?? (value && { expression: value, text: valueText, scope: entity.scope });
  return definition && entity.kind === 'constant' && isConverted(entity, definition) ? undefined : definition;
}

/** Whether a constant is a `real`, which divides in another way, or has too few bits for the value that it is given. */
function isConverted(constant: Constant, { expression, scope }: Bound): boolean {
  if (/^(?:short)?real(?:time)?$/.test(constant.declaration.type.name ?? '')) return true;
  const type = typeOfConstant(constant);
  const given = type && type.width < 32 ? evaluate(expression, scope) : undefined;
  return type !== undefined && given !== undefined && given.number >= 0n && given.number >> BigInt(type.width) > 0n;
}

/** Definitions that build on each other can double in length at each step. */
const mostReplacements = 200;

/** An expression with the definition in place of each name that `gives` picks, and likewise within those. */
export function withDefinitions(expression: Expression, from: Scope, gives: (entity: Entity) => boolean): Expression {
  let count = 0;
  const expand = (part: Expression, scope: Scope): Expression => {
    const entity = part.kind === 'reference' && part.steps.length === 0 ? scope.find(part) : undefined;
    const definition = entity && gives(entity) && count++ < mostReplacements ? definitionOf(entity) : undefined;
    return definition
      ? operand(expand(definition.expression, definition.scope))
      : mapParts(part, (inner) => expand(inner, scope));
  };
  return expand(expression, from);
}

/** For `Cfg.Ports`, where `Cfg` is `'{Ports: N, ...}`: that `N`. Likewise for `Widths[1]` of an unpacked array. */
export function memberValue(constant: Constant, steps: Reference['steps']): Omit<Bound, 'text'> | undefined {
  const definition = definitionOf(constant);
  let expression = definition?.expression;
  let type = typeOfConstant(constant);
  for (const [index, step] of steps.entries()) {
    if (expression?.kind === 'cast') expression = expression.operand;
    if (expression?.kind === 'reference') {
      expression = { ...expression, steps: [...expression.steps, ...steps.slice(index)] };
      break;
    }
    if (expression?.kind !== 'pattern' || expression.count) return undefined;
    const part = type && partAt(type, step);
    const { items, keys } = expression;
    const keyed = (name: string): Expression | undefined => items[keys.findIndex((key) => key && isName(key, name))];
    if (!keys.some(Boolean)) expression = part && items[part.position];
    // A default is given to each member of a nested struct, and not to the whole of it.
    else if (step.kind === 'member')
      expression = keyed(step.name) ?? (part?.type.kind === 'struct' ? undefined : keyed('default'));
    else return undefined;
    type = part?.type;
  }
  return definition && expression && { expression, scope: definition.scope };
}

/** Where a member or an element stands in a pattern without keys, and its type. */
function partAt(type: Type, step: Select | Member): { position: number; type: Type } | undefined {
  if (step.kind === 'select') {
    const index = step.operator ? undefined : literalValue(step.left);
    return type.kind === 'array' && index !== undefined
      ? { position: Math.abs(index - type.range.left), type: type.element }
      : undefined;
  }
  const member = type.kind === 'struct' ? type.members.get(step.name) : undefined;
  if (type.kind !== 'struct' || !member) return undefined;
  return {
    position: [...type.members.values()].filter(({ offset }) => offset > member.offset).length,
    type: member.type,
  };
}

/** A call as an expression of its arguments. Undefined unless the function only chooses among results. */
export function inlinedCall({ arguments: given }: Call, { name, body }: Subroutine): Expression | undefined {
  const ports = body.filter((item) => item.kind === 'declaration');
  const values = ports.map(
    (port, index) => (given.find((argument) => argument.name === port.name) ?? given[index])?.expression ?? port.value,
  );
  if (ports.some(({ role }) => role !== 'port') || values.includes(undefined)) return undefined;
  const withArguments = (expression: Expression): Expression => {
    const value = values[ports.findIndex((port) => isName(expression, port.name))];
    return value ? operand(value) : mapParts(expression, withArguments);
  };
  const result = resultOf(body.slice(ports.length), name);
  return result && withArguments(result);
}

function resultOf([first, ...rest]: readonly Item[], name: string): Expression | undefined {
  switch (first?.kind) {
    case 'block':
      return resultOf([...first.body, ...rest], name);
    case 'jump':
      return first.keyword === 'return' ? first.value : undefined;
    case 'expression': {
      const { expression } = first;
      const isResult =
        expression.kind === 'assignment' && expression.operator === '=' && isName(expression.target, name);
      return isResult && rest.length === 0 ? expression.value : undefined;
    }
    case 'if':
      return chosenResult(first.arms, first.otherwise, rest, name);
    case 'case': {
      const { keyword, subject, arms } = first;
      if (keyword !== 'case' || !subject) return undefined;
      const otherwise = arms.find(({ labels }) => labels.length === 0)?.body ?? [];
      const tests = arms.flatMap(({ labels, body }) =>
        labels.map((label) => ({ condition: apply(subject, '==', label), body })),
      );
      return chosenResult(tests, otherwise, rest, name);
    }
    default:
      return undefined;
  }
}

type Arm = Pick<If['arms'][number], 'condition' | 'body'>;

/** The result of the first arm whose condition holds. `rest` runs after whichever it is. */
function chosenResult(
  arms: readonly Arm[],
  otherwise: readonly Item[],
  rest: readonly Item[],
  name: string,
): Expression | undefined {
  return arms.reduceRight(
    (later: Expression | undefined, { condition, body }) => {
      const value = later && resultOf([...body, ...rest], name);
      return later && value && choice(operand(condition), operand(value), later);
    },
    resultOf([...otherwise, ...rest], name),
  );
}
