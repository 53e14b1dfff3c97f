/** What one use of a net asks of its shape. */
import type { Scope } from '../design/evaluation/scope.js';
import { isPacked } from '../design/evaluation/types.js';
import type { InstanceRecord, Pin, Use } from '../design/netlist/connectivity.js';
import { type Port, typeOfPort } from '../design/netlist/module-interface.js';
import { none } from '../source/search.js';
import type { Select } from '../syntax/tree.js';
import { hasMember } from '../syntax/walk.js';
import { hasGenvar } from './cover.js';
import { hasCopies, shapeInArray } from './pins.js';
import type { PortShapes } from './port-shapes.js';
import { arrayOf, isBitType, scalar, type Shape, unfolded, withBothBounds } from './shape.js';
import type { Carrier } from './symbolic/carrier.js';
import { hasParameter } from './symbolic/place.js';

export interface Demand {
  /** Its dimensions may be selects, such as `[3]` or `[8*i+:8]`. */
  readonly shape: Shape;
  readonly scope: Scope;
  /** The shape is that of the whole net. */
  readonly isWhole: boolean;
  /** The use picks one element of an array, whose elements have the shape of the port. */
  readonly isElement?: boolean;
  /** The pin has the range of its port, as `.d (d[W-1:0])` has. */
  readonly hasPortRange?: boolean;
  /** Absent if a directive or a driver outside the pins makes the demand. */
  readonly use?: Use;
}

/** The port that a use is connected to, with the shape that the notation would declare a net for it in. */
export interface ConnectedPort {
  readonly port: Port;
  readonly shape: Shape;
  readonly shapes: PortShapes;
}

/** How a notation reads a pin. */
export interface DemandPolicy {
  portAt(pin: Pin, use: Use): ConnectedPort | undefined;
  /** The shape that a pin asks for if it has no select; undefined if such a pin says nothing of the width. */
  wholeShape(pin: Pin, use: Use, port: Shape): Shape | undefined;
  /** Whether the notation has put the port's own range on a pin. */
  showsPortRange?(pin: Pin): boolean;
  /** A part of a net that is connected to a typed port has that type too. */
  readonly partsHaveTypes?: boolean;
}

/** `carrier` takes the selects of the use to the place of the declaration. */
export function demandOf(use: Use, policy: DemandPolicy, carrier: Carrier): Demand {
  const { pin, reference, scope } = use;
  const member = hasMember(reference) ? reference.steps.findIndex(({ kind }) => kind === 'member') : -1;
  const selects = (member < 0 ? reference.steps : reference.steps.slice(0, member)) as readonly Select[];
  const connected = pin && member < 0 ? policy.portAt(pin, use) : undefined;
  if (!pin || !connected) return demand(use, 'part', { ...scalar, packed: carried(selects, scope, carrier) });

  const { port, shape, shapes } = connected;
  const isAlone = pin.expression === reference;
  const whole = selects.length === 0 ? policy.wholeShape(pin, use, shape) : undefined;
  if (whole || policy.showsPortRange?.(pin)) {
    const forAllCopies = isAlone ? shapeInArray(whole ?? shape, port, pin.instance, shapes.carrier) : (whole ?? shape);
    return demand(use, whole ? 'whole' : 'port-range', forAllCopies);
  }
  if (isAlone && repeatsRange(selects, shape)) return demand(use, 'port-range', shape);
  if (isAlone && picksElement(selects, connected, pin.instance)) {
    const type = typeOfPort(port, shapes.scope);
    const element = { ...shape, unpacked: shape.unpacked.map(withBothBounds) };
    const canBePacked = port.direction !== undefined && (!type || isPacked(type));
    return demand(use, 'element', arrayOf(element, carried(selects, scope, carrier), canBePacked));
  }
  const typed = policy.partsHaveTypes ? shape : scalar;
  // `int` and `real` take no range.
  const keepsType = selects.length === 0 || isBitType(typed.type) || typed.type?.isUserType;
  const packed = carried(selects, scope, carrier);
  const isSame = typed === shape && packed.length + shape.packed.length + shape.unpacked.length === 0;
  return demand(
    use,
    'part',
    isSame ? shape : { ...typed, type: keepsType ? typed.type : undefined, packed, unpacked: none },
  );
}

function demand(use: Use, kind: 'whole' | 'port-range' | 'element' | 'part', shape: Shape): Demand {
  const { scope } = use;
  return {
    shape,
    scope,
    isWhole: kind === 'whole',
    isElement: kind === 'element',
    hasPortRange: kind === 'port-range',
    use,
  };
}

const carried = (selects: readonly Select[], scope: Scope, carrier: Carrier): Select[] =>
  selects.map((select) => carrier.dimension(select, scope));

/** Whether a pin has just the range of its port, as `.d (d[W-1:0])` has. */
function repeatsRange(selects: readonly Select[], { packed, unpacked }: Shape): boolean {
  const only = packed.length > 0 ? packed[0] : undefined;
  return (
    selects.length === 1 && packed.length + unpacked.length === 1 && only?.text === selects[0]?.text && !only?.fault
  );
}

/** Whether the selects on a pin pick an element of an array, as `d[i]` does on a port of eight bits. */
function picksElement(
  selects: readonly Select[],
  { port, shape, shapes }: ConnectedPort,
  instance: InstanceRecord,
): boolean {
  const { carrier, scope } = shapes;
  // A macro may stand for a range.
  const isIndex = ({ operator, text }: Select): boolean => !operator && !/^\[\s*`\w+\s*\]$/.test(text);
  if (selects.length === 0 || !selects.every(isIndex) || hasCopies(instance, carrier)) return false;
  const { type, packed, unpacked } = unfolded(shape);
  if (!isBitType(type) || unpacked.length > 0) return true;
  if (packed.length === 0) return false;
  const fixed = typeOfPort(port, carrier.open(scope))?.width;
  if (fixed !== undefined || !carrier.rules.keepsNames) return fixed !== 1;
  // Files in use have `[1:0] d` for `d[0]` and `d[1]` on ports whose default width is one bit.
  const usual = typeOfPort(port, scope)?.width;
  const isInLoop = selects.some((dimension) => hasGenvar({ dimension, scope: instance.scope }, carrier));
  return (usual ?? 0) > 1 || ((isInLoop || usual === undefined) && hasParameter(packed, carrier.place));
}
