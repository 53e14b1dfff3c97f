import type { Binary, Braces, Call, Cast, Expression, Reference } from '../../syntax/tree.js';
import { evaluateInteger, macroExpression, placed, typeOfConstant } from './constants.js';
import { throughInterface } from './interfaces.js';
import type { Entity, Scope } from './scope.js';
import {
  bitType,
  isPacked,
  partOf,
  resolveType,
  takeWhole,
  type Type,
  typeNamedBy,
  typeOfNet,
  vectorType,
} from './types.js';
import { integerSize, readNumber, readString, type Size } from './values.js';

export type OperatorClass = 'arithmetic' | 'shift' | 'comparison' | 'logical';

const shifts = new Set(['<<', '<<<', '>>', '>>>', '**']);
const logicals = new Set(['&&', '&&&', '||', '->', '<->']);

/** How an operator sizes its operands and its result, as in IEEE 1800's table of expression widths. */
export function classOf(operator: string): OperatorClass {
  if (shifts.has(operator)) return 'shift';
  if (logicals.has(operator)) return 'logical';
  return '<>=!im'.includes(operator.charAt(0)) ? 'comparison' : 'arithmetic';
}

export const keepsWidth = (unaryOperator: string): boolean =>
  unaryOperator === '+' || unaryOperator === '-' || unaryOperator === '~';

/** The size that operands are brought to before an operator joins them. */
export function commonSize(operands: readonly Expression[], scope: Scope): Size | undefined {
  let size: Size = { width: 0, signed: true };
  for (const operand of operands) {
    const type = typeOfExpression(operand, scope);
    if (!type || !isPacked(type)) return undefined;
    size = { width: Math.max(size.width, type.width), signed: size.signed && type.signed };
  }
  return size;
}

const asVector = (size: Size | undefined): Type | undefined => size && vectorType(size);

/** The self-determined type of an expression; undefined if it cannot be known. */
export function typeOfExpression(expression: Expression, scope: Scope): Type | undefined {
  switch (expression.kind) {
    case 'reference':
      return typeOfReference(expression, scope);
    case 'number':
    case 'string':
      try {
        return asVector((expression.kind === 'number' ? readNumber : readString)(expression.text));
      } catch (error) {
        throw placed(error, expression, scope);
      }
    case 'unary':
      return keepsWidth(expression.operator) ? typeOfExpression(expression.operand, scope) : bitType;
    case 'binary':
      return typeOfBinary(expression, scope);
    case 'conditional':
      return asVector(commonSize([...expression.arms.map(({ value }) => value), expression.otherwise], scope));
    case 'parenthesized':
      return typeOfExpression(expression.inner, scope);
    case 'concatenation':
      return typeOfConcatenation(expression, scope);
    case 'call':
      return typeOfCall(expression, scope);
    case 'cast':
      return typeOfCast(expression, scope);
    case 'assignment':
      return typeOfExpression(expression.target, scope);
    default:
      return undefined;
  }
}

function typeOfReference(reference: Reference, scope: Scope): Type | undefined {
  if (reference.name[0] === '`') return macroExpression(reference, scope, (body) => typeOfExpression(body, scope));
  const named = scope.find(reference);
  const member = throughInterface(named, reference);
  const whole = typeOfEntity(member ? member.entity : named);
  const { steps } = member ?? reference;
  return whole && !takeWhole(whole, steps) ? partOf(whole, steps, scope).type : whole;
}

/** The type of a net or a constant. */
export function typeOfEntity(entity: Entity | undefined): Type | undefined {
  return entity?.kind === 'net' ? typeOfNet(entity) : entity?.kind === 'constant' ? typeOfConstant(entity) : undefined;
}

function typeOfBinary({ first, rest }: Binary, scope: Scope): Type | undefined {
  const kind = classOf(rest[0]?.operator ?? '+');
  if (kind === 'comparison' || kind === 'logical') return bitType;
  return asVector(commonSize(kind === 'shift' ? [first] : [first, ...rest.map(({ operand }) => operand)], scope));
}

function typeOfConcatenation({ items, count }: Braces, scope: Scope): Type | undefined {
  let width = 0;
  for (const item of items) {
    const type = typeOfExpression(item, scope);
    if (!type || !isPacked(type)) return undefined;
    width += type.width;
  }
  const times = count ? evaluateInteger(count, scope) : 1;
  if (times === undefined || times < 0) return undefined;
  return { ...vectorType({ width: width * times || 1, signed: false }), width: width * times };
}

function typeOfCall({ callee, arguments: [first] }: Call, scope: Scope): Type | undefined {
  const { name } = callee;
  if (name === '$signed' || name === '$unsigned') {
    const type = first?.expression && typeOfExpression(first.expression, scope);
    return type && vectorType({ width: type.width, signed: name === '$signed' });
  }
  if (/^\$(?:clog2|bits|size|left|right|low|high|countones|dimensions)$/.test(name)) return vectorType(integerSize);
  if (/^\$(?:onehot0?|isunknown)$/.test(name)) return bitType;
  const entity = callee.steps.length === 0 ? scope.find(callee) : undefined;
  return entity?.kind === 'subroutine' ? resolveType(entity.node.returns, entity.scope) : undefined;
}

function typeOfCast({ target, operand }: Cast, scope: Scope): Type | undefined {
  const isSignCast = target.kind === 'type' && target.type.name === undefined;
  const named = isSignCast ? undefined : typeNamedBy(target, scope);
  if (named) return named;
  const inner = typeOfExpression(operand, scope);
  if (isSignCast) return inner && vectorType({ width: inner.width, signed: target.type.signing === 'signed' });
  const width = evaluateInteger(target, scope);
  return width && width > 0 ? vectorType({ width, signed: inner?.signed ?? false }) : undefined;
}
