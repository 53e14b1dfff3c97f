import type { Conditional } from '../../design/netlist/conditions.js';
import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { emacsRegexp } from '../../script/emacs-regexp.js';
import { replaceNames, withoutComments } from '../../syntax/rename.js';
import type { DataType, Declaration, Select } from '../../syntax/tree.js';
import { PortText, type Usage } from '../port-text.js';
import { portsToConnect } from '../shared-settings.js';
import type { Settings } from './settings/settings.js';
import { noDimensions, packedText, type Signal, type SignalShape } from './layout/signal.js';
import { simplifyRange } from './layout/simplify.js';
import type { Site } from './site.js';

export type Section = 'interfaced' | 'interface' | 'output' | 'inout' | 'input' | 'parameter';

/** A port, parameter or interface variable of a child, in the terms of the parent. */
export interface CellPort extends Conditional {
  readonly name: string;
  readonly shape: SignalShape;
  /** Where Emacs files it. */
  readonly section: Section;
  /** Absent for what is no port. */
  readonly port?: Port;
  /** Emacs does not know its type for one, so its pin shows no dimensions. */
  readonly hasUnknownType?: boolean;
  /** Only a second declaration gives its range, as in `input a; wire [3:0] a;`. Emacs's pin does not show that range. */
  readonly hasSplitRange?: boolean;
}

/** A child module as one instance, or one marker that copies its ports, sees it. */
export class Cell {
  readonly target: ModuleInterface;
  readonly text: PortText;
  /** Most ports have a type that others have too. */
  private readonly shapes = new Map<DataType, { readonly netType: string | undefined; readonly shape: SignalShape }>();
  private readonly settings: Settings;
  private typedefPattern: RegExp | null | undefined;

  /** `values` are the overrides that `verilog-auto-inst-param-value` puts in, in the order that they are listed. */
  constructor(
    usage: Usage,
    private readonly site: Site,
    private readonly values: readonly (readonly [name: string, text: string])[] = [],
  ) {
    const { settings, module } = site;
    this.target = usage.target;
    this.settings = settings;
    this.text = new PortText(usage, {
      substitute: (name) => this.valueOf(name),
      simplify: (text) => simplifyRange(packedText(text)),
      gainsParameters:
        site.marker.name === 'AUTOINSTPARAM' || module.markers.some(({ name }) => name === 'AUTOINOUTPARAM'),
    });
  }

  /** As in Emacs, the overrides that are listed before one also act on its value. */
  private valueOf(name: string, limit = this.values.length): string | undefined {
    const index = this.values.findLastIndex(([parameter], at) => at < limit && parameter === name);
    const text = this.values[index]?.[1];
    return text === undefined ? undefined : `(${replaceNames(text.trim(), (inner) => this.valueOf(inner, index))})`;
  }

  get ports(): CellPort[] {
    return portsToConnect(this.target, this.site.file.wiring).map((port) => this.portOf(port));
  }

  memberOf(declaration: Declaration, section: Section): CellPort {
    return { name: declaration.name, shape: this.shapeOf(declaration), section };
  }

  portOf(port: Port): CellPort {
    const { name, declaration, redeclaration, direction, when } = port;
    const { type } = declaration;
    const shape = this.shapeOf(declaration);
    if (direction === undefined || direction === 'ref') return { name, shape, section: 'interface', port, when };
    if (type.isUserType && !this.isTypedef(type.text)) {
      const { portList } = this.target.definition;
      const { origins } = this.target.environment.tree;
      const inHeader = portList !== undefined && origins.offsetOf(declaration.start) < origins.offsetOf(portList.end);
      const section = inHeader && type.packed.length === 0 ? 'interface' : direction;
      return { name, shape, section, port, when, hasUnknownType: true };
    }
    const isBare = type.name === undefined && type.packed.length === 0;
    const whole = isBare && redeclaration ? this.widened(shape, redeclaration) : shape;
    return { name, shape: whole, section: direction, port, when, hasSplitRange: whole !== shape };
  }

  /** `output p; integer p;` has the width of its second declaration. */
  private widened(shape: SignalShape, redeclaration: Declaration): SignalShape {
    const { packed, signing } = this.shapeOf(redeclaration);
    const { name } = redeclaration.type;
    if (name === 'integer' || name === 'int') return { ...shape, packed: ['[31:0]'], signing: signing ?? 'signed' };
    return name === 'time' ? { ...shape, packed: ['[63:0]'] } : packed.length > 0 ? { ...shape, packed } : shape;
  }

  private isTypedef(text: string): boolean {
    if (this.typedefPattern === undefined) {
      const settings = this.site.lisp.settingsOf(this.target.environment.tree.source);
      const pattern = settings['typedef-regexp'];
      this.typedefPattern = pattern ? emacsRegexp(pattern, settings['case-fold'], this.site.marker.at) : null;
    }
    return this.typedefPattern?.test(text) ?? false;
  }

  signalOf(declaration: Declaration): Signal {
    return { name: declaration.name, ...this.shapeOf(declaration) };
  }

  private shapeOf({ netType, type, unpacked }: Declaration): SignalShape {
    let known = this.shapes.get(type);
    if (!known || known.netType !== netType)
      this.shapes.set(type, (known = { netType, shape: this.readShape(netType, type) }));
    return unpacked.length > 0 ? this.withUnpacked(known.shape, unpacked) : known.shape;
  }

  private readShape(netType: string | undefined, type: DataType): SignalShape {
    const given = this.values.findLast(([parameter]) => parameter === type.text)?.[1];
    const typeName = !given
      ? this.text.typeName(type)
      : this.settings['auto-inst-param-value-type']
        ? withoutComments(given).trim()
        : type.text;
    return {
      type: netType && typeName ? `${netType} ${typeName}` : (netType ?? typeName),
      modport: type.modport,
      signing: type.signing,
      // The blanks of the child's own text go; those of a value that is put in stay.
      // `map` gives two kinds of array as V8 warms up, which undoes the optimised code of all that read them.
      packed: Array.from(type.packed, (select) =>
        this.dimensionOf(/[\s/]/.test(select.text) ? { ...select, text: packedText(select.text) } : select),
      ),
      unpacked: noDimensions,
    };
  }

  private withUnpacked(shape: SignalShape, selects: readonly Select[]): SignalShape {
    return { ...shape, unpacked: selects.map((select) => this.dimensionOf(select)) };
  }

  private dimensionOf(select: Select): string {
    const text = this.text.dimension(select);
    return this.values.length > 0 && this.settings['auto-simplify-expressions'] ? simplifyRange(text) : text;
  }

  /** The variables of an interface. */
  get variables(): Declaration[] {
    const { target } = this;
    return target.definition.items.filter(
      (item): item is Declaration => item.kind === 'declaration' && item.role === 'signal' && !target.port(item.name),
    );
  }
}
