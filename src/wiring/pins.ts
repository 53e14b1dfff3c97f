/** Connects the ports of an instance by the rules of a notation. */
import type { Net, Scope } from '../design/evaluation/scope.js';
import { dimensionRange, lengthOf, typeOfNet } from '../design/evaluation/types.js';
import { isMade, type InstanceRecord, type Pin } from '../design/netlist/connectivity.js';
import type { Database, GeneratedPin } from '../design/netlist/database.js';
import { typeOfPort, type Port } from '../design/netlist/module-interface.js';
import { spelled } from '../syntax/walk.js';
import type { PortShapes } from './port-shapes.js';
import { arrayOf, isBitType, rangeOfWidth, unfolded, type Shape } from './shape.js';
import type { Carrier } from './symbolic/carrier.js';
import { hasParameter } from './symbolic/place.js';
import { lengthOfDimension, product } from './widths.js';

/** What goes between the parentheses of a pin, and the rule that put it there. */
export type Connection = Pick<GeneratedPin, 'text' | 'rule' | 'earlierRules' | 'isPassive'>;

export interface PinRules<Chosen extends Connection> extends Pick<GeneratedPin, 'directive' | 'position'> {
  /** In the order of their pins. */
  readonly ports: readonly Port[];
  /** Undefined leaves the pin out. */
  connect(port: Port): Chosen | undefined;
}

export interface PinPlan<Chosen extends Connection = Connection> {
  readonly port: Port;
  readonly connection: Chosen;
  /** Its record in the database, which has the net or the expression. */
  readonly pin: Pin;
}

/** Chooses the connection of each port, and adds it to the database. */
export function planPins<Chosen extends Connection>(
  database: Database,
  instance: InstanceRecord,
  rules: PinRules<Chosen>,
): PinPlan<Chosen>[] {
  const { ports, directive, position } = rules;
  const plan = (port: Port): PinPlan<Chosen> | undefined => {
    const connection = rules.connect(port);
    if (!connection) return undefined;
    const { text, rule, earlierRules, isPassive } = connection;
    const pin = database.connect(instance, port, { text, rule, earlierRules, isPassive, directive, position });
    return { port, connection, pin };
  };
  // Interfaces go first, since the width of another port may follow from one, as in `[$bits(bus.data)-1:0]`.
  const interfaces = new Map(ports.filter(({ direction }) => !direction).map((port) => [port, plan(port)]));
  return ports.map((port) => (port.direction ? plan(port) : interfaces.get(port))).filter((each) => each !== undefined);
}

/** Whether an instance may be an array of more than one. */
export function hasCopies({ array, scope }: InstanceRecord, carrier: Carrier): boolean {
  return (
    array.length > 0 &&
    array.some((select) => {
      const value = dimensionRange(select, carrier.open(scope));
      return value ? lengthOf(value) > 1 : !carrier.rules.keepsNames || hasParameter([select], carrier.place);
    })
  );
}

/**
 * The net on a port of an instance array. The instances share an input, but each needs its own part of an output: a
 * vector gets that many times the bits, and any other shape becomes an array. So does an interface.
 */
export function shapeInArray(shape: Shape, port: Port, instance: InstanceRecord, carrier: Carrier): Shape {
  const needsMore = (port.direction ?? 'output') === 'output' && hasCopies(instance, carrier);
  return needsMore ? shapeForAllCopies(shape, port, instance, carrier) : shape;
}

function shapeForAllCopies(shape: Shape, port: Port, instance: InstanceRecord, carrier: Carrier): Shape {
  const { scope } = instance;
  const dimensions = instance.array.map((select) => carrier.dimension(select, scope));
  if (!port.direction) return arrayOf(shape, dimensions, false);
  const { type, packed, unpacked } = unfolded(shape);
  const isVector = isBitType(type) && unpacked.length === 0 && (packed.length <= 1 || !carrier.rules.keepsNames);
  const width = isVector && product([...dimensions, ...packed].map((each) => lengthOfDimension(each, scope)));
  if (width) return { ...unfolded(shape), packed: [carrier.dimension(rangeOfWidth(width), scope)] };
  const ranges = dimensions.map((each) => (each.operator || !each.left ? each : rangeOfWidth(each.left)));
  return arrayOf(shape, ranges, true);
}

/** Whether the parent declares a net with exactly the bits of a port for each instance of an array. */
export function hasPartForEachCopy(net: Net, port: Port, { array, scope }: InstanceRecord, child: Scope): boolean {
  const ranges = array.map((select) => dimensionRange(select, scope));
  const width = ranges.reduce(
    (bits, each) => bits * (each ? lengthOf(each) : NaN),
    typeOfPort(port, child)?.width ?? NaN,
  );
  return typeOfNet(net)?.width === width;
}

/**
 * The net's name alone, if a pin has its port's range but a directive has since declared the net as an array of just
 * those bits. On `wire [3:0][7:0] lanes`, `lanes[31:0]` would select 32 elements.
 */
export function wholeArrayOn(
  { expression, instance, port }: Pin,
  child: Pick<PortShapes, 'scope'>,
): string | undefined {
  const net = expression?.kind === 'reference' && expression.steps.length === 1 && instance.scope.find(expression);
  const declaration = net && net.kind === 'net' ? net.declarations.find(isMade) : undefined;
  if (!net || net.kind !== 'net' || !declaration || !port || declaration.unpacked.length > 0) return undefined;
  const { packed, isUserType } = declaration.type;
  if (packed.length < (isUserType ? 1 : 2)) return undefined;
  return typeOfNet(net)?.width === typeOfPort(port, child.scope)?.width ? spelled(net.name) : undefined;
}
