import type { DataType, Declaration, Expression, Select, TypeBody } from '../../syntax/tree.js';
import { isLiteralRange } from '../../syntax/walk.js';
import { evaluateInteger } from './constants.js';
import type { Net, Scope, TypeName } from './scope.js';
import type { Size } from './values.js';
import { typeOfExpression } from './widths.js';

/** The bounds of a dimension or a select, as written. */
export interface Range {
  readonly left: number;
  readonly right: number;
}

/** A type of known size. `width` counts all of its bits, those of unpacked dimensions too. */
export type Type = Size & {
  /** The labels, if it is an enum. A package may be parsed more than once, so they are what tells enums apart. */
  readonly labels?: string | undefined;
} & (
    | { readonly kind: 'bit' }
    | {
        readonly kind: 'array';
        readonly range: Range;
        readonly element: Type;
        readonly isPacked: boolean;
        /** The select that gives this very type again, as most pins have it. */
        readonly fullSelect?: Select;
      }
    | {
        readonly kind: 'struct';
        readonly isPacked: boolean;
        /** `offset` counts from the least significant bit. */
        readonly members: ReadonlyMap<string, { readonly type: Type; readonly offset: number }>;
      }
  );

export const bitType: Type = { kind: 'bit', width: 1, signed: false, labels: undefined };

export const lengthOf = ({ left, right }: Range): number => Math.abs(left - right) + 1;

export function arrayOf(element: Type, range: Range, isPacked: boolean, signed = false, fullSelect?: Select): Type {
  return {
    kind: 'array',
    range,
    element,
    isPacked,
    width: element.width * lengthOf(range),
    signed,
    fullSelect,
    labels: undefined,
  };
}

/** Every operator and number has such a type, so the narrow ones are made once: unsigned, then signed, for each width. */
const narrowVectors = new Array<Type | undefined>(2 * 256).fill(undefined);

export function vectorOf(width: number, signed: boolean): Type {
  const slot = 2 * width + (signed ? 1 : 0);
  const isNarrow = slot >= 0 && slot < narrowVectors.length;
  const known = isNarrow ? narrowVectors[slot] : undefined;
  if (known) return known;
  const type = arrayOf(bitType, { left: width - 1, right: 0 }, true, signed);
  if (isNarrow) narrowVectors[slot] = type;
  return type;
}

export const vectorType = ({ width, signed }: Size): Type => vectorOf(width, signed);

/** A spread would give the copy another layout in V8, which slows all code that reads types. */
function copyOf(type: Type): Type {
  if (type.kind === 'array') return arrayOf(type.element, type.range, type.isPacked, type.signed, type.fullSelect);
  return { ...type };
}

function withSign(type: Type, signed: boolean): Type {
  if (type.signed === signed && type.labels === undefined) return type;
  return type.kind === 'array' ? arrayOf(type.element, type.range, type.isPacked, signed) : { ...type, signed };
}

export const isPacked = (type: Type): boolean => type.kind === 'bit' || type.isPacked;

const integerWidths = new Map(Object.entries({ byte: 8, shortint: 16, int: 32, integer: 32, longint: 64, time: 64 }));

/** The width of `int` and its like; undefined for any other type. */
export const integerWidthOf = ({ name = '', isUserType }: DataType): number | undefined =>
  isUserType ? undefined : integerWidths.get(name);

/** The range of a dimension, where `[n]` is `[0:n-1]`. */
export function dimensionRange({ left, operator, right }: Select, scope: Scope): Range | undefined {
  const first = left && evaluateInteger(left, scope);
  if (first === undefined) return undefined;
  if (!right) return first > 0 ? { left: 0, right: first - 1 } : undefined;
  const second = operator === ':' ? evaluateInteger(right, scope) : undefined;
  return second === undefined ? undefined : { left: first, right: second };
}

/** The indexes that a constant select takes; an indexed one is given descending. */
export function selectedRange({ left, operator, right }: Select, scope: Scope): Range | undefined {
  const first = left && evaluateInteger(left, scope);
  const second = right ? evaluateInteger(right, scope) : first;
  if (first === undefined || second === undefined) return undefined;
  if (operator === '+:') return { left: first + second - 1, right: first };
  return { left: first, right: operator === '-:' ? first - second + 1 : second };
}

function withDimensions(
  element: Type | undefined,
  selects: readonly Select[],
  packed: boolean,
  scope: Scope,
): Type | undefined {
  let type = element;
  for (let index = selects.length - 1; type && index >= 0; index--) {
    const range = dimensionRange(selects[index] as Select, scope);
    type = range && arrayOf(type, range, packed);
  }
  return type;
}

