import type { ModuleInterface, Port } from '../../design/module-interface.js';
import { emacsRegexp } from '../../script/emacs-regexp.js';
import { replaceNames, withoutComments } from '../../syntax/rename.js';
import type { Declaration, Select } from '../../syntax/tree.js';
import { PortText, type Usage } from '../port-text.js';
import { portsToConnect } from '../wiring.js';
import type { Settings } from './settings.js';
import { noDimensions, packedText, type Signal } from './signal.js';
import { simplifyRange } from './simplify.js';
import type { Site } from './site.js';

export type Section = 'interfaced' | 'interface' | 'output' | 'inout' | 'input' | 'parameter';

/** A port, parameter or interface variable of a child, in the terms of the parent. */
export interface CellPort {
  readonly name: string;
  readonly signal: Signal;
  /** Where Emacs files it. */
  readonly section: Section;
  /** Absent for what is no port. */
  readonly port?: Port;
  /** Emacs does not know its type for one, so its pin shows no dimensions. */
  readonly hasUnknownType?: boolean;
}

/** A child module as one instance, or one marker that copies its ports, sees it. */
export class Cell {
  readonly target: ModuleInterface;
  readonly text: PortText;
  private readonly known = new Map<Port, CellPort>();
  private readonly packed = new Map<readonly Select[], readonly string[]>();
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
    return portsToConnect(this.target, this.site.file.wiring).map((port) => {
      const found = this.portOf(port);
      return port.when ? { ...found, signal: { ...found.signal, when: port.when } } : found;
    });
  }

  memberOf(declaration: Declaration, section: Section): CellPort {
    return { name: declaration.name, signal: this.signalOf(declaration), section };
  }

  portOf(port: Port): CellPort {
    let known = this.known.get(port);
    if (!known) this.known.set(port, (known = this.readPort(port)));
    return known;
  }

  private readPort(port: Port): CellPort {
    const { name, declaration, redeclaration, direction } = port;
    const { type } = declaration;
    const signal = this.signalOf(declaration);
    if (direction === undefined || direction === 'ref') return { name, signal, section: 'interface', port };
    if (type.isUserType && !this.isTypedef(type.text)) {
      const { portList } = this.target.definition;
      const { origins } = this.target.environment.tree;
      const inHeader = portList !== undefined && origins.offsetOf(declaration.start) < origins.offsetOf(portList.end);
      return {
        name,
        signal,
        section: inHeader && type.packed.length === 0 ? 'interface' : direction,
        port,
        hasUnknownType: true,
      };
    }
    const isBare = type.name === undefined && type.packed.length === 0;
    return {
      name,
      signal: isBare && redeclaration ? this.widened(signal, redeclaration) : signal,
      section: direction,
      port,
    };
  }

  /** `output p; integer p;` has the width of its second declaration. */
  private widened(signal: Signal, redeclaration: Declaration): Signal {
    const { packed, signing } = this.signalOf(redeclaration);
    const { name } = redeclaration.type;
    if (name === 'integer' || name === 'int') return { ...signal, packed: ['[31:0]'], signing: signing ?? 'signed' };
    return name === 'time' ? { ...signal, packed: ['[63:0]'] } : packed.length > 0 ? { ...signal, packed } : signal;
  }

  private isTypedef(text: string): boolean {
    if (this.typedefPattern === undefined) {
      const settings = this.site.lisp.settingsOf(this.target.environment.tree.source);
      const pattern = settings['typedef-regexp'];
      this.typedefPattern = pattern ? emacsRegexp(pattern, settings['case-fold'], this.site.marker.at) : null;
    }
    return this.typedefPattern?.test(text) ?? false;
  }

  signalOf({ name, netType, type, unpacked }: Declaration): Signal {
    const given = this.values.length > 0 && this.values.findLast(([parameter]) => parameter === type.text)?.[1];
    const typeName = !given
      ? this.text.typeName(type)
      : this.settings['auto-inst-param-value-type']
        ? withoutComments(given).trim()
        : type.text;
    return {
      name,
      type: netType && typeName ? `${netType} ${typeName}` : (netType ?? typeName),
      modport: type.modport,
      signing: type.signing,
      packed: this.packedOf(type.packed),
      unpacked: unpacked.length > 0 ? unpacked.map((select) => this.dimensionOf(select)) : noDimensions,
    };
  }

  /** The blanks of the child's own text go; those of a value that is put in stay. */
  private packedOf(selects: readonly Select[]): readonly string[] {
    let texts = this.packed.get(selects);
    if (!texts) {
      texts = selects.map((select) =>
        this.dimensionOf(/[\s/]/.test(select.text) ? { ...select, text: packedText(select.text) } : select),
      );
      this.packed.set(selects, texts);
    }
    return texts;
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
