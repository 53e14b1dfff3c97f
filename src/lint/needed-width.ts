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

type Link = Binary['rest'][number];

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
      return neededByChoice(expression, scope);
    case 'call': {
      const { name } = expression.callee;
      const operand = /^\$(?:un)?signed$/.test(name) ? expression.arguments[0]?.expression : undefined;
      if (operand) return neededWidth(operand, scope);
      if (name[0] === '$') return typeOfExpression(expression, scope)?.width === 1 ? oneBit : unsized;
    }
  }
  const width = typeOfExpression(expression, scope)?.width;
  return width === undefined ? undefined : width === 1 ? oneBit : { least: width, most: width };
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

/** Of the values that constants do not rule out. */
function neededByChoice({ arms, otherwise }: Conditional, scope: Scope): NeededWidth | undefined {
  let needed: NeededWidth | undefined = unsized;
  for (const { condition, value } of arms) {
    const holds = evaluateTruth(condition, scope);
    if (holds !== false) needed = wider(needed, neededWidth(value, scope));
    if (holds) return needed;
  }
  return wider(needed, neededWidth(otherwise, scope));
}

function wider(a: NeededWidth | undefined, b: NeededWidth | undefined): NeededWidth | undefined {
  if (!a || !b) return undefined;
  const most = Math.max(a === unsized ? 0 : a.most, b === unsized ? 0 : b.most);
  if (most === 0) return unsized;
  return a === b ? a : { least: Math.max(a.least, b.least), most };
}

function neededByOperators({ first, rest }: Binary, scope: Scope): NeededWidth | undefined {
  const kind = classOf(rest[0]?.operator ?? '+');
  if (kind === 'comparison' || kind === 'logical') return oneBit;
  let left = neededWidth(first, scope);
  for (let index = 0; index < rest.length; index++) {
    const link = rest[index] as Link;
    const joined = kind === 'shift' ? left : wider(left, neededWidth(link.operand, scope));
    if (!joined) return undefined;
    left = joined === unsized ? joined : afterOperator(joined, link, scope);
  }
  return left;
}

/** A carry may use more bits than the operands have, and a constant shift, mask or divisor clears the upper ones. */
function afterOperator(needed: NeededWidth, { operator, operand }: Link, scope: Scope): NeededWidth {
  const { least, most } = needed;
  if (operator === '+' || operator === '-') return { least, most: most + 1 };
  if (operator[0] === '*' || operator[0] === '<') return { least, most: Infinity };
  const mayClearBits = operator[0] === '>' || operator === '&' || operator === '/' || operator === '%';
  const constant = mayClearBits ? evaluate(operand, scope)?.number : undefined;
  if (constant === undefined || constant < 0n) return needed;
  if (operator[0] === '>') return { least: Math.max(least - Number(constant), 0), most };
  if (operator === '/') return { least: Math.max(least - bitLength(constant >> 1n), 0), most };
  return { least: Math.min(least, bitLength(operator === '%' ? constant - 1n : constant)), most };
}