/** Undefined for a type without bits, such as `real`, a class or an interface, and for one that cannot be evaluated. */
export function resolveType(type: DataType, scope: Scope): Type | undefined {
  const { packed, signing } = type;
  const isFixed = !type.isUserType && !type.body && packed.length > 0 && packed.every(isLiteralRange);
  const known = isFixed && fixedTypes.get(type);
  if (known) return known;
  const unsigned = withDimensions(elementType(type, scope), packed, true, scope);
  const resolved = unsigned && signing ? withSign(unsigned, signing === 'signed') : unsigned;
  if (!resolved || !isFixed) return resolved;
  const isPlainVector = resolved.kind === 'array' && resolved.range.right === 0 && !resolved.signed;
  const fixed = isPlainVector ? arrayOf(resolved.element, resolved.range, true, false, packed[0]) : resolved;
  fixedTypes.set(type, fixed);
  return fixed;
}

/** The types that mean the same in every scope. Declarations that are spelled alike share theirs. */
const fixedTypes = new WeakMap<DataType, Type>();

/** The type of the labels of an enum, whose body stands in `type` or in one of its members. */
export function typeOfLabels({ signing }: DataType, body: TypeBody, scope: Scope): Type | undefined {
  const type = bodyType(body, scope);
  return type && signing ? withSign(type, signing === 'signed') : type;
}

function elementType(type: DataType, scope: Scope): Type | undefined {
  const { name, body } = type;
  if (body) return bodyType(body, scope);
  if (name === undefined || name === 'logic' || name === 'reg' || name === 'bit') return bitType;
  if (type.isUserType) return namedType(name, type.package, scope);
  const width = integerWidthOf(type);
  return width === undefined ? undefined : vectorType({ width, signed: name !== 'time' });
}

export function namedType(name: string, from: string | undefined, scope: Scope): Type | undefined {
  const entity = scope.find({ name, package: from });
  if (entity?.kind !== 'type') return undefined;
  if (entity.type === undefined) {
    // A type that refers to itself finds null.
    entity.type = null;
    entity.type = definedType(entity) ?? null;
  }
  return entity.type ?? undefined;
}

function definedType({ declaration, override, scope }: TypeName): Type | undefined {
  if (declaration.role === 'typedef') return typeOfDeclaration(declaration, scope);
  if (override?.evaluated) return override.evaluated.type;
  const value = override?.expression ?? declaration.value;
  return value && typeNamedBy(value, override?.scope ?? scope);
}

/** The type that an expression spells, such as `logic [3:0]` or `word_t`. */
export function typeNamedBy(expression: Expression, scope: Scope): Type | undefined {
  if (expression.kind === 'type') return resolveType(expression.type, scope);
  if (expression.kind !== 'reference') return undefined;
  const selects = expression.steps.filter((step) => step.kind === 'select');
  if (selects.length < expression.steps.length) return undefined;
  return withDimensions(namedType(expression.name, expression.package, scope), selects, true, scope);
}

const labelLists = new WeakMap<TypeBody, string>();

function labelsOf(body: Extract<TypeBody, { kind: 'enum' }>): string {
  const list = labelLists.get(body) ?? body.labels.map(({ name }) => name).join(', ');
  labelLists.set(body, list);
  return list;
}

function bodyType(body: TypeBody, scope: Scope): Type | undefined {
  if (body.kind === 'typeof') return typeOfExpression(body.of, scope);
  if (body.kind === 'enum') {
    const isImplicit = body.base.name === undefined && body.base.packed.length === 0;
    const base = isImplicit ? vectorType({ width: 32, signed: true }) : resolveType(body.base, scope);
    return base && Object.assign(copyOf(base), { labels: labelsOf(body) });
  }
  const members = new Map<string, { type: Type; offset: number }>();
  let width = 0;
  for (const member of body.members.toReversed()) {
    const type = typeOfDeclaration(member, scope);
    if (!type) return undefined;
    members.set(member.name, { type, offset: body.kind === 'union' ? 0 : width });
    width = body.kind === 'union' ? Math.max(width, type.width) : width + type.width;
  }
  return { kind: 'struct', isPacked: body.isPacked, members, width, signed: false, labels: undefined };
}

export function typeOfDeclaration({ type, unpacked }: Declaration, scope: Scope): Type | undefined {
  return withDimensions(resolveType(type, scope), unpacked, false, scope);
}

/** The type of a name that may be declared twice, as a port and as a net or variable. */
export function typeOfDeclarations(declarations: readonly Declaration[], scope: Scope): Type | undefined {
  const first = declarations[0];
  const second = declarations[1];
  if (!first) return bitType;
  if (!second) return typeOfDeclaration(first, scope);
  const one = typeOfDeclaration(first, scope);
  const other = typeOfDeclaration(second, scope);
  if (!one || !other) return undefined;
  return withSign(one.kind === 'bit' ? other : one, one.signed || other.signed);
}

export function typeOfNet(net: Net): Type | undefined {
  if (net.type === undefined) {
    net.type = null;
    net.type = typeOfDeclarations(net.declarations, net.scope) ?? null;
  }
  return net.type ?? undefined;
}
