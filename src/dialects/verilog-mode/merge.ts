/** Emacs's rules for the declaration that serves several pins of a net. */
import type { InstanceRecord, Pin, Use } from '../../design/netlist/connectivity.js';
import { memoized } from '../../source/search.js';
import { parseSelect } from '../../syntax/parse.js';
import { spelled } from '../../syntax/walk.js';
import type { ConnectedPort, Demand } from '../../wiring/demands.js';
import { type InferredShape, reportFault, ShapeInference } from '../../wiring/net-shape.js';
import { isOnRefPort } from '../../wiring/nets.js';
import { type Dimension, isBitType, keywordType, type Shape } from '../../wiring/shape.js';
import { placeAt } from '../../wiring/symbolic/place.js';
import { Cell, type CellPort } from './cell.js';
import type { MarkerContext } from './context.js';
import { type Signal, withCarriedType, withoutType } from './layout/signal.js';
import { simplifyRange } from './layout/simplify.js';
import { hintAfter, type PinNet, type PinUse, portAt, readInstances, type Side, sideOf } from './pin-nets.js';

const ownTextRules = { keepsNames: true };

/** How the comment of a net starts, by the side of an instance that it is on. */
function originsOf({ name, module, node }: InstanceRecord): Record<Side, string> {
  const origin = `${name} of ${module}${node?.isGate ? '' : '.v'}`;
  return {
    output: `From ${origin}`,
    inout: `To/From ${origin}`,
    input: `To ${origin}`,
    interface: `To/From ${origin}`,
  };
}

/** Emacs merges only ranges that are spelled as bare numbers. */
const isNumeric = ({ text }: Dimension): boolean => /^\[\d+(?::\d+)?\]$/.test(text);

/** Emacs folds the constants of the last range only. */
function withFoldedRange(shape: Shape): Shape {
  const last = shape.packed.at(-1);
  const text = last && !isNumeric(last) ? simplifyRange(last.text) : undefined;
  if (!last || text === undefined || text === last.text) return shape;
  return { ...shape, packed: shape.packed.with(-1, { fault: last.fault, ...parseSelect(text) }) };
}

/** An index may pick an element of an unpacked array, which only a pin that takes all of it shows. */
const isIndexed = ({ isWhole, shape }: Demand): boolean => !isWhole && shape.packed.length + shape.unpacked.length > 1;

const takesElement = ({ reference: { steps } }: Use): boolean =>
  steps.length > 0 && steps[0]?.kind === 'select' && !steps[0].operator;

/** Gives the declarations of one marker. */
export class Merger {
  private readonly cells = new Map<InstanceRecord, Cell>();
  private readonly inference: ShapeInference;
  private readonly originOf = memoized(originsOf);
  private readonly carried = memoized(withCarriedType);
  private readonly foldedShape = memoized(withFoldedRange);

  constructor(private readonly context: MarkerContext) {
    this.inference = new ShapeInference({
      place: placeAt(context.database, context.marker.start),
      rules: () => ownTextRules,
      portAt: (pin, use) => this.portAt(pin, use),
      wholeShape: (pin, use, shape) => this.wholeShape(pin, use, shape),
      partsHaveTypes: true,
      countsFromInside: true,
      treatsPinsAlike: true,
      preferred: (extents) => extents.findLast(({ dimension, use }) => use && !isNumeric(dimension)),
      respell: (dimension) => ({ ...dimension, text: simplifyRange(dimension.text) }),
    });
  }

  /** The declaration that serves all pins on one side of a net. */
  signalOn({ name, uses, allUses }: PinNet, side: Side): Signal {
    const { inference, context } = this;
    const instances = readInstances(context);
    const own = uses.filter(({ pin }) => sideOf(pin, instances.get(pin.instance)) === side);
    const written = own.map((use) => inference.demandOf(use));
    const demands = written.map((demand) => this.folded(demand));
    const mayBeArray = own.length < uses.length && (demands.some(isIndexed) || uses.some(takesElement));
    const { shape, isCorrected } = mayBeArray
      ? this.withOtherSide(written, demands, uses, allUses)
      : (inference.arrayFor(written) ?? inference.shapeWithDrivers(demands, allUses));
    reportFault(name, shape, context.marker.at, context.file.report);

    const instance = (own[0] as PinUse).pin.instance;
    const doubt = !isCorrected && written.length > 1 && couldNotMerge(written, demands) ? ", Couldn't Merge" : '';
    const comment = `${this.originOf(instance)[side]}${own.length > 1 ? ', ...' : ''}${doubt}`;
    const needsVariable = !shape.type && own.some(isOnRefPort);
    return {
      name,
      comment,
      shape: needsVariable ? { ...shape, netType: undefined, type: keywordType('logic') } : shape,
    };
  }

