/** The least range that holds all that the uses of a net take of one of its dimensions. */
import { evaluateInteger } from '../design/evaluation/constants.js';
import { highOf, lowOf, mergeRanges, oriented, reachOf } from '../design/evaluation/ranges.js';
import type { Entity, Scope } from '../design/evaluation/scope.js';
import type { Range } from '../design/evaluation/types.js';
import type { Expression } from '../syntax/tree.js';
import { boundsOf, referencesIn } from '../syntax/walk.js';
import { constantValue, isAtLeast, simplifyBound } from './symbolic/algebra.js';
import type { Carrier } from './symbolic/carrier.js';
import { withDefinitions } from './symbolic/definitions.js';
import { apply, chain, choice, integer, mentions, operand } from './symbolic/expressions.js';
import { type End, endOf, genvarsBetween } from './loop-ends.js';
import { isOverridable } from './symbolic/place.js';
import { type Dimension, literalRange, numericRange, range } from './shape.js';
import { ascends } from './widths.js';

/** A select of a net or a range of a port, carried to the place of the net's declaration. It may still hold genvars. */
export interface Extent {
  readonly dimension: Dimension;
  readonly scope: Scope;
  /** A hand-written read. With `a[3]` beside `a[W-1:0]`, the user counts on `W` being large enough. */
  readonly isRead?: boolean;
}

export interface Cover {
  /** Undefined if no select is constant. */
  readonly dimension: Dimension | undefined;
  /** Those that are not constant, as `a[address]` is not. */
  readonly leftOut: readonly Extent[];
  readonly hasBothDirections: boolean;
}

/** The ends of one extent over all rounds of its loops. */
interface Reach extends Record<End, Expression> {
  readonly extent: Extent;
  /** For the default parameters, if they have values. */
  readonly usual: Range | undefined;
  readonly fault?: Dimension['fault'];
  /** Its ends follow from the header of a generate loop. */
  readonly isOfLoop?: boolean;
}

/** The indexes that an extent takes with the default parameters. */
export const usualRange = ({ dimension, scope }: Extent, carrier: Carrier): Range | undefined =>
  literalRange(dimension) ?? reachOf(dimension, scope, carrier.place.scope);

export function hasGenvar({ dimension, scope }: Extent, carrier: Carrier): boolean {
  return genvarsBetween(scope, carrier).some((name) => boundsOf(dimension).some((bound) => mentions(bound, name)));
}

/** Whether the bounds have no net in them. */
export function isConstant({ dimension, scope }: Extent): boolean {
  const names = boundsOf(dimension).flatMap(referencesIn);
  return dimension.left !== undefined && names.every((name) => scope.find(name)?.kind !== 'net');
}

function bothEnds({ dimension, scope }: Extent): Record<End, Expression> | undefined {
  const { left, operator, right } = dimension;
  if (!left || !right) return left && { least: left, most: left };
  if (operator === ':') return ascends(dimension, scope) ? { least: left, most: right } : { least: right, most: left };
  return operator === '+:'
    ? { least: left, most: chain(operand(left), ['+', operand(right)], ['-', integer(1)]) }
    : { most: left, least: chain(operand(left), ['-', operand(right)], ['+', integer(1)]) };
}

function reachOfExtent(extent: Extent, carrier: Carrier): Reach | undefined {
  const { dimension, scope } = extent;
  const ends = dimension.fault !== 'unknown' && isConstant(extent) ? bothEnds(extent) : undefined;
  if (!ends) return undefined;
  const usual = usualRange(extent, carrier);
  if (!hasGenvar(extent, carrier)) return { ...ends, extent, usual, fault: dimension.fault };
  const numbers = (value: Range): Reach => ({
    least: integer(lowOf(value)),
    most: integer(highOf(value)),
    extent,
    usual,
  });
  const fixed = reachOf(dimension, carrier.open(scope), carrier.open(carrier.place.scope));
  if (fixed && !carrier.rules.keepsNames) return numbers(fixed);
  const [least, most] = [endOf(ends.least, 'least', scope, carrier), endOf(ends.most, 'most', scope, carrier)];
  const gives = (end: Expression, value: number): boolean => evaluateInteger(end, carrier.place.scope) === value;
  if (least && most && (!fixed || (gives(least, lowOf(fixed)) && gives(most, highOf(fixed)))))
    return { least, most, extent, usual, isOfLoop: true };
  return fixed ? numbers(fixed) : usual && { ...numbers(usual), fault: 'default-only' };
}

