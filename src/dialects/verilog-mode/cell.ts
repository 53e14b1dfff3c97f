import { valueOfConstant } from '../../design/evaluation/constants.js';
import type { Conditional } from '../../design/netlist/conditions.js';
import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { emacsRegexp } from '../../script/emacs-regexp.js';
import { parseExpression } from '../../syntax/parse.js';
import { replaceNames } from '../../syntax/rename.js';
import type { Declaration } from '../../syntax/tree.js';
import type { CarryRules, Instantiation, Spelled } from '../../wiring/symbolic/carrier.js';
import { placeAt } from '../../wiring/symbolic/place.js';
import { hasSplitType, PortShapes } from '../../wiring/port-shapes.js';
import { asVector, type Shape } from '../../wiring/shape.js';
import { portsToConnect } from '../shared-settings.js';
import { packedText } from './layout/signal.js';
import { simplifyRange } from './layout/simplify.js';
import type { MarkerContext } from './context.js';

export type Section = 'interfaced' | 'interface' | 'output' | 'inout' | 'input' | 'parameter';

/** A port, parameter or interface variable of a child. */
export interface CellPort extends Conditional {
  readonly name: string;
  readonly declaration: Declaration;
  /** The heading under which Emacs lists it. */
  readonly section: Section;
  /** Absent for what is no port. */
  readonly port?: Port;
  /** Emacs does not take its type for one, as in `input word_t [1:0] a`, so its pin shows no dimensions. */
  readonly hasUnknownType?: boolean;
  /** Only a second declaration gives its range, as in `input a; wire [3:0] a;`. Emacs overlooks that range. */
  readonly hasSplitRange?: boolean;
}

/** The overrides that `verilog-auto-inst-param-value` puts in, in the order that they are listed. */
export type Values = readonly (readonly [name: string, text: string])[];

/** A child module as one marker sees it. */
export class Cell {
  readonly target: ModuleInterface;
  readonly shapes: PortShapes;
  private typedefPattern: RegExp | null | undefined;

  constructor(
    instance: Instantiation,
    private readonly context: MarkerContext,
    readonly values: Values = [],
  ) {
    const { settings, module, marker, database } = context;
    const folds = values.length > 0 && settings['auto-simplify-expressions'];
    const rules: CarryRules = {
      keepsNames: true,
      gainsParameters: marker.name === 'AUTOINSTPARAM' || module.markers.some(({ name }) => name === 'AUTOINOUTPARAM'),
      parameterValue: (name) => this.spelledValue(name),
      keepsTypeParameters: !settings['auto-inst-param-value-type'],
      // The blanks of the child's own range go; those of a value that is put in stay.
      tidy: (text, isPacked) => (isPacked ? packedText(text) : text),
      respell: (dimension, isCorrected) =>
        isCorrected || folds
          ? { ...dimension, text: simplifyRange(isCorrected ? packedText(dimension.text) : dimension.text) }
          : dimension,
    };
    this.target = instance.target;
    this.shapes = new PortShapes(instance, placeAt(database, marker.start), rules);
  }

  private spelledValue(name: string): Spelled | undefined {
    const text = this.valueOf(name, this.values.length);
    if (text === undefined) return undefined;
    return { text, expression: parseExpression(text) ?? { kind: 'other', parts: [], start: 0, end: 0 } };
  }

  /** In Emacs, the overrides that are listed before one also act on its value. `.A(B), .B(A)` shows that to be wrong. */
  private valueOf(name: string, limit: number): string | undefined {
    const index = this.values.findLastIndex(([parameter], at) => at < limit && parameter === name);
    const text = this.values[index]?.[1].trim();
    const earlier = (inner: string): string | undefined =>
      this.isParentsOwn(inner) ? undefined : this.valueOf(inner, index);
    const value = text === undefined ? undefined : replaceNames(text, earlier);
    // A type cannot stand in parentheses, as it would in `$bits((logic [7:0]))`.
    return value === undefined || this.shapes.scope.entities.get(name)?.kind === 'type' ? value : `(${value})`;
  }

  /**
   * Whether a name in an override means the parent's own constant, as `B` does in `.B(A), .A(B)`. After `.B(B)`, both
   * meanings agree.
   */
  private isParentsOwn(name: string): boolean {
    const own = this.shapes.carrier.place.scope.find({ name, package: undefined });
    const text = this.values.find(([parameter]) => parameter === name)?.[1].trim();
    return own?.kind === 'constant' && text !== name && text !== String(valueOfConstant(own)?.number);
  }

  get ports(): CellPort[] {
    return portsToConnect(this.target, this.context.file.wiring).map((port) => this.portOf(port));
  }

  memberOf(declaration: Declaration, section: Section): CellPort {
    return { name: declaration.name, declaration, section };
  }

  portOf(port: Port): CellPort {
    const { name, declaration, direction, when } = port;
    const { type } = declaration;
    if (direction === undefined || direction === 'ref') return { name, declaration, section: 'interface', port, when };
    if (type.isUserType && !this.isTypedef(type.text)) {
      const { portList } = this.target.definition;
      const { origins } = this.target.environment.tree;
      const inHeader = portList !== undefined && origins.offsetOf(declaration.start) < origins.offsetOf(portList.end);
      const section = inHeader && type.packed.length === 0 ? 'interface' : direction;
      return { name, declaration, section, port, when, hasUnknownType: true };
    }
    return { name, declaration, section: direction, port, when, hasSplitRange: hasSplitType(port) };
  }

  shapeOf({ declaration, port, hasUnknownType }: CellPort): Shape {
    const shape = this.shapes.of(port ? this.shapes.declarationOf(port) : declaration);
    if (!port || hasUnknownType || !port.direction || !hasSplitType(port)) return shape;
    // `output p; integer p;` has the bits of its second declaration, and `output p; real p;` its type.
    const { type, signing, packed } = asVector(this.shapes.ofPort(port));
    return { ...shape, type, packed, signing: port.redeclaration?.type.packed.length ? shape.signing : signing };
  }

  private isTypedef(text: string): boolean {
    if (this.typedefPattern === undefined) {
      const settings = this.context.lisp.settingsOf(this.target.environment.tree.source);
      const pattern = settings['typedef-regexp'];
      this.typedefPattern = pattern ? emacsRegexp(pattern, settings['case-fold'], this.context.marker.at) : null;
    }
    return this.typedefPattern?.test(text) ?? false;
  }

  /** The variables of an interface. */
  get variables(): Declaration[] {
    const { target } = this;
    return target.definition.items.filter(
      (item): item is Declaration => item.kind === 'declaration' && item.role === 'signal' && !target.port(item.name),
    );
  }
}
