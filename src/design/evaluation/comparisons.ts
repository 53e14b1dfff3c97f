/** The truth of constant comparisons and logical operators. It is undefined where an operand is not known. */
import type { Binary, Expression } from '../../syntax/tree.js';
import { compute, evaluateTruth } from './constants.js';
import type { Scope } from './scope.js';
import { compare } from './values.js';
import { commonType, typeOfExpression } from './widths.js';

export function logicalTruth({ first, rest }: Binary, scope: Scope): boolean | undefined {
  let truth = evaluateTruth(first, scope);
  for (const { operator, operand } of rest) {
    const left = operator === '->' && truth !== undefined ? !truth : truth;
    const right = evaluateTruth(operand, scope);
    const decisive = !operator.startsWith('&');
    if (operator === '<->') truth = left === undefined || right === undefined ? undefined : left === right;
    else if (left === decisive || right === decisive) truth = decisive;
    else truth = left === undefined || right === undefined ? undefined : !decisive;
  }
  return truth;
}

export function compareExpressions(
  operator: string,
  left: Expression,
  right: Expression,
  scope: Scope,
): boolean | undefined {
  const size = commonType(typeOfExpression(left, scope), right, scope);
  const a = size && compute(left, scope, size);
  const b = size && compute(right, scope, size);
  return a === undefined || b === undefined ? undefined : compare(operator, a, b);
}

export function comparisonTruth({ first, rest }: Binary, scope: Scope): boolean | undefined {
  let left = first;
  let truth: boolean | undefined;
  for (const { operator, operand } of rest) {
    truth =
      operator === 'inside' || operator === 'matches'
        ? isInside(left, operand, scope)
        : compareExpressions(operator, left, operand, scope);
    if (truth === undefined) return undefined;
    left = { kind: 'number', text: truth ? "1'b1" : "1'b0", start: first.start, end: operand.end };
  }
  return truth;
}

function isInside(value: Expression, set: Expression, scope: Scope): boolean | undefined {
  if (set.kind !== 'concatenation') return undefined;
  const tests = set.items.map((item) => {
    const [low, high] = item.kind === 'other' ? item.parts : [];
    if (!low || !high) return compareExpressions('==', value, item, scope);
    return compareExpressions('>=', value, low, scope) && compareExpressions('<=', value, high, scope);
  });
  return tests.includes(true) || (tests.includes(undefined) ? undefined : false);
}
