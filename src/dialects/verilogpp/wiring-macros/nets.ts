/** verilogpp's rules for the nets on the pins of a module's instances. */
import type { Scope } from '../../../design/evaluation/scope.js';
import type { Use } from '../../../design/netlist/connectivity.js';
import { none } from '../../../source/search.js';
import type { Expression } from '../../../syntax/tree.js';
import { reportFault, ShapeInference } from '../../../wiring/net-shape.js';
import { inferNets, interfacePins, isOnPort, type NetNeed, type PinUse } from '../../../wiring/nets.js';
import { shapesByInstance } from '../../../wiring/port-shapes.js';
import { namedTypeOf, type NamedType, type Shape } from '../../../wiring/shape.js';
import { literalValue } from '../../../wiring/symbolic/expressions.js';
import { placeAt } from '../../../wiring/symbolic/place.js';
import { typeSpelledBy } from '../../../wiring/widths.js';
import { warn, type ModuleMacroContext } from '../context.js';
import { hasOwnType, portShapes } from './spelling.js';

/** A net on the pins of a module's instances that nothing declares yet. */
export interface PinNet extends NetNeed {
  /** The pins that have just this net, or a part of it. */
  readonly uses: readonly PinUse[];
  /** All its uses, except those on clock and reset inputs. */
  readonly allUses: readonly Use[];
  readonly isInterface: boolean;
  readonly isInout: boolean;
  /** Undefined, after a warning, if its pins do not give one. */
  shape(): Shape | undefined;
}

/** The first connection that verilogpp would see gives a net its width. */
const rankOf = ({ pin }: PinUse): number => (pin.directive === 'INST' ? 0 : pin.directive === 'FORINST' ? 1 : 2);

export const isMacroPin = (use: PinUse): boolean => rankOf(use) < 2;

/**
 * verilogpp declares no net for pins such as `.d(bus[7:0])`. With no text of its own to match, those ranges are
 * simplified as in templates.
 */
const sliceRules = { keepsNames: false };

export function pinNets(context: ModuleMacroContext, otherScopes?: readonly Scope[]): PinNet[] {
  const { database, settings, macro } = context;
  const untracked = new Set(['clk', 'rst', settings.clock, settings.reset_n]);
  const counts = (use: Use): use is PinUse =>
    isOnPort(use) && use.pin.expression === use.reference && !use.pin.isPassive && !untracked.has(use.pin.name);
  const place = placeAt(database, macro.start);
  const shapesOf = shapesByInstance((instance) => portShapes(instance, place));
  const inference = new ShapeInference({
    place,
    rules: () => sliceRules,
    portAt({ instance, port }) {
      const shapes = port && shapesOf(instance);
      return shapes && { port, shapes, shape: shapes.ofPort(port) };
    },
    wholeShape: (_pin, _use, shape) => shape,
    prevailing: (demands) => demands.find(({ isWhole }) => isWhole),
  });
  const needs = inferNets(database, {
    place,
    otherScopes,
    isWanted: (name) => !database.declares(name),
    count: (uses) => uses.filter(counts).sort((a, b) => rankOf(a) - rankOf(b)),
  });
  return needs.flatMap((need): PinNet[] => {
    const uses = need.uses as readonly PinUse[];
    // A name that only a hand-written instance reads may be a constant from a package or an include that is missing.
    if (uses.every(({ pin, role }) => !pin.directive && role === 'load') && database.scope.isIncomplete) return [];
    const allUses = need.allUses.filter(({ role, pin }) => role !== 'load' || !untracked.has(pin?.name ?? ''));
    const isInterface = interfacePins(uses).length > 0 || uses.some(hasInterfaceName);
    const isInout = !isInterface && uses.some(({ role }) => role === 'bidirectional');
    return [{ ...need, uses, allUses, isInterface, isInout, shape: () => shapeOf(need, inference, context) }];
  });
}

/** verilogpp takes any type whose name ends so for an interface. */
const hasInterfaceName = ({ pin }: PinUse): boolean => pin.port.declaration.type.name?.endsWith('_if') ?? false;

function shapeOf(
  { name, uses, allUses }: NetNeed,
  inference: ShapeInference,
  context: ModuleMacroContext,
): Shape | undefined {
  const demands = uses.map((use) => inference.demandOf(use));
  const { shape, variableSelect } = inference.shapeWithDrivers(demands, allUses);
  const isWhole = demands.some((demand) => demand.isWhole);
  if (!isWhole && (variableSelect || shape.packed.length + shape.unpacked.length === 0)) {
    const message = `only parts of \`${name}\` are connected, and they do not give its width: declare it by hand`;
    return void warn(context, message, undefined, name);
  }
  reportFault(name, shape, context.macro.at, context.file.report);
  return isWhole || uses.every(({ reference }) => reference.steps[0]?.kind === 'select' && reference.steps[0].operator)
    ? shortened(shape)
    : shape;
}

/** verilogpp drops `[0:0]`, and writes `word_t` for `[$bits(word_t)-1:0]`. */
function shortened(shape: Shape): Shape {
  const [only] = shape.packed;
  if (!only || shape.packed.length > 1 || shape.signing || hasOwnType(shape) || literalValue(only.right) !== 0)
    return shape;
  const { left } = only;
  if (literalValue(left) === 0) return { ...shape, packed: none };
  const [link, ...others] = left?.kind === 'binary' ? left.rest : [];
  const call = left?.kind === 'binary' && left.first.kind === 'call' ? left.first : undefined;
  const named = call?.callee.name === '$bits' ? call.arguments[0]?.expression : undefined;
  const type = named && namedTypeIn(named);
  const isLessOne = link?.operator === '-' && literalValue(link.operand) === 1 && others.length === 0;
  return isLessOne && type?.name.endsWith('_t') ? { ...shape, type, packed: none } : shape;
}

function namedTypeIn(expression: Expression): NamedType | undefined {
  const type = typeSpelledBy(expression);
  return type?.packed.length === 0 ? namedTypeOf(type) : undefined;
}
