/** The shape that serves all uses of a net. */
import { highOf, lowOf, mergeRanges } from '../design/evaluation/ranges.js';
import type { Scope } from '../design/evaluation/scope.js';
import { isPacked } from '../design/evaluation/types.js';
import type { InstanceRecord, Pin, Use } from '../design/netlist/connectivity.js';
import { type Port, typeOfPort } from '../design/netlist/module-interface.js';
import type { Report } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';
import type { Select } from '../syntax/tree.js';
import { Carrier, type CarryRules } from './carrier.js';
import { cover, type Extent, hasGenvar, isConstant, usualRange } from './cover.js';
import { isDriver } from './nets.js';
import { hasCopies, shapeInArray } from './pins.js';
import type { Place } from './place.js';
import type { PortShapes } from './port-shapes.js';
import {
  arrayOf,
  type Dimension,
  faultOf,
  isBitType,
  literalRange,
  none,
  scalar,
  type Shape,
  unfolded,
} from './shape.js';

/** What one use asks of its net. */
export interface Demand {
  /** Its dimensions may be selects, such as `[3]` or `[8*i+:8]`. */
  readonly shape: Shape;
  readonly scope: Scope;
  /** The shape is that of the whole net. */
  readonly isWhole: boolean;
  readonly use?: Use;
}

/** One dimension of a demand. */
export type DemandedExtent = Extent & Pick<Demand, 'use' | 'isWhole'>;

/** A port that a use is connected to, as the notation would declare a net for it. */
export interface ConnectedPort {
  readonly port: Port;
  readonly shape: Shape;
  readonly shapes: PortShapes;
}

/** The quirks of a notation. */
export interface ShapePolicy {
  readonly place: Place;
  /** For the selects that the parent's own text has. */
  readonly rules: (scope: Scope) => CarryRules;
  portAt(pin: Pin, use: Use): ConnectedPort | undefined;
  /** The shape that a pin asks for if it is only the net's name; undefined if such a pin says nothing of the width. */
  wholeShape(pin: Pin, use: Use, port: Shape): Shape | undefined;
  /** Whether the notation has put the port's own range on a pin. */
  showsPortRange?(pin: Pin): boolean;
  /** A part of a net that is connected to a typed port has that type too. */
  readonly partsHaveTypes?: boolean;
  /** The demand that overrules all others. */
  prevailing?(demands: readonly Demand[]): Demand | undefined;
  /** Dimensions are matched from the innermost, and those that whole nets ask for are taken from the first. */
  readonly countsFromInside?: boolean;
  /** The range that the original tool would declare. It stays unless it is provably wrong. */
  preferred?(extents: readonly DemandedExtent[]): DemandedExtent | undefined;
  /** The notation's spelling of a range that had to be worked out. */
  respell?(dimension: Dimension): Dimension;
}

export interface InferredShape {
  readonly shape: Shape;
  /** A preferred range was wrong. */
  readonly isCorrected: boolean;
  /** A use whose select is not constant, so that it could not count. */
  readonly variableSelect: Use | undefined;
  readonly hasBothDirections: boolean;
}

/** Infers shapes for one directive. */
export class ShapeInference {
  private readonly carriers = new Map<CarryRules, Carrier>();

  constructor(private readonly policy: ShapePolicy) {}

  carrierAt(scope: Scope): Carrier {
    const rules = this.policy.rules(scope);
    let carrier = this.carriers.get(rules);
    if (!carrier) this.carriers.set(rules, (carrier = new Carrier(this.policy.place, rules)));
    return carrier;
  }