  /** The shape of a net whose pins on the other sides may show that it is an array. */
  private withOtherSide(
    written: readonly Demand[],
    demands: readonly Demand[],
    uses: readonly PinUse[],
    allUses: readonly Use[],
  ): InferredShape {
    const { inference } = this;
    const own = new Set(written.map(({ use }) => use));
    const others = uses.filter((use) => !own.has(use));
    const hasIndex = demands.some(isIndexed);
    const arrays = (hasIndex ? others : [])
      .map((use) => inference.demandOf(use))
      .filter(({ isWhole, shape }) => isWhole && shape.unpacked.length > 0);
    // A vector that the other side takes element by element is an array.
    const elements = others.filter(takesElement).map((use) => inference.demandOf(use));
    return (
      (elements.length > 0 && !hasIndex ? inference.arrayFor([...written, ...elements]) : undefined) ??
      inference.arrayFor(written) ??
      inference.shapeWithDrivers([...demands, ...arrays], allUses)
    );
  }

  private folded(demand: Demand): Demand {
    const shape = this.context.settings['auto-simplify-expressions'] ? this.foldedShape(demand.shape) : demand.shape;
    return shape === demand.shape ? demand : { ...demand, shape };
  }

  private cellPortAt(pin: Pin): { cell: Cell; entry: CellPort } | undefined {
    const { instance } = pin;
    const read = readInstances(this.context).get(instance);
    const port = read && portAt(pin, read);
    if (!read?.target || !port) return undefined;
    let cell = this.cells.get(instance);
    if (!cell) {
      const { values } = this.context.module.expanded.get(instance) ?? {};
      this.cells.set(
        instance,
        (cell = new Cell(
          { target: read.target, overrides: instance.overrides, pins: instance.pins },
          this.context,
          values,
        )),
      );
    }
    return { cell, entry: cell.portOf(port) };
  }

  private portAt(pin: Pin, { reference }: Use): ConnectedPort | undefined {
    const { cell, entry } = this.cellPortAt(pin) ?? {};
    if (!cell || !entry?.port) return undefined;
    const shape = this.carried(cell.shapeOf(entry));
    // A part of a struct, as in `.s ({a, b})` or `.s (a[7:0])`, is plain bits.
    const isSliced =
      shape.packed.length === 0 && reference.steps.some((step) => step.kind === 'select' && step.operator);
    const losesType = entry.hasUnknownType && (pin.expression !== reference || isSliced);
    return { port: entry.port, shapes: cell.shapes, shape: losesType ? withoutType(shape) : shape };
  }

  /**
   * Emacs gives a net the range that its pin shows. A pin such as `.d` or `.d (word)` on a struct port shows none, so
   * its net takes the port's shape.
   */
  private wholeShape(pin: Pin, { reference, scope }: Use, shape: Shape): Shape | undefined {
    const { connection, instance, text, name } = pin;
    const { entry } = this.cellPortAt(pin) ?? {};
    const isDotName = connection
      ? connection.style === 'implicit'
      : this.context.settings['auto-inst-dot-name'] && text === spelled(name);
    const hasNone =
      shape.packed.length + shape.unpacked.length === 0 && shape.type !== undefined && !isBitType(shape.type);
    const showsNone = !instance.node || isDotName || hasNone || entry?.hasUnknownType || entry?.hasSplitRange;
    if ((showsNone || !entry?.port?.direction) && pin.expression === reference) return shape;
    const hint = hintAfter(reference, text);
    if (!hint) return undefined;
    const carried = (selects: readonly Dimension[]): Dimension[] =>
      selects.map((select) => this.inference.carrierAt(scope).dimension(select, scope));
    return { ...shape, packed: carried(hint.packed), unpacked: carried(hint.unpacked) };
  }
}

/**
 * Whether Emacs writes "Couldn't Merge": it does if one pin has a range with a name in it, as `a[W-1:0]`, and a later
 * pin has another range or none.
 */
function couldNotMerge(written: readonly Demand[], folded: readonly Demand[]): boolean {
  let symbolic: string | undefined;
  return written.some(({ shape }, index) => {
    const differs = symbolic !== undefined && shape.packed.at(-1)?.text !== symbolic;
    const last = folded[index]?.shape.packed.at(-1);
    if (last && !isNumeric(last)) symbolic = last.text;
    return differs;
  });
}
