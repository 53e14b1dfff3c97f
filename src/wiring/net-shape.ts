/** The shape that serves all uses of a net. */
import { highOf, lowOf, mergeRanges } from '../design/evaluation/ranges.js';
import type { Scope } from '../design/evaluation/scope.js';
import type { Use } from '../design/netlist/connectivity.js';
import type { Report } from '../source/diagnostics.js';
import { none } from '../source/search.js';
import type { Location } from '../source/source.js';
import { cover, type Extent, hasGenvar, isConstant, usualRange } from './cover.js';
import { type Demand, demandOf, type DemandPolicy } from './demands.js';
import { isDriver } from './nets.js';
import { type Dimension, faultOf, isBitType, literalRange, scalar, type Shape, unfolded } from './shape.js';
import { Carrier, type CarryRules } from './symbolic/carrier.js';
import type { Place } from './symbolic/place.js';
import { usualBits } from './widths.js';

/** One dimension of a demand. */
export type DemandedExtent = Extent & Pick<Demand, 'use' | 'isWhole'>;

/** The quirks of a notation. */
export interface ShapePolicy extends DemandPolicy {
  readonly place: Place;
  /** For the selects that the parent's own text has in a scope. */
  readonly rules: (scope: Scope) => CarryRules;
  /** The demand that overrules all others. */
  prevailing?(demands: readonly Demand[]): Demand | undefined;
  /** Dimensions are matched from the innermost, and the outer ones of whole nets are taken from the first. */
  readonly countsFromInside?: boolean;
  /** The range that the original tool would declare. It stays unless it is provably wrong. */
  preferred?(extents: readonly DemandedExtent[]): DemandedExtent | undefined;
  /** `prevailing` and `preferred` treat all pins alike, so nets whose one pin asks the same share their shape. */
  readonly treatsPinsAlike?: boolean;
  /** The notation's spelling of a range that had to be worked out. */
  respell?(dimension: Dimension): Dimension;
}

/** What the caller may want to warn about after ranges were merged. */
interface Remarks {
  /** A preferred range was wrong. */
  readonly isCorrected?: boolean;
  /** A use whose select is not constant, so that it could not count. */
  readonly variableSelect?: Use;
  readonly hasBothDirections?: boolean;
}

export interface InferredShape extends Remarks {
  readonly shape: Shape;
}

interface Merged extends Remarks {
  /** Undefined if no select is constant. */
  readonly dimension: Dimension | undefined;
}

const dimensionsOf = (merged: readonly Merged[]): readonly Dimension[] =>
  merged.length > 0 ? merged.map(({ dimension }) => dimension).filter((dimension) => dimension !== undefined) : none;

const isSameDemand = (a: Demand, b: Demand): boolean =>
  a.scope === b.scope && a.isWhole === b.isWhole && a.isElement === b.isElement && a.hasPortRange === b.hasPortRange;

const asksForArray = ({ isElement, isWhole, shape }: Demand): boolean =>
  isElement === true || (isWhole && shape.packed.length > 1);

function isVector({ shape, isWhole, hasPortRange }: Demand): boolean {
  const { type, packed, unpacked } = unfolded(shape);
  return (isWhole || hasPortRange === true) && isBitType(type) && packed.length === 1 && unpacked.length === 0;
}

/** Infers shapes for one directive. */
export class ShapeInference {
  private readonly carriers = new Map<CarryRules, Carrier>();
  private readonly forOnePin = new Map<Shape, { readonly demand: Demand; readonly inferred: InferredShape }>();

  constructor(private readonly policy: ShapePolicy) {}

  carrierAt(scope: Scope): Carrier {
    const rules = this.policy.rules(scope);
    let carrier = this.carriers.get(rules);
    if (!carrier) this.carriers.set(rules, (carrier = new Carrier(this.policy.place, rules)));
    return carrier;
  }

  demandOf(use: Use): Demand {
    return demandOf(use, this.policy, this.carrierAt(use.scope));
  }

