import type { Member, Select } from '../../syntax/tree.js';
import { evaluateInteger } from './constants.js';
import type { Scope } from './scope.js';
import { arrayOf, bitType, isPacked, lengthOf, type Range, selectedRange, type Type, vectorOf } from './types.js';

/** What selects and members take of a value. */
export interface Part {
  /** Absent if it cannot be known. */
  readonly type: Type | undefined;
  /** The bits of the whole that it lies in, counted from the least significant. */
  readonly low: number;
  readonly width: number;
  /** False if an index is not constant: the part is then somewhere within those bits. */
  readonly isExact: boolean;
  /** A constant select reaches past its dimension, so some of those bits do not exist. */
  readonly overflows: boolean;
}

/** Whether the steps plainly leave all of a value: there are none, or just the range of its declaration. */
export function takeWhole(type: Type, steps: readonly (Select | Member)[]): boolean {
  return steps.length === 0 || (steps.length === 1 && type.kind === 'array' && steps[0] === type.fullSelect);
}

export function partOf(whole: Type, steps: readonly (Select | Member)[], scope: Scope): Part {
  const part = { type: whole as Type | undefined, low: 0, width: whole.width, isExact: true, overflows: false };
  if (takeWhole(whole, steps)) return part;
  for (let index = 0; index < steps.length && part.type; index++) {
    const step = steps[index] as Select | Member;
    const outer = part.type;
    const taken = step.kind === 'select' && canBeIndexed(outer) ? selectedRange(step, scope) : undefined;
    const type = typeAfter(outer, step, taken, scope);
    const offset = offsetOf(outer, step, taken);
    part.type = type;
    part.isExact &&= type !== undefined && offset !== undefined;
    if (offset === undefined || !type) continue;
    part.overflows ||= offset < 0 || offset + type.width > outer.width;
    if (!part.isExact) continue;
    part.low += offset;
    part.width = type.width;
  }
  return part;
}

/** The type of `partOf`, for which the value of an index does not matter. */
export function typeOfPart(whole: Type, steps: readonly (Select | Member)[], scope: Scope): Type | undefined {
  if (takeWhole(whole, steps)) return whole;
  let type: Type | undefined = whole;
  for (let index = 0; index < steps.length && type; index++) {
    const step = steps[index] as Select | Member;
    const isRange = step.kind === 'select' && step.operator && canBeIndexed(type);
    type = typeAfter(type, step, isRange ? selectedRange(step, scope) : undefined, scope);
  }
  return type;
}

/** A packed struct and a single bit are indexed as vectors. */
const canBeIndexed = (type: Type): boolean => type.kind === 'array' || isPacked(type);

/** `taken` has the indexes of a constant select. */
function typeAfter(type: Type, step: Select | Member, taken: Range | undefined, scope: Scope): Type | undefined {
  if (step.kind === 'member') return type.kind === 'struct' ? type.members.get(step.name)?.type : undefined;
  if (!canBeIndexed(type)) return undefined;
  const element = type.kind === 'array' ? type.element : bitType;
  if (!step.operator) return element;
  const count = taken
    ? lengthOf(taken)
    : step.operator !== ':' && step.right
      ? evaluateInteger(step.right, scope)
      : undefined;
  if (count === undefined) return undefined;
  const packed = isPacked(type);
  return element === bitType && packed
    ? vectorOf(count, false)
    : arrayOf(element, { left: count - 1, right: 0 }, packed);
}

/** The bits below what a step takes; undefined if that is not constant. */
function offsetOf(type: Type, step: Select | Member, taken: Range | undefined): number | undefined {
  if (step.kind === 'member') return type.kind === 'struct' ? type.members.get(step.name)?.offset : undefined;
  if (!taken) return undefined;
  const range = type.kind === 'array' ? type.range : { left: type.width - 1, right: 0 };
  const distance =
    range.left >= range.right
      ? Math.min(taken.left, taken.right) - range.right
      : range.right - Math.max(taken.left, taken.right);
  return distance * (type.kind === 'array' ? type.element.width : 1);
}