  demandOf(use: Use): Demand {
    const { pin, reference, scope } = use;
    const { steps } = reference;
    const member = steps.findIndex(({ kind }) => kind === 'member');
    const selects = (member < 0 ? steps : steps.slice(0, member)) as readonly Select[];
    const connected = pin && member < 0 ? this.policy.portAt(pin, use) : undefined;
    const isAlone = pin?.expression === reference;
    if (pin && connected && selects.length === 0) {
      const whole = this.policy.wholeShape(pin, use, connected.shape);
      const shape =
        whole && isAlone ? shapeInArray(whole, connected.port, pin.instance, connected.shapes.carrier) : whole;
      if (shape) return { shape, scope, isWhole: true, use };
    }
    if (pin && connected && this.policy.showsPortRange?.(pin)) {
      const shape = shapeInArray(connected.shape, connected.port, pin.instance, connected.shapes.carrier);
      return { shape, scope, isWhole: false, use };
    }
    const [only] = connected && isAlone && selects.length === 1 ? connected.shape.packed : none;
    if (
      connected &&
      only &&
      only.text === selects[0]?.text &&
      connected.shape.packed.length + connected.shape.unpacked.length === 1 &&
      !only.fault
    )
      return { shape: connected.shape, scope, isWhole: false, use };

    const packed = selects.map((select) => this.carrierAt(scope).dimension(select, scope));
    const picksElement = isAlone && selects.length > 0 && selects.every(({ operator }) => !operator);
    if (pin && connected && picksElement && this.isElement(connected, pin.instance, selects)) {
      const type = typeOfPort(connected.port, connected.shapes.scope);
      const canBePacked = connected.port.direction !== undefined && (!type || isPacked(type));
      return { shape: arrayOf(connected.shape, packed, canBePacked), scope, isWhole: false, use };
    }
    const keepsType = connected && this.policy.partsHaveTypes;
    const typed = keepsType ? { ...connected.shape, unpacked: none } : scalar;
    // `int` and `real` take no range.
    const fits = packed.length === 0 || isBitType(typed.type) || typed.type?.isUserType;
    return { shape: { ...typed, type: fits ? typed.type : undefined, packed }, scope, isWhole: false, use };
  }

  /** Whether an index on the pin of a port picks an element of an array, and not one bit. */
  private isElement(
    { port, shape, shapes }: ConnectedPort,
    instance: InstanceRecord,
    selects: readonly Select[],
  ): boolean {
    const { carrier, scope } = shapes;
    // A macro may stand for a range.
    if (hasCopies(instance, carrier) || selects.some(({ text }) => text.includes('`') && !text.includes('*')))
      return false;
    const { type, packed, unpacked } = unfolded(shape);
    if (!isBitType(type) || unpacked.length > 0) return true;
    const width = typeOfPort(port, carrier.rules.keepsNames ? scope : carrier.open(scope))?.width;
    return packed.length > 0 && (width === undefined ? !carrier.rules.keepsNames : width > 1);
  }

