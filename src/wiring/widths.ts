/** The number of bits in a dimension or a type, as an expression of the parent. */
import type { Scope } from '../design/evaluation/scope.js';
import { isAscending } from '../design/evaluation/ranges.js';
import { dimensionRange, integerWidthOf, lengthOf, namedType } from '../design/evaluation/types.js';
import type { DataType, Declaration, Expression, Select, TypeBody } from '../syntax/tree.js';
import { isAtLeast } from './symbolic/algebra.js';
import type { Carrier } from './symbolic/carrier.js';
import { definitionOf } from './symbolic/definitions.js';
import {
  apply,
  call,
  chain,
  choice,
  integer,
  literalValue,
  operand,
  parenthesized,
  reference,
} from './symbolic/expressions.js';
import { literalRange, type Shape, unfolded } from './shape.js';
import { visibility } from './symbolic/visibility.js';

/** Whether a range counts upward, as `[0:N-1]` does. `scope` decides where the bounds alone do not. */
export function ascends(select: Select, scope?: Scope): boolean {
  const { left, operator, right } = select;
  if (!left || !right || operator !== ':') return false;
  // `[W-1:0]` descends even if the default of `W` is 0.
  if (isAtLeast(left, right)) return false;
  if (isAtLeast(right, left)) return true;
  const known = scope && dimensionRange(select, scope);
  return known && known.left !== known.right ? isAscending(known) : literalValue(left) !== undefined;
}

/** `8` for `[7:0]` or `[8]`, `W` for `[W-1:0]`, and `(1+(A)-(B))` for `[A:B]`. */
export function lengthOfDimension(select: Select, scope?: Scope): Expression | undefined {
  const { left, operator, right } = select;
  if (!left || !right || operator !== ':') return right ?? left;
  const literal = literalRange(select);
  if (literal) return integer(lengthOf(literal));
  const [high, low] = ascends(select, scope) ? [right, left] : [left, right];
  const fromOne = ['+', parenthesized(high)] as const;
  if (literalValue(low) !== 0) return parenthesized(chain(integer(1), fromOne, ['-', parenthesized(low)]));
  const [link, ...others] = high.kind === 'binary' ? high.rest : [];
  const name = high.kind === 'binary' && high.first.kind === 'reference' ? high.first : undefined;
  const isPlain = name && !name.package && !name.steps.length && /^\w/.test(name.name) && others.length === 0;
  return isPlain && link?.operator === '-' && literalValue(link.operand) === 1
    ? name
    : parenthesized(chain(integer(1), fromOne));
}

/** The bits of a packed shape with the default parameters, if they have values. */
export function usualBits(shape: Shape, scope: Scope): number | undefined {
  const { type, packed } = unfolded(shape);
  const element = type?.isUserType ? namedType(type.name, type.package, scope)?.width : 1;
  const ranges = packed.map((select) => dimensionRange(select, scope));
  return ranges.reduce((bits: number | undefined, range) => bits && range && bits * lengthOf(range), element);
}

export function product(factors: readonly (Expression | undefined)[]): Expression | undefined {
  if (!factors.every((factor) => factor !== undefined)) return undefined;
  const [first = integer(1), ...others] = factors.filter((factor) => literalValue(factor) !== 1).map(operand);
  return chain(first, ...others.map((factor) => ['*', factor] as const));
}

/** `$bits` of something in the scope `from`. Undefined if the call can stay, or if it cannot be written. */
export function bitsOf(argument: Expression, from: Scope, carrier: Carrier): Expression | undefined {
  const { place, rules } = carrier;
  if (argument.kind === 'type') return rules.keepsNames ? undefined : bitsOfType(argument.type, from, carrier);
  const entity = argument.kind === 'reference' && !argument.package ? from.find(argument) : undefined;
  if (argument.kind !== 'reference' || !entity || carrier.givenValue(argument.name, from)) return undefined;
  if (visibility(argument.name, entity, from, place, rules) !== 'hidden') return undefined;
  if (entity.kind === 'type') {
    const definition = rules.keepsNames ? definitionOf(entity) : undefined;
    if (definition && !carrier.term(definition, definition.scope).isStuck) return undefined;
    const type = typeSpelledBy(argument);
    return type && bitsOfType(type, from, carrier);
  }
  const inInterface = carrier.interfaceMember(argument, from);
  const { member, scope } = inInterface ?? { member: argument, scope: from };
  const net = scope.find(member);
  const declaration = net?.kind === 'net' && member.steps.length === 0 ? net.declarations.at(-1) : undefined;
  return declaration && bitsOfDeclaration(declaration, scope, carrier);
}

