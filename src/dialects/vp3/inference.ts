/** VP3's rules for the ports and nets of a template. */
import { loopsAround } from '../../design/evaluation/generate.js';
import { highOf, lowOf } from '../../design/evaluation/ranges.js';
import type { Scope } from '../../design/evaluation/scope.js';
import type { Use } from '../../design/netlist/connectivity.js';
import type { Port } from '../../design/netlist/module-interface.js';
import { sortedByName } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import type { Direction } from '../../syntax/tree.js';
import type { CarryRules } from '../../wiring/symbolic/carrier.js';
import { usualRange } from '../../wiring/cover.js';
import type { Demand } from '../../wiring/demands.js';
import { reportFault, ShapeInference } from '../../wiring/net-shape.js';
import {
  inferNets,
  interfacePins,
  isInterfacePort,
  isOnRefPort,
  isProcedural,
  type NetNeed,
  portDirection,
} from '../../wiring/nets.js';
import { placeAt } from '../../wiring/symbolic/place.js';
import { PortShapes, shapesByInstance } from '../../wiring/port-shapes.js';
import { asVector, faultOf, scalar, type Shape, unfolded, withBothBounds } from '../../wiring/shape.js';
import type { DirectiveContext } from './context.js';

/** A net that the module uses, as its uses describe it. */
export interface Signal extends NetNeed {
  /** The port that it would be; absent if it has both a source and a sink, and for an interface. */
  readonly direction: Direction | undefined;
  /** An interface is a port, or needs an instance, but is never declared as a net. */
  readonly role: 'net' | 'interface-port' | 'inner-interface';
  readonly hasSource: boolean;
  readonly isReg: boolean;
}

/**
 * Whether a use counts as a source or a sink. `$display(x)` and the pins of a missing module do not, so they change no
 * port.
 */
function counts({ maker, role }: Use): boolean {
  return maker !== 'system' && maker !== 'opaque' && (role !== 'unknown' || maker === 'argument');
}

/** The nets that `isWanted` picks, among those that are used or that a directive names; sorted. */
export function signalsOf(
  context: DirectiveContext,
  isWanted: (name: string) => boolean,
  otherScopes?: readonly Scope[],
): Signal[] {
  const { database, notes, position } = context;
  const named = new Set([...notes.vectors.keys(), ...notes.forced.keys()]);
  const place = placeAt(database, position);
  const needs = inferNets(database, { place, isWanted, named, otherScopes, count: (uses) => uses.filter(counts) });
  const signals = needs.map((need): Signal => {
    const { name, uses } = need;
    const hasSource = uses.some(({ role }) => role === 'driver');
    const isReg = uses.some(isProcedural);
    if (interfacePins(uses).length > 0) {
      const role = isInterfacePort(need) ? 'interface-port' : 'inner-interface';
      return { ...need, direction: undefined, role, hasSource: true, isReg: false };
    }
    const hasSink = uses.some(({ role }) => role !== 'driver');
    const forced = notes.forced.get(name)?.direction;
    const inferred = forced ?? (!hasSource ? 'input' : hasSink ? undefined : 'output');
    const usual = inferred && uses.some(({ role }) => role === 'bidirectional') ? 'inout' : inferred;
    const direction = portDirection(forced ? { ...need, mark: undefined } : need, usual);
    return { ...need, direction, role: 'net', hasSource, isReg: isReg || uses.some(isOnRefPort) };
  });
  return sortedByName(signals);
}

/** A template names nothing of its children: a width follows the template's own parameters, or is a number. */
export const templateRules: CarryRules = { keepsNames: false };
/** In the selects that a template has itself, VP3 takes the parameters of the body at their defaults. */
const ownTextRules: CarryRules = { keepsNames: false, usesBodyDefaults: true };

/** A port's shape as a template declares it: with plain bits in place of a keyword, wherever those can be connected. */
export function templateShape(port: Port, shapes: PortShapes): Shape {
  const given = shapes.ofPort(port);
  const shape = unfolded({ ...given, netType: undefined, unpacked: given.unpacked.map(withBothBounds) });
  const needsSameType =
    port.direction === 'ref' || (shape.unpacked.length > 0 && !/^(?:logic|reg)$/.test(shape.type?.name ?? ''));
  return needsSameType ? shape : asVector(shape);
}

/** Gives the shape that holds all selects of a net, for the directive at `context`. Warns where they do not settle it. */
export function shapeFinder(context: DirectiveContext): (signal: Signal) => Shape {
  const { database, notes, position } = context;
  const place = placeAt(database, position);
  const shapesOf = shapesByInstance(
    ({ target, overrides, pins }) => target && new PortShapes({ target, overrides, pins }, place, templateRules),
  );
  const inference = new ShapeInference({
    place,
    rules: (scope) => (loopsAround(scope).length > 0 ? templateRules : ownTextRules),
    portAt({ instance, port }) {
      const shapes = port && shapesOf(instance);
      return shapes && { port, shapes, shape: templateShape(port, shapes) };
    },
    // A hand-written pin such as `.d (x)` gives `x` the sign of the port, but as in VP3 not its width.
    wholeShape: ({ directive, port, expression }, { reference }, shape) =>
      expression !== reference
        ? undefined
        : directive || !port?.direction
          ? shape
          : { ...scalar, signing: shape.signing },
    showsPortRange: (pin) => notes.pinsWithPortRange.has(pin),
    prevailing: (demands) =>
      demands.find(
        ({ isWhole, shape }) => isWhole && (shape.type || shape.packed.length > 1 || shape.unpacked.length > 0),
      ),
  });
  return (signal) => shapeOf(signal, inference, context);
}

function shapeOf(
  { name, uses }: Signal,
  inference: ShapeInference,
  { database, notes, file, statement }: DirectiveContext,
): Shape {
  const warn = (location: Location, message: string): void =>
    file.report({ code: 'inferred-width', location, message, signal: name });
  const vectors = (notes.vectors.get(name) ?? []).map(({ ranges, scope, at }): Demand & { at: Location } => {
    const packed = ranges.map((select) => inference.carrierAt(scope).dimension(select, scope));
    return { shape: { ...scalar, packed }, scope, isWhole: false, at };
  });
  const demands = [...vectors, ...uses.map((use) => inference.demandOf(use))];
  const { shape, variableSelect, hasBothDirections } = inference.shapeOf(demands);
  const at = uses[0] ? database.locate(uses[0].position) : (vectors[0]?.at ?? statement.at);
  const unknown = demands.find((demand) => demand.isWhole && faultOf(demand.shape) === 'unknown');
  const isUnknown = unknown !== undefined && (shape.packed.length === 0 || faultOf(shape) === 'unknown');
  reportFault(name, isUnknown ? unknown.shape : shape, at, file.report);
  if (faultOf(shape) === 'unknown') return scalar;

  if (hasBothDirections) warn(at, `\`${name}\` has both ascending and descending selects`);
  if (variableSelect && shape.packed.length === 0 && !isUnknown) {
    const message = `no select of \`${name}\` is constant, so it gets one bit; @Vector gives it a width`;
    warn(database.locate(variableSelect.position), message);
  }
  for (const { shape: given, scope, at: location } of vectors) {
    given.packed.forEach((own, level) => {
      const result = shape.packed[level] ?? own;
      const [a, b] = [own, result].map((dimension) => usualRange({ dimension, scope }, inference.carrierAt(scope)));
      if (a && b && (lowOf(a) !== lowOf(b) || highOf(a) !== highOf(b)))
        warn(location, `\`${name}\` is used outside ${own.text}, so it gets ${result.text}`);
    });
  }
  return shape;
}
