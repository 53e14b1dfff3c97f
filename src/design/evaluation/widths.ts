import type { Binary, Braces, Call, Cast, Conditional, Expression, Reference } from '../../syntax/tree.js';
import { evaluateInteger, macroExpression, placed, typeOfConstant } from './constants.js';
import { throughInterface } from './interfaces.js';
import { typeOfPart } from './parts.js';
import type { Entity, Scope } from './scope.js';
import { bitType, isPacked, resolveType, type Type, typeNamedBy, typeOfNet, vectorOf, vectorType } from './types.js';
import { integerSize, readNumber, readString, type Size } from './values.js';

export type OperatorClass = 'arithmetic' | 'shift' | 'comparison' | 'logical';

const classes = new Map<string, OperatorClass>(
  Object.entries({
    shift: '<< <<< >> >>> **',
    logical: '&& &&& || -> <->',
    comparison: '< <= > >= == != === !== ==? !=? inside matches',
  } as const).flatMap(([kind, operators]) =>
    operators.split(' ').map((each) => [each, kind as OperatorClass] as const),
  ),
);

/** How an operator sizes its operands and its result, as in IEEE 1800's table of expression widths. */
export const classOf = (operator: string): OperatorClass => classes.get(operator) ?? 'arithmetic';

export const keepsWidth = (unaryOperator: string): boolean =>
  unaryOperator === '+' || unaryOperator === '-' || unaryOperator === '~';

/** The vector that a value of the type `first` and another operand are brought to before an operator joins them. */
export function commonType(first: Type | undefined, operand: Expression, scope: Scope): Type | undefined {
  if (!first || !isPacked(first)) return undefined;
  const second = typeOfExpression(operand, scope);
  if (!second || !isPacked(second)) return undefined;
  return vectorOf(Math.max(first.width, second.width), first.signed && second.signed);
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
      return typeOfConditional(expression, scope);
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
  if (reference.name[0] === '`') return typeOfMacro(reference, scope);
  const named = scope.find(reference);
  const member = throughInterface(named, reference);
  const whole = typeOfEntity(member ? member.entity : named);
  const { steps } = member ?? reference;
  return whole && steps.length > 0 ? typeOfPart(whole, steps, scope) : whole;
}

const typeOfMacro = (macro: Reference, scope: Scope): Type | undefined =>
  macroExpression(macro, scope, (body) => typeOfExpression(body, scope));

function typeOfConditional({ arms, otherwise }: Conditional, scope: Scope): Type | undefined {
  let type = typeOfExpression(otherwise, scope);
  for (const { value } of arms) type = commonType(type, value, scope);
  return type;
}

/** The type of a net or a constant. */
export function typeOfEntity(entity: Entity | undefined): Type | undefined {
  return entity?.kind === 'net' ? typeOfNet(entity) : entity?.kind === 'constant' ? typeOfConstant(entity) : undefined;
}

function typeOfBinary({ first, rest }: Binary, scope: Scope): Type | undefined {
  const kind = classOf(rest[0]?.operator ?? '+');
  if (kind === 'comparison' || kind === 'logical') return bitType;
  let type = typeOfExpression(first, scope);
  if (kind === 'shift') return type && isPacked(type) ? vectorType(type) : undefined;
  for (let index = 0; index < rest.length; index++)
    type = commonType(type, (rest[index] as Binary['rest'][number]).operand, scope);
  return type;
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
  return width * times > 0 ? vectorOf(width * times, false) : { ...vectorOf(1, false), width: 0 };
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
