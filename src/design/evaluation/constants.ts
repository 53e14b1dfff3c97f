import { limitError, limits } from '../../source/limits.js';
import { parseExpression } from '../../syntax/parse.js';
import type { Macro } from '../../syntax/preprocessing/macros.js';
import type { Binary, Call, Expression, Reference } from '../../syntax/tree.js';
import { concatenationValue, patternValue } from './aggregates.js';
import { comparisonTruth, logicalTruth } from './comparisons.js';
import { callFunction, localValue } from './functions.js';
import { throughInterface } from './interfaces.js';
import { partOf } from './parts.js';
import type { Constant, Scope } from './scope.js';
import { systemValue } from './system-functions.js';
import { type Type, typeOfDeclaration, typeOfLabels, vectorOf, vectorType } from './types.js';
import {
  arithmetic,
  ConstantTooWide,
  extend,
  fit,
  integerSize,
  readNumber,
  readString,
  reduce,
  type Size,
  type Value,
  wrap,
} from './values.js';
import { classOf, keepsWidth, typeOfEntity, typeOfExpression } from './widths.js';

/** The value of a constant expression in its own size; undefined if it is not constant, or has `x` or `z` bits. */
export function evaluate(expression: Expression, scope: Scope): Value | undefined {
  return evaluateAs(expression, scope, undefined);
}

/** The value that an expression has once it is assigned to a variable of this type. */
export function evaluateAs(expression: Expression, scope: Scope, target: Type | undefined): Value | undefined {
  try {
    if (expression.kind === 'pattern') return target && patternValue(expression, scope, target);
    const own = typeOfExpression(expression, scope);
    if (!own) return undefined;
    const size = target && target.width > own.width ? vectorOf(target.width, own.signed) : own;
    const number = compute(expression, scope, size);
    return number === undefined ? undefined : fit(number, target ?? size);
  } catch (error) {
    throw placed(error, expression, scope);
  }
}

/** Gives a place to the error of a constant that is too wide. */
export function placed(error: unknown, { start }: Expression, scope: Scope): unknown {
  return error instanceof ConstantTooWide
    ? limitError('constantWidth', scope.environment.tree.origins.locate(start))
    : error;
}

/** A bound, an index or a count. */
export function evaluateInteger(expression: Expression, scope: Scope): number | undefined {
  if (expression.kind === 'number' && expression.text.length < 10) {
    const plain = Number(expression.text);
    if (Number.isInteger(plain)) return plain;
  }
  const value = evaluate(expression, scope);
  // `WIDTH-1` with an unsigned WIDTH of 0 is the bound -1.
  const number = value && Number(value.width === 32 ? wrap(value.number, integerSize) : value.number);
  return Number.isSafeInteger(number) ? number : undefined;
}

export function evaluateTruth(expression: Expression, scope: Scope): boolean | undefined {
  const value = evaluate(expression, scope);
  return value && value.number !== 0n;
}

let nestedDefinitions = 0;

/** Follows a name to its definition. A chain too long for the stack has no known value. */
function nested<Given, Result>(work: (given: Given) => Result | undefined, given: Given): Result | undefined {
  if (nestedDefinitions >= limits.nesting.most) return undefined;
  nestedDefinitions++;
  try {
    return work(given);
  } finally {
    nestedDefinitions--;
  }
}

const macrosInUse = new Set<string>();

const macroBodies = new WeakMap<Macro, Expression | undefined>();

function expressionOf(macro: Macro): Expression | undefined {
  if (!macroBodies.has(macro)) macroBodies.set(macro, parseExpression(macro.body));
  return macroBodies.get(macro);
}

/** Applies `use` to the text of a macro that the written view left as a name, if that is a whole operand. */
export function macroExpression<Result>(
  { name, steps }: Reference,
  scope: Scope,
  use: (body: Expression) => Result | undefined,
): Result | undefined {
  const macro = scope.environment.tree.macros.get(name.slice(1));
  const body = macro && !macro.parameters && steps.length === 0 ? expressionOf(macro) : undefined;
  if (!body || body.kind === 'binary' || body.kind === 'conditional' || macrosInUse.has(name)) return undefined;
  macrosInUse.add(name);
  try {
    return nested(use, body);
  } finally {
    macrosInUse.delete(name);
  }
}

function declaredType({ declaration, label, scope }: Constant): Type | 'inferred' | undefined {
  if (label) return typeOfLabels(declaration.type, label.body, scope);
  if (declaration.role === 'genvar') return vectorType(integerSize);
  const { type, unpacked } = declaration;
  return type.name === undefined && type.packed.length + unpacked.length === 0
    ? 'inferred'
    : typeOfDeclaration(declaration, scope);
}

export function typeOfConstant(constant: Constant): Type | undefined {
  return (constant.type ??= definedType(constant));
}

function definedType(constant: Constant): Type | undefined {
  const type = nested(declaredType, constant);
  if (type !== 'inferred') return type;
  const { override, declaration, scope } = constant;
  if (override?.evaluated) return override.evaluated.type;
  const value = valueOfConstant(constant);
  const expression = value && (override?.expression ?? declaration.value);
  // A parameter without a type takes that of its value, with the members of a struct.
  const given = expression && typeOfExpression(expression, override?.scope ?? scope);
  return given?.kind === 'struct' ? given : value && vectorType(value);
}

