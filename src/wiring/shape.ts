/** The type and the dimensions of a net, in the terms of the module that declares it. */
import { integerWidthOf, type Range } from '../design/evaluation/types.js';
import type { Database, GeneratedDeclaration } from '../design/netlist/database.js';
import { none } from '../source/search.js';
import { implicitType } from '../syntax/grammar/shared-types.js';
import { lex } from '../syntax/lexer.js';
import { printSelect } from '../syntax/print.js';
import { T } from '../syntax/tokens.js';
import type { DataType, Declaration, Expression, Select } from '../syntax/tree.js';
import { simplifyBound } from './symbolic/algebra.js';
import { apply, chain, integer, literalValue } from './symbolic/expressions.js';

/** Its bounds are expressions of the parent, and `text` is how the notation spells it. */
export interface Dimension extends Select {
  /** It cannot be written in the parent's terms, so it has the value for the default parameters, or has none. */
  readonly fault?: 'default-only' | 'unknown';
}

/** A keyword such as `logic` or `real`, or a user's type. */
export interface NamedType extends Pick<DataType, 'isUserType' | 'package'> {
  readonly name: string;
  /** All of it as the notation spells it, with the two fields below. */
  readonly text: string;
  /** A type that takes the place of a type parameter or a typedef, as `logic [7:0]` does, brings its own of these. */
  readonly signing?: DataType['signing'];
  readonly packed?: readonly Dimension[];
  /** The child has a type that cannot be written in the parent. */
  readonly fault?: 'unknown';
}

export interface Shape {
  /** `wire`, `tri` and their like. */
  readonly netType: string | undefined;
  readonly type: NamedType | undefined;
  readonly modport: string | undefined;
  readonly signing: DataType['signing'];
  readonly packed: readonly Dimension[];
  readonly unpacked: readonly Dimension[];
}

export const scalar: Shape = {
  netType: undefined,
  type: undefined,
  modport: undefined,
  signing: undefined,
  packed: none,
  unpacked: none,
};

export const keywordType = (name: string): NamedType => ({ name, text: name, isUserType: false, package: undefined });

export function range(left: Expression, right: Expression): Dimension {
  return { kind: 'select', left, operator: ':', right, text: printSelect({ left, operator: ':', right }) };
}

export const numericRange = ({ left, right }: Range): Dimension => range(integer(left), integer(right));

/** `[width-1:0]`. */
export function rangeOfWidth(width: Expression): Dimension {
  const bits = literalValue(width);
  return range(bits === undefined ? chain(width, ['-', integer(1)]) : integer(bits - 1), integer(0));
}

/** `[0:N-1]` for `[N]`. */
export function withBothBounds(dimension: Dimension): Dimension {
  const { left, operator, fault } = dimension;
  return left && !operator ? { ...range(integer(0), simplifyBound(apply(left, '-', 1))), fault } : dimension;
}

/** The bounds of `[7:0]` or `[3]`; undefined unless they are plain numbers. */
export function literalRange({ left, operator, right }: Select): Range | undefined {
  const [first, second] = [literalValue(left), operator ? literalValue(right) : literalValue(left)];
  return first === undefined || second === undefined || (operator ?? ':') !== ':'
    ? undefined
    : { left: first, right: second };
}

export function dimensionsText(dimensions: readonly Dimension[]): string {
  let text = '';
  for (let index = 0; index < dimensions.length; index++) text += (dimensions[index] as Dimension).text;
  return text;
}

export function namedTypeOf({ name, isUserType, package: from, text }: DataType): NamedType | undefined {
  return name === undefined ? undefined : { name, isUserType, package: from, text };
}

/** A declaration of the parent itself. */
export function declaredShape({ netType, type, unpacked }: Declaration): Shape {
  const { modport, signing, packed } = type;
  return { netType, type: namedTypeOf(type), modport, signing, packed, unpacked };
}

export const qualifiedName = ({ name, package: from }: NamedType): string => (from ? `${from}::${name}` : name);