  shapeOf(demands: readonly Demand[]): InferredShape {
    const demand = demands.length === 1 && this.policy.treatsPinsAlike ? demands[0] : undefined;
    const known = demand?.use?.pin && this.forOnePin.get(demand.shape);
    if (known && isSameDemand(known.demand, demand)) return known.inferred;
    const inferred = this.arrayFor(demands) ?? this.combined(demands);
    if (demand?.use?.pin && !inferred.variableSelect) this.forOnePin.set(demand.shape, { demand, inferred });
    return inferred;
  }

  /** The array that some pins take whole or by elements, if the others take just its bits as one vector. */
  arrayFor(demands: readonly Demand[]): InferredShape | undefined {
    return demands.some(asksForArray) ? this.arrayAmong(demands) : undefined;
  }

  private arrayAmong(demands: readonly Demand[]): InferredShape | undefined {
    const hasElements = demands.some(({ isElement }) => isElement);
    // A vector without a range on its pin can be connected to a whole array as it is.
    const vectors = demands.filter((demand) => isVector(demand) && (hasElements || demand.hasPortRange));
    if (vectors.length === 0) return undefined;
    const array = this.combined(demands.filter((demand) => !vectors.includes(demand)));
    const bits = usualBits(array.shape, this.policy.place.scope);
    const fits = vectors.every(({ shape }) => usualBits(shape, this.policy.place.scope) === bits);
    return fits && (hasElements || bits !== undefined) && array.shape.unpacked.length === 0 ? array : undefined;
  }

  private combined(given: readonly Demand[]): InferredShape {
    const { policy } = this;
    const prevailing =
      policy.prevailing?.(given) ?? given.find(({ isWhole, shape }) => isWhole && shape.unpacked.length > 0);
    const demands = prevailing ? [prevailing] : given;
    const typed = demands.find(({ shape }) => shape.type ?? shape.netType)?.shape ?? scalar;
    const unpackedCount = demands.reduce((most, { shape }) => Math.max(most, shape.unpacked.length), 0);
    const count = unpackedCount + this.packedCount(demands, typed, unpackedCount);
    const merged: Merged[] = [];
    for (let level = 0; level < count; level++) {
      const extents = extentsAt(demands, policy.countsFromInside && unpackedCount === 0 ? level - count : level);
      const [first] = extents;
      const isOuter = level < unpackedCount || (policy.countsFromInside && level < count - 1);
      const isSettled =
        first && isOuter && extents.every(({ isWhole }) => isWhole) && !hasGenvar(first, this.carrierAt(first.scope));
      merged.push(isSettled ? { dimension: first.dimension } : this.merge(extents, level < unpackedCount));
    }
    const [unpacked, packed] = [
      dimensionsOf(merged.slice(0, unpackedCount)),
      dimensionsOf(merged.slice(unpackedCount)),
    ];
    // A signed port on `bus[7:0]` does not make all of `bus` signed.
    const givesSign = ({ shape, isWhole }: Demand): boolean =>
      shape.signing !== undefined &&
      (isWhole || policy.partsHaveTypes || shape.packed.at(-1)?.text === packed.at(-1)?.text);
    return {
      shape: { ...typed, signing: demands.find(givesSign)?.shape.signing, packed, unpacked },
      isCorrected: merged.some(({ isCorrected }) => isCorrected),
      variableSelect: merged.find(({ variableSelect }) => variableSelect)?.variableSelect,
      hasBothDirections: merged.some(({ hasBothDirections }) => hasBothDirections),
    };
  }

  /**
   * How many packed dimensions the net has. A select within an element, as the `[3]` of `s[i][3]` on an array of
   * structs, adds none.
   */
  private packedCount(demands: readonly Demand[], { type }: Shape, unpackedCount: number): number {
    const counts = demands
      .filter(({ shape }) => shape.unpacked.length === unpackedCount && (shape.type || !type?.isUserType))
      .map(({ shape }) => shape.packed.length);
    const most = counts.reduce((a, b) => Math.max(a, b), 0);
    return this.policy.countsFromInside ? (counts.find((count) => count > 1) ?? most) : most;
  }

  /** The shape for the pins of a net, widened by the drivers among its other uses that lie outside it. */
  shapeWithDrivers(demands: readonly Demand[], allUses: readonly Use[]): InferredShape {
    const inferred = this.shapeOf(demands);
    const { packed, unpacked } = inferred.shape;
    if (packed.length === 0 || unpacked.length > 0 || allUses.length === demands.length) return inferred;
    const counts = demands.length === 1 ? demands[0]?.use : undefined;
    const mayWiden = allUses.some((use) => use !== counts && isDriver(use) && use.reference.steps.length > 0);
    return (mayWiden && this.widened(demands, packed, allUses)) || inferred;
  }