export function valueOfConstant(constant: Constant): Value | undefined {
  if (constant.value === undefined) {
    // A constant that refers to itself finds null.
    constant.value = null;
    constant.value = nested(definedValue, constant) ?? null;
  }
  return constant.value ?? undefined;
}

function definedValue(constant: Constant): Value | undefined {
  const { declaration, override, label, scope } = constant;
  if (override?.evaluated) return override.evaluated.value;
  const type = declaredType(constant);
  if (!type) return undefined;
  if (label && type !== 'inferred') {
    const { labels } = label.body;
    let base = -1;
    for (let index = 0; index <= label.index; index++) if (labels[index]?.value) base = index;
    const start = labels[base]?.value;
    const first = start ? evaluateAs(start, scope, type)?.number : -1n;
    return first === undefined || labels.some(({ range }, index) => range && index <= label.index)
      ? undefined
      : fit(first + BigInt(label.index - base), type);
  }
  const expression = override?.expression ?? (declaration.role === 'genvar' ? undefined : declaration.value);
  const value = expression && evaluateAs(expression, override?.scope ?? scope, type === 'inferred' ? undefined : type);
  const { signing } = declaration.type;
  return value && signing ? fit(value.number, { width: value.width, signed: signing === 'signed' }) : value;
}

function sized(value: Value | undefined, size: Size): bigint | undefined {
  return value?.width === size.width && value.signed === size.signed ? value.number : value && extend(value, size);
}

/** The number of an expression that is computed in `size`. */
export function compute(expression: Expression, scope: Scope, size: Size): bigint | undefined {
  switch (expression.kind) {
    case 'number': {
      const literal = readNumber(expression.text);
      if (literal?.number === undefined) return undefined;
      return literal.fills ? wrap(-literal.number, size) : sized(literal as Value, size);
    }
    case 'string':
      return sized(readString(expression.text), size);
    case 'reference':
      return expression.name[0] === '`'
        ? macroValue(expression, scope, size)
        : sized(referenceValue(expression, scope), size);
    case 'parenthesized':
      return compute(expression.inner, scope, size);
    case 'unary': {
      const { operator, operand } = expression;
      if (!keepsWidth(operator)) {
        const value = evaluate(operand, scope);
        return value && BigInt(reduce(operator, value));
      }
      const number = compute(operand, scope, size);
      return number === undefined
        ? undefined
        : wrap(operator === '-' ? -number : operator === '~' ? ~number : number, size);
    }
    case 'binary':
      return binaryValue(expression, scope, size);
    case 'conditional':
      for (const { condition, value } of expression.arms) {
        const holds = evaluateTruth(condition, scope);
        if (holds !== false) return holds && compute(value, scope, size);
      }
      return compute(expression.otherwise, scope, size);
    case 'concatenation':
      return sized(concatenationValue(expression, scope), size);
    case 'cast': {
      const type = typeOfExpression(expression, scope);
      return sized(type && evaluateAs(expression.operand, scope, type), size);
    }
    case 'call':
      return sized(callValue(expression, scope), size);
    default:
      return undefined;
  }
}

const macroValue = (macro: Reference, scope: Scope, size: Size): bigint | undefined =>
  macroExpression(macro, scope, (body) => compute(body, scope, size));

const callValue = (call: Call, scope: Scope): Value | undefined =>
  call.callee.name[0] === '$' ? systemValue(call, scope) : nested((each) => callFunction(each, scope), call);

function referenceValue(reference: Reference, scope: Scope): Value | undefined {
  const named = scope.find(reference);
  const member = throughInterface(named, reference);
  const entity = member ? member.entity : named;
  const { steps } = member ?? reference;
  const whole =
    entity?.kind === 'constant' ? valueOfConstant(entity) : entity?.kind === 'net' ? localValue(entity) : undefined;
  if (!whole || steps.length === 0) return whole;
  const wholeType = typeOfEntity(entity);
  const part = wholeType && partOf(wholeType, steps, scope);
  if (!part?.type || !part.isExact || part.overflows) return undefined;
  return fit(whole.number >> BigInt(part.low), part.type);
}

function binaryValue(expression: Binary, scope: Scope, size: Size): bigint | undefined {
  const { first, rest } = expression;
  const kind = classOf(rest[0]?.operator ?? '+');
  if (kind === 'logical' || kind === 'comparison') {
    const truth = kind === 'logical' ? logicalTruth(expression, scope) : comparisonTruth(expression, scope);
    return truth === undefined ? undefined : BigInt(truth);
  }
  let result = compute(first, scope, size);
  for (let index = 0; index < rest.length; index++) {
    const { operator, operand } = rest[index] as Binary['rest'][number];
    const right = kind === 'shift' ? evaluate(operand, scope)?.number : compute(operand, scope, size);
    const number =
      result === undefined || right === undefined
        ? decidedBy(operator, result ?? right, size)
        : arithmetic(operator, result, right, size.width);
    result = number === undefined ? undefined : wrap(number, size);
  }
  return result;
}

/** The result of an operator if one operand settles it, as in `0 & x`. */
function decidedBy(operator: string, known: bigint | undefined, size: Size): bigint | undefined {
  const isDecisive = operator === '&' ? known === 0n : operator === '|' && known === wrap(-1n, size);
  return isDecisive ? known : undefined;
}