/** The same shape, with the sign and the dimensions of its type among its own. Those of the type are the inner ones. */
export function unfolded(shape: Shape): Shape {
  const { type } = shape;
  if (!type?.packed) return shape;
  const bare = { ...type, text: qualifiedName(type), signing: undefined, packed: undefined };
  return { ...shape, type: bare, signing: shape.signing ?? type.signing, packed: [...shape.packed, ...type.packed] };
}

/** Whether a type is only bits, as `logic`, `reg`, `bit` and the lack of a type are. */
export const isBitType = (type: NamedType | undefined): boolean =>
  !type || (!type.isUserType && (type.name === 'logic' || type.name === 'reg' || type.name === 'bit'));

/** The same bits without a type, if it is a keyword for bits or for an integer: `int` gives `signed [31:0]`. */
export function asVector(given: Shape): Shape {
  const shape = unfolded(given);
  const { type } = shape;
  const width = type && integerWidthOf({ ...implicitType, name: type.name, isUserType: type.isUserType });
  if (!type || width === undefined) return type && isBitType(type) ? { ...shape, type: undefined } : shape;
  const signing = shape.signing ?? (type.name === 'time' ? undefined : 'signed');
  return { ...shape, type: undefined, signing, packed: [...shape.packed, rangeOfWidth(integer(width))] };
}

/** An array of some shape. `int`, `real`, interfaces and unpacked arrays take no packed dimension. */
export function arrayOf(element: Shape, dimensions: readonly Dimension[], isPacked: boolean): Shape {
  return isPacked && element.unpacked.length === 0 && (isBitType(element.type) || element.type?.isUserType)
    ? { ...element, packed: [...dimensions, ...element.packed] }
    : { ...element, unpacked: [...dimensions, ...element.unpacked] };
}

const hasFault = ({ fault }: Dimension): boolean => fault !== undefined;

export function faultOf({ type, packed, unpacked }: Shape): Dimension['fault'] {
  if (!type?.fault && !packed.some(hasFault) && !type?.packed?.some(hasFault) && !unpacked.some(hasFault))
    return undefined;
  const parts = [type, ...packed, ...(type?.packed ?? []), ...unpacked];
  return parts.some((part) => part?.fault === 'unknown') ? 'unknown' : 'default-only';
}

const keywordShapes = new Map<string, Pick<Shape, 'netType' | 'type'>>();

/** A shape without a type, given the words that a notation or a setting declares it with, such as `wire logic`. */
export function withKeywords(shape: Shape, words: string): Shape {
  let known = keywordShapes.get(words);
  if (!known) {
    const { tokens } = lex(words);
    const netType = tokens[0]?.tokenType === T.NetType ? tokens[0].image : undefined;
    const name = words.trimStart().slice(netType?.length).trim();
    const isUserType = tokens.at(-1)?.tokenType === T.Name;
    keywordShapes.set(words, (known = { netType, type: name ? { ...keywordType(name), isUserType } : undefined }));
  }
  return { ...shape, netType: known.netType, type: known.type };
}

/** What a declaration of some shape has in the database. */
export type DeclaredType = Pick<GeneratedDeclaration, 'netType' | 'type' | 'unpacked'>;

export function declaredType(shape: Shape): DeclaredType {
  const { netType, type: named, modport, signing, packed, unpacked } = unfolded(shape);
  const type: DataType = {
    name: named?.name,
    isUserType: named?.isUserType ?? false,
    package: named?.package,
    modport,
    body: undefined,
    text: named?.text ?? '',
    signing,
    packed,
  };
  return { netType, type, unpacked };
}

/** Adds a declaration that a directive writes to the database. */
export function declare(
  database: Database,
  shape: Shape,
  declaration: Omit<GeneratedDeclaration, keyof DeclaredType>,
): void {
  const { netType, type, unpacked } = declaredType(shape);
  database.declare({ netType, type, unpacked, ...declaration });
}