  shapeOf(demands: readonly Demand[]): InferredShape {
    const { policy } = this;
    const prevailing =
      policy.prevailing?.(demands) ?? demands.find((each) => each.isWhole && each.shape.unpacked.length > 0);
    const all = prevailing ? [prevailing] : demands;
    const result = { isCorrected: false, variableSelect: undefined as Use | undefined, hasBothDirections: false };
    const typed = all.find(({ shape }) => shape.type ?? shape.netType)?.shape ?? scalar;
    const unpackedCount = all.reduce((most, { shape }) => Math.max(most, shape.unpacked.length), 0);
    // The first selects of a use that knows no more of its net pick from the unpacked dimensions.
    const rows = all.map(({ shape: { packed, unpacked } }) => (unpackedCount > 0 ? [...unpacked, ...packed] : packed));
    const models = all.filter(
      ({ shape }) => shape.unpacked.length === unpackedCount && (shape.type || !typed.type?.isUserType),
    );
    const packedCount = policy.countsFromInside
      ? ((models.find(({ shape }) => shape.packed.length > 1) ?? models.find(({ shape }) => shape.packed.length > 0))
          ?.shape.packed.length ?? 0)
      : models.reduce((most, { shape }) => Math.max(most, shape.packed.length), 0);
    const count = unpackedCount + packedCount;

    const dimensions: (Dimension | undefined)[] = [];
    for (let level = 0; level < count; level++) {
      const isInnermost = level === count - 1;
      const extents = all.flatMap(({ scope, isWhole, use }, index) => {
        const row = rows[index] ?? none;
        const dimension = policy.countsFromInside && unpackedCount === 0 ? row.at(level - count) : row[level];
        return dimension ? { dimension, scope, isWhole, use, isRead: use?.role === 'load' && !use.pin } : [];
      });
      const [first] = extents;
      const isSettled = level < unpackedCount || (policy.countsFromInside && !isInnermost);
      const isTaken =
        first && isSettled && extents.every(({ isWhole }) => isWhole) && !hasGenvar(first, this.carrierAt(first.scope));
      dimensions.push(isTaken ? first.dimension : this.merge(extents, result));
    }
    const known = (list: readonly (Dimension | undefined)[]): Dimension[] => list.filter((each) => each !== undefined);
    const packed = known(dimensions.slice(unpackedCount));
    // A signed port on a part of a net says nothing of the rest.
    const givesSign = ({ shape, isWhole }: Demand): boolean =>
      shape.signing !== undefined &&
      (isWhole || policy.partsHaveTypes || shape.packed.at(-1)?.text === packed.at(-1)?.text);
    const shape = {
      ...typed,
      signing: all.find(givesSign)?.shape.signing,
      packed,
      unpacked: unpackedCount > 0 ? known(dimensions.slice(0, unpackedCount)) : none,
    };
    return { shape, ...result };
  }

  /** The shape for the pins of a net, widened by the drivers among its other uses that lie outside it. */
  shapeWithDrivers(demands: readonly Demand[], allUses: readonly Use[]): InferredShape {
    const inferred = this.shapeOf(demands);
    const { packed, unpacked } = inferred.shape;
    const drivers = allUses.filter((use) => isDriver(use) && use.reference.steps[0]?.kind === 'select');
    const [outer, ...inner] = packed;
    if (!outer || unpacked.length > 0 || drivers.length === 0) return inferred;
    const counted = new Set(demands.map(({ use }) => use));
    const { scope: top } = this.policy.place;
    const outlying = drivers.flatMap((use): Demand[] => {
      if (counted.has(use)) return [];
      const { scope, reference } = use;
      const carrier = this.carrierAt(scope);
      const dimension = carrier.dimension(reference.steps[0] as Select, scope);
      const [held, driven] = [
        usualRange({ dimension: outer, scope: top }, carrier),
        usualRange({ dimension, scope }, carrier),
      ];
      const isOutside = held && driven && (lowOf(driven) < lowOf(held) || highOf(driven) > highOf(held));
      return isOutside ? [{ shape: { ...scalar, packed: [dimension, ...inner] }, scope, isWhole: false }] : [];
    });
    return outlying.length > 0 ? this.shapeOf([...demands, ...outlying]) : inferred;
  }

  private merge(
    extents: readonly DemandedExtent[],
    result: { -readonly [Key in keyof InferredShape]?: InferredShape[Key] },
  ): Dimension | undefined {
    const [first] = extents;
    if (!first) return undefined;
    const carrier = this.carrierAt(first.scope);
    const preferred = this.policy.preferred?.(extents);
    const isSame = extents.every(({ dimension }) => dimension.text === first.dimension.text);
    const candidate = preferred ?? (isSame && (first.isWhole || first.dimension.operator === ':') ? first : undefined);
    if (candidate && (preferred || isConstant(candidate)) && serves(candidate, extents, carrier))
      return candidate.dimension;
    const { dimension, leftOut, hasBothDirections } = cover(extents, carrier);
    result.hasBothDirections ||= hasBothDirections;
    if (preferred && !dimension) return preferred.dimension;
    result.variableSelect ??= extents.find((extent) => leftOut.includes(extent))?.use;
    result.isCorrected ||= preferred !== undefined;
    return dimension && (this.policy.respell?.(dimension) ?? dimension);
  }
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