/** The type that an override or a default spells, such as `logic [3:0]` or `word_t [1:0]`. */
export function typeSpelledBy(expression: Expression): DataType | undefined {
  if (expression.kind === 'type') return expression.type;
  if (expression.kind !== 'reference') return undefined;
  const { name, package: from, steps } = expression;
  const packed = steps.filter((step) => step.kind === 'select');
  const text = from ? `${from}::${name}` : name;
  const type = { name, package: from, isUserType: true, modport: undefined, body: undefined, signing: undefined };
  return packed.length === steps.length ? { ...type, text, packed } : undefined;
}

function lengthsOf(selects: readonly Select[], from: Scope, carrier: Carrier): (Expression | undefined)[] {
  return selects.map((select) => {
    const dimension = carrier.dimension(select, from);
    return dimension.fault ? undefined : lengthOfDimension(dimension, carrier.place.scope);
  });
}

function bitsOfDeclaration({ type, unpacked }: Declaration, from: Scope, carrier: Carrier): Expression | undefined {
  return product([...lengthsOf(unpacked, from, carrier), bitsOfType(type, from, carrier)]);
}

/** The types whose width is being worked out, so that one which holds itself has none. */
const open = new Set<DataType>();

/** Undefined for a type without bits, and for a width that cannot be written at the carrier's place. */
export function bitsOfType(type: DataType, from: Scope, carrier: Carrier): Expression | undefined {
  if (open.has(type)) return undefined;
  open.add(type);
  try {
    return product([...lengthsOf(type.packed, from, carrier), bitsOfElement(type, from, carrier)]);
  } finally {
    open.delete(type);
  }
}

function bitsOfElement(type: DataType, from: Scope, carrier: Carrier): Expression | undefined {
  const { name, body, isUserType } = type;
  if (body) return bitsOfBody(body, from, carrier);
  if (name === undefined || (!isUserType && /^(?:logic|reg|bit)$/.test(name))) return integer(1);
  if (!isUserType) return integerWidthOf(type) === undefined ? undefined : integer(integerWidthOf(type) ?? 0);
  const entity = type.package ? undefined : from.find({ name, package: undefined });
  if (entity?.kind !== 'type' || visibility(name, entity, from, carrier.place, carrier.rules) !== 'hidden') {
    const carried = carrier.term({ expression: call('$bits', reference(name, type.package)), text: '' }, from);
    return carried.isStuck ? undefined : carried.expression;
  }
  if (entity.declaration.role === 'typedef') return bitsOfDeclaration(entity.declaration, entity.scope, carrier);
  const definition = definitionOf(entity);
  const given = definition && typeSpelledBy(definition.expression);
  return given && bitsOfType(given, definition.scope, carrier);
}

function bitsOfBody(body: TypeBody, from: Scope, carrier: Carrier): Expression | undefined {
  if (body.kind === 'typeof') return undefined;
  if (body.kind === 'enum') {
    const isImplicit = body.base.name === undefined && body.base.packed.length === 0;
    return isImplicit ? integer(32) : bitsOfType(body.base, from, carrier);
  }
  const members = body.members.map((member) => bitsOfDeclaration(member, from, carrier));
  if (!body.isPacked || members.length === 0 || !members.every((bits) => bits !== undefined)) return undefined;
  const wider = (a: Expression, b: Expression): Expression => (isAtLeast(a, b) ? a : choice(apply(a, '>', b), a, b));
  return members.reduce((all, bits) => (body.kind === 'union' ? wider(all, bits) : apply(all, '+', bits)));
}