/**
 * The highest or the lowest of the ends. If the parameters decide which that is, the result is a choice such as `(A>B ?
 * A : B)`.
 */
function outermost(reaches: readonly Reach[], end: End, { rules, place }: Carrier): Expression | undefined {
  const { scope, database } = place;
  const isLocal = (entity: Entity): boolean =>
    entity.kind === 'constant' && entity.declaration.role !== 'genvar' && !isOverridable(entity.declaration, database);
  const covers = (a: Expression, b: Expression): boolean =>
    isAtLeast(a, b) || isAtLeast(withDefinitions(a, scope, isLocal), withDefinitions(b, scope, isLocal));
  const sign = end === 'most' ? 1 : -1;
  const excess = (a: Reach, b: Reach): number | undefined => {
    const valueOf = end === 'most' ? highOf : lowOf;
    return a.usual && b.usual && sign * (valueOf(a.usual) - valueOf(b.usual));
  };
  const holds = (a: Reach, b: Reach): boolean => {
    const usualExcess = excess(a, b);
    if (usualExcess !== undefined && usualExcess < 0) return false;
    // In AUTO comments and macros the default values decide, as they did for files in use. But no range holds a loop
    // to `N` just because it is long enough for the default of `N`.
    const defaultsDecide = rules.keepsNames && !(b.isOfLoop && constantValue(b[end]) === undefined);
    if (usualExcess !== undefined && (defaultsDecide || (b.extent.isRead && !a.extent.isRead))) return true;
    return end === 'most' ? covers(a.most, b.most) : covers(b.least, a.least);
  };
  let kept: Reach[] = [];
  for (const reach of reaches) {
    const others = kept.filter((other) => !holds(reach, other));
    const yields = (other: Reach): boolean => holds(other, reach);
    kept = others.some(yields) || (reach.extent.isRead && kept.some(yields)) ? kept : [...others, reach];
  }
  const ends = kept.map((reach) => reach[end]);
  return ends.length > 0 ? ends.reduce((a, b) => choice(apply(a, sign > 0 ? '>' : '<', b), a, b)) : undefined;
}

/** Where only indexes are given, a packed dimension descends, and an unpacked one ascends as `[N]` does. */
export function cover(extents: readonly Extent[], carrier: Carrier, isUnpacked: boolean): Cover {
  const ranges = extents.filter(({ dimension: { operator } }) => operator === ':');
  const directions = ranges.flatMap(({ dimension, scope }) => {
    const literal = literalRange(dimension);
    return literal ? (literal.left === literal.right ? [] : literal.left < literal.right) : ascends(dimension, scope);
  });
  const [isAscending = isUnpacked] = directions;
  const hasBothDirections = directions.includes(!isAscending);
  const literals = extents.map(({ dimension }) => (dimension.fault ? undefined : literalRange(dimension)));
  const whole = literals.every((literal) => literal !== undefined) ? mergeRanges(literals) : undefined;
  if (whole) return { dimension: numericRange(oriented(whole, isAscending)), leftOut: [], hasBothDirections };

  const all = extents.map((extent) => reachOfExtent(extent, carrier));
  const reaches = all.filter((reach) => reach !== undefined);
  const leftOut = extents.filter((_, index) => !all[index]);
  const [least, most] = (['least', 'most'] as const).map((side) => {
    const end = outermost(reaches, side, carrier);
    const value = end && constantValue(end);
    return value !== undefined ? integer(value) : end && (carrier.rules.keepsNames ? end : simplifyBound(end));
  });
  const fault = reaches.find((reach) => reach.fault)?.fault;
  const dimension = least && most && { ...(isAscending ? range(least, most) : range(most, least)), fault };
  return { dimension, leftOut, hasBothDirections };
}
