/** Declarations as Emacs spells them. */
import type { Conditional } from '../../../design/netlist/conditions.js';
import { memoized } from '../../../source/search.js';
import { withoutComments } from '../../../syntax/rename.js';
import type { Declaration, Direction } from '../../../syntax/tree.js';
import { spelled } from '../../../syntax/walk.js';
import {
  declaredShape,
  declaredType,
  dimensionsText,
  unfolded,
  withKeywords,
  type DeclaredType,
  type Shape,
} from '../../../wiring/shape.js';
import type { MarkerContext } from '../context.js';
import type { Settings } from '../settings/settings.js';
import type { Layout } from './layout.js';

export interface Signal extends Conditional {
  readonly name: string;
  readonly shape: Shape;
  readonly comment?: string;
  /** A port whose net has a declaration of its own. It must state no type, whatever the settings say. */
  readonly isDeclaredApart?: boolean;
}

/** One line of a block of declarations. Emacs copies an `interface` as it would a net, unless it stands in a header. */
export interface Declared {
  readonly kind: Direction | 'interface' | 'interface-port' | 'wire' | 'reg' | 'parameter';
  readonly signal: Signal;
}

export const isPortKind = (kind: string): kind is Direction =>
  kind === 'input' || kind === 'output' || kind === 'inout' || kind === 'ref';

/** Without blanks and comments, but for the blank that ends an escaped name. */
export const packedText = (text: string): string =>
  withoutComments(text).replace(/(\\\S+)\s|\s+/g, (_, name?: string) => (name ? `${name} ` : ''));

/** A declaration of the module itself. */
export function signalOf(declaration: Declaration): Signal {
  const shape = declaredShape(declaration);
  const packed = shape.packed.map((select) => ({ ...select, text: packedText(select.text) }));
  return { name: declaration.name, shape: { ...shape, packed } };
}

/** Such as `logic` or `wire word_t`; empty for a shape without a type. */
export function typeText({ netType, type }: Shape): string {
  return netType && type ? `${netType} ${type.text}` : (netType ?? type?.text ?? '');
}

export const withoutType = (shape: Shape): Shape => ({ ...shape, netType: undefined, type: undefined });

/** The shape without a bare `wire` or `reg`: a child's `output reg y` must not make the parent's `y` a reg. */
export function withCarriedType(shape: Shape): Shape {
  const text = typeText(shape);
  return text === 'wire' || text === 'reg' ? withoutType(shape) : shape;
}

/** The shape with the type that the settings give a declaration of its kind. */
export function shapeAsDeclared({ kind, signal }: Declared, settings: Settings): Shape {
  const { isDeclaredApart } = signal;
  const shape = isDeclaredApart || signal.shape.packed.length > 0 ? unfolded(signal.shape) : signal.shape;
  if (isDeclaredApart) return withoutType(shape);
  const [type, wireType] = [typeText(shape), settings['auto-wire-type']];
  const isPort = isPortKind(kind);
  if (kind === 'parameter') return shape;
  if (wireType === 'wire' && (!type || type === 'logic')) return withKeywords(shape, isPort ? '' : 'wire');
  return type ? shape : withKeywords(shape, wireType ?? (isPort ? (settings['auto-declare-nettype'] ?? '') : kind));
}

/** Whether a port's declaration states a type, as `output logic a` does. It then declares the net as well. */
export const statesType = (port: Declared, settings: Settings): boolean =>
  typeText(shapeAsDeclared(port, settings)) !== '';

/** All that a declaration has before its name, given its shape as declared. */
export function prefixOf(kind: Declared['kind'], shape: Shape): string {
  const { modport, signing, packed } = shape;
  const type = typeText(shape) + (modport ? `.${modport}` : '');
  const words = [
    isPortKind(kind) || kind === 'parameter' ? kind : '',
    type,
    signing,
    dimensionsText(packed.slice(0, -1)),
    packed.at(-1)?.text,
  ];
  return words.filter(Boolean).join(' ');
}

/** A declaration up to its `;` or `,`. */
export function declarationText(prefix: string, { name, shape }: Signal, indent: number, layout: Layout): string {
  const unpacked = shape.unpacked.length > 0 ? ` ${dimensionsText(shape.unpacked)}` : '';
  return layout.beforeName(prefix, indent).text + spelled(name) + unpacked;
}

/** What all the declarations of one kind and shape have in common. */
export interface Form extends DeclaredType {
  readonly prefix: string;
}

/** Gives the form of each entry of a block. Most entries have one that an earlier entry has too. */
export function formsFor(settings: Settings): (entry: Declared) => Form {
  const byShape = memoized<Shape, { readonly entry: Declared; readonly form: Form }[]>(() => []);
  return (entry) => {
    const known = byShape(entry.signal.shape);
    for (let index = 0; index < known.length; index++) {
      const other = known[index] as (typeof known)[number];
      if (other.entry.kind === entry.kind && other.entry.signal.isDeclaredApart === entry.signal.isDeclaredApart)
        return other.form;
    }
    const shape = shapeAsDeclared(entry, settings);
    const { netType, type, unpacked } = declaredType(shape);
    const form = { prefix: prefixOf(entry.kind, shape), netType, type, unpacked };
    known.push({ entry, form });
    return form;
  };
}

/** Adds a declaration to the database, with its type as declared. */
export function record(
  { kind, signal }: Declared,
  { netType, type, unpacked }: DeclaredType,
  { database, marker }: MarkerContext,
  inHeader = false,
): void {
  const direction = isPortKind(kind) ? kind : undefined;
  const isPort = direction !== undefined || kind === 'interface-port' || inHeader;
  const role = kind === 'parameter' ? kind : isPort ? 'port' : 'signal';
  const { name, when } = signal;
  const { start: position, name: directive } = marker;
  database.declare({ netType, type, unpacked, name, role, direction, position, directive, inHeader, when });
}

/** Where the comment or the value of a declaration starts. */
export const commentColumn = (indent: number): number => Math.max(48, indent + 40);
