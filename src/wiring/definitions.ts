/** What a parameter, a member of one, or a call stands for, as an expression. */
import type { Bound, Constant, Entity } from '../design/evaluation/scope.js';
import type { Call, Expression, Item, Reference, Subroutine } from '../syntax/tree.js';
import { choice, isName, mapParts, operand } from './expressions.js';

/** The override of a parameter or a type parameter, or else its default. */
export function definitionOf(entity: Entity): Bound | undefined {
  if (entity.kind !== 'type' && (entity.kind !== 'constant' || entity.label)) return undefined;
  const { value, valueText = '' } = entity.declaration;
  return entity.override ?? (value && { expression: value, text: valueText, scope: entity.scope });
}

/** For `Cfg.Ports`, where `Cfg` is `'{Ports: N, ...}`: that `N`. */
export function memberValue(constant: Constant, steps: Reference['steps']): Omit<Bound, 'text'> | undefined {
  const definition = definitionOf(constant);
  let expression = definition?.expression;
  for (const [index, step] of steps.entries()) {
    if (expression?.kind === 'cast') expression = expression.operand;
    if (expression?.kind === 'reference' && index > 0) {
      expression = { ...expression, steps: [...expression.steps, ...steps.slice(index)] };
      break;
    }
    if (expression?.kind !== 'pattern' || step.kind !== 'member') return undefined;
    expression = expression.items[expression.keys.findIndex((key) => key && isName(key, step.name))];
  }
  return definition && expression && { expression, scope: definition.scope };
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
      return first.arms.reduceRight(
        (otherwise: Expression | undefined, { condition, body }) => {
          const value = resultOf([...body, ...rest], name);
          return value && otherwise && choice(operand(condition), operand(value), otherwise);
        },
        resultOf([...first.otherwise, ...rest], name),
      );
    default:
      return undefined;
  }
}
