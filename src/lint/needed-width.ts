import { evaluate, evaluateTruth } from '../design/evaluation/constants.js';
import type { Constant, Scope } from '../design/evaluation/scope.js';
import { integerWidthOf } from '../design/evaluation/types.js';
import { bitLength, hasSize } from '../design/evaluation/values.js';
import { classOf, keepsWidth, typeOfExpression } from '../design/evaluation/widths.js';
import type { Binary, Conditional, Expression } from '../syntax/tree.js';

/** The widths that suit an expression: a narrower target drops bits, and a wider port is not filled. */
export interface NeededWidth {
  readonly least: number;
  readonly most: number;
}

/** An unsized constant suits any width. */
const unsized: NeededWidth = { least: 0, most: Infinity };
const oneBit: NeededWidth = { least: 1, most: 1 };

/** Undefined if a width in it cannot be known. */
export function neededWidth(expression: Expression, scope: Scope): NeededWidth | undefined {
  switch (expression.kind) {
    case 'number':
      if (!hasSize(expression.text) && typeOfExpression(expression, scope)) return unsized;
      break;
    case 'reference': {
      const entity = expression.steps.length === 0 ? scope.find(expression) : undefined;
      if (entity?.kind === 'constant' && isUnsized(entity)) return unsized;
      break;
    }
    case 'parenthesized':
      return neededWidth(expression.inner, scope);
    case 'unary':
      return keepsWidth(expression.operator) ? neededWidth(expression.operand, scope) : oneBit;
    case 'binary':
      return neededByOperators(expression, scope);
    case 'conditional':
      return widest(liveValues(expression, scope).map((value) => neededWidth(value, scope)));
    case 'call': {
      const { name } = expression.callee;
      const operand = /^\$(?:un)?signed$/.test(name) ? expression.arguments[0]?.expression : undefined;
      if (operand) return neededWidth(operand, scope);
      if (name[0] === '$') return typeOfExpression(expression, scope)?.width === 1 ? oneBit : unsized;
    }
  }
  const width = typeOfExpression(expression, scope)?.width;
  return width === undefined ? undefined : { least: width, most: width };
}

/** Parameters that build on each other are followed this far. */
const longestChain = 16;

/** Whether a constant has 32 bits only because nobody gave it a size. */
export function isUnsized({ declaration, label, override, scope }: Constant, depth = 0): boolean {
  const type = label?.body.base ?? declaration.type;
  if (declaration.role === 'genvar') return true;
  if (type.packed.length > 0 || declaration.unpacked.length > 0) return false;
  if (type.name !== undefined) return integerWidthOf(type) === 32;
  if (override?.evaluated) return override.evaluated.isUnsized ?? true;
  const value = override?.expression ?? declaration.value;
  if (label || !value || depth > longestChain) return true;
  const valueScope = override?.scope ?? scope;
  const named = value.kind === 'reference' && value.steps.length === 0 ? valueScope.find(value) : undefined;
  if (named?.kind === 'constant') return isUnsized(named, depth + 1);
  return value.kind === 'number' ? !hasSize(value.text) : typeOfExpression(value, valueScope)?.width === 32;
}

function liveValues({ arms, otherwise }: Conditional, scope: Scope): Expression[] {
  const values: Expression[] = [];
  for (const { condition, value } of arms) {
    const holds = evaluateTruth(condition, scope);
    if (holds !== false) values.push(value);
    if (holds) return values;
  }
  return [...values, otherwise];
}

function widest(parts: readonly (NeededWidth | undefined)[]): NeededWidth | undefined {
  let least = 0;
  let most = 0;
  for (const part of parts) {
    if (!part) return undefined;
    if (part === unsized) continue;
    least = Math.max(least, part.least);
    most = Math.max(most, part.most);
  }
  return most === 0 ? unsized : { least, most };
}

function neededByOperators({ first, rest }: Binary, scope: Scope): NeededWidth | undefined {
  const kind = classOf(rest[0]?.operator ?? '+');
  if (kind === 'comparison' || kind === 'logical') return oneBit;
  let left = neededWidth(first, scope);
  for (const { operator, operand } of rest) {
    const joined = kind === 'shift' ? left : widest([left, neededWidth(operand, scope)]);
    if (!joined) return undefined;
    left = joined === unsized ? joined : afterOperator(joined, operator, () => evaluate(operand, scope)?.number);
  }
  return left;
}

/** A carry may use more bits than the operands have, and a constant shift, mask or divisor clears the upper ones. */
function afterOperator({ least, most }: NeededWidth, operator: string, right: () => bigint | undefined): NeededWidth {
  if (operator === '+' || operator === '-') return { least, most: most + 1 };
  if (operator[0] === '*' || operator[0] === '<') return { least, most: Infinity };
  const constant = operator[0] === '>' || '&/%'.includes(operator) ? right() : undefined;
  if (constant === undefined || constant < 0n) return { least, most };
  if (operator[0] === '>') return { least: Math.max(least - Number(constant), 0), most };
  if (operator === '/') return { least: Math.max(least - bitLength(constant >> 1n), 0), most };
  return { least: Math.min(least, bitLength(operator === '%' ? constant - 1n : constant)), most };
}
