/** Builds the expressions of bounds and widths. They stand in no text, so they have no positions. */
import { printExpression } from '../../syntax/print.js';
import { asOperand } from '../../syntax/rename.js';
import type { Expression, Reference, Select } from '../../syntax/tree.js';
import { referencesIn } from '../../syntax/walk.js';

const nowhere = { start: 0, end: 0 };

export function integer(value: number | bigint): Expression {
  const digits: Expression = { kind: 'number', text: String(value < 0 ? -value : value), ...nowhere };
  return value < 0 ? { kind: 'unary', operator: '-', operand: digits, ...nowhere } : digits;
}

export function reference(name: string, from?: string): Reference {
  return { kind: 'reference', name, package: from, steps: [], ...nowhere };
}

export const parenthesized = (inner: Expression): Expression => ({ kind: 'parenthesized', inner, ...nowhere });

/** An expression that stays one operand wherever it is put. */
export function operand(expression: Expression): Expression {
  const text = printExpression(expression);
  return asOperand(text) === text ? expression : parenthesized(expression);
}

/** Operators of one precedence between operands, as in `chain(a, ['+', b], ['-', c])`. It adds no parentheses. */
export function chain(first: Expression, ...links: readonly (readonly [string, Expression])[]): Expression {
  const rest = links.map(([operator, right]) => ({ operator, operand: right }));
  return rest.length > 0 ? { kind: 'binary', first, rest, ...nowhere } : first;
}

/** `a OP b`, with the parentheses that its operands may need. */
export const apply = (a: Expression, operator: string, b: Expression | number): Expression =>
  chain(operand(a), [operator, typeof b === 'number' ? integer(b) : operand(b)]);

export function choice(condition: Expression, value: Expression, otherwise: Expression): Expression {
  const arms = [{ condition, value }];
  return parenthesized({ kind: 'conditional', arms, otherwise, ...nowhere });
}

export function call(name: string, expression: Expression): Expression {
  const argument = { style: 'ordered', name: undefined, expression, text: '', ...nowhere } as const;
  return { kind: 'call', callee: reference(name), arguments: [argument], ...nowhere };
}

/** The value of a plain decimal number. */
export function literalValue(expression: Expression | undefined): number | undefined {
  return expression?.kind === 'number' && /^\d{1,15}$/.test(expression.text) ? Number(expression.text) : undefined;
}

export const isName = (expression: Expression, name: string): boolean =>
  expression.kind === 'reference' &&
  expression.name === name &&
  expression.package === undefined &&
  expression.steps.length === 0;

export const mentions = (expression: Expression, name: string): boolean =>
  referencesIn(expression).some((each) => each.name === name && each.package === undefined);

export function mapBounds(select: Select, map: (bound: Expression) => Expression): Select {
  return { ...select, left: select.left && map(select.left), right: select.right && map(select.right) };
}

export function mapSteps(whole: Reference, map: (bound: Expression) => Expression): Reference {
  return { ...whole, steps: whole.steps.map((step) => (step.kind === 'select' ? mapBounds(step, map) : step)) };
}

/** The same expression, with `map` applied to those directly inside it. */
export function mapParts(expression: Expression, map: (part: Expression) => Expression): Expression {
  switch (expression.kind) {
    case 'reference':
      return mapSteps(expression, map);
    case 'unary':
      return { ...expression, operand: map(expression.operand) };
    case 'binary': {
      const rest = expression.rest.map((link) => ({ operator: link.operator, operand: map(link.operand) }));
      return { ...expression, first: map(expression.first), rest };
    }
    case 'conditional': {
      const arms = expression.arms.map(({ condition, value }) => ({ condition: map(condition), value: map(value) }));
      return { ...expression, arms, otherwise: map(expression.otherwise) };
    }
    case 'parenthesized':
      return { ...expression, inner: map(expression.inner) };
    case 'concatenation':
    case 'pattern':
      return { ...expression, items: expression.items.map(map), count: expression.count && map(expression.count) };
    case 'call': {
      const given = expression.arguments.map((each) => ({
        ...each,
        expression: each.expression && map(each.expression),
      }));
      return { ...expression, arguments: given };
    }
    case 'cast':
      return { ...expression, target: map(expression.target), operand: map(expression.operand) };
    case 'type': {
      const packed = expression.type.packed.map((select) => mapBounds(select, map));
      return { ...expression, type: { ...expression.type, packed } };
    }
    default:
      return expression;
  }
}

/** An expression with a value in place of each use of a name. */
export function substitute(expression: Expression, name: string, value: Expression): Expression {
  return isName(expression, name) ? operand(value) : mapParts(expression, (part) => substitute(part, name, value));
}