  private widened(
    demands: readonly Demand[],
    packed: Shape['packed'],
    allUses: readonly Use[],
  ): InferredShape | undefined {
    const outer = packed[0] as Dimension;
    const counted = new Set(demands.map(({ use }) => use));
    const outlying = allUses.flatMap((use): Demand[] => {
      const { scope, reference } = use;
      const [select] = reference.steps;
      if (counted.has(use) || !isDriver(use) || select?.kind !== 'select') return [];
      const carrier = this.carrierAt(scope);
      const dimension = carrier.dimension(select, scope);
      const held = usualRange({ dimension: outer, scope: this.policy.place.scope }, carrier);
      const driven = usualRange({ dimension, scope }, carrier);
      const isOutside = held && driven && (lowOf(driven) < lowOf(held) || highOf(driven) > highOf(held));
      return isOutside ? [{ shape: { ...scalar, packed: packed.with(0, dimension) }, scope, isWhole: false }] : [];
    });
    return outlying.length > 0 ? this.shapeOf([...demands, ...outlying]) : undefined;
  }

  private merge(extents: readonly DemandedExtent[], isUnpacked: boolean): Merged {
    const [first] = extents;
    if (!first) return { dimension: undefined };
    const carrier = this.carrierAt(first.scope);
    const preferred = this.policy.preferred?.(extents);
    const isSame = extents.every(({ dimension }) => dimension.text === first.dimension.text);
    const common =
      isSame && (first.isWhole || first.dimension.operator === ':') && isConstant(first) ? first : undefined;
    const candidate = preferred ?? common;
    if (candidate && serves(candidate, extents, carrier)) return { dimension: candidate.dimension };
    const { dimension, leftOut, hasBothDirections } = cover(extents, carrier, isUnpacked);
    if (preferred && !dimension) return { dimension: preferred.dimension };
    return {
      dimension: dimension && (this.policy.respell?.(dimension) ?? dimension),
      isCorrected: preferred !== undefined,
      variableSelect: extents.find((extent) => leftOut.includes(extent))?.use,
      hasBothDirections,
    };
  }
}

/** What the demands ask of one dimension, counted from the outermost; a negative level counts from the innermost. */
function extentsAt(demands: readonly Demand[], level: number): DemandedExtent[] {
  const extents: DemandedExtent[] = [];
  for (const { shape, scope, isWhole, use } of demands) {
    const dimension = (shape.unpacked.length > 0 ? [...shape.unpacked, ...shape.packed] : shape.packed).at(level);
    if (dimension) extents.push({ dimension, scope, isWhole, use, isRead: use?.role === 'load' && !use.pin });
  }
  return extents;
}

/** Whether a range can stand in a declaration, and may hold all the others. */
function serves(chosen: Extent, extents: readonly Extent[], carrier: Carrier): boolean {
  const { operator, text } = chosen.dimension;
  if (literalRange(chosen.dimension) && operator && extents.length === 1) return true;
  if (hasGenvar(chosen, carrier) || operator === '+:' || operator === '-:') return false;
  if (operator && extents.every(({ dimension }) => dimension.text === text)) return true;
  const own = usualRange(chosen, carrier);
  const whole = mergeRanges(extents.flatMap((extent) => usualRange(extent, carrier) ?? []));
  return !own || !whole || (operator === ':' && lowOf(own) === lowOf(whole) && highOf(own) === highOf(whole));
}

/** Says so if a shape could not be written in the parent's terms. */
export function reportFault(name: string, shape: Shape, location: Location, report: Report): void {
  const fault = faultOf(shape);
  if (!fault) return;
  const cause =
    fault === 'unknown'
      ? `cannot work out the width of \`${name}\``
      : `the width of \`${name}\` cannot be written here in terms of the module's parameters, so it holds only for their defaults`;
  report({ code: 'inferred-width', location, signal: name, message: `${cause}: declare it by hand` });
}
