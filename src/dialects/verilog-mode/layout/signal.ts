import type { Conditional } from '../../../design/netlist/conditions.js';
import { withoutComments } from '../../../syntax/rename.js';
import type { Declaration, Select } from '../../../syntax/tree.js';
import { spelled } from '../../../syntax/walk.js';
import type { Layout } from './layout.js';
import type { Settings } from '../settings/settings.js';

/** A type with its dimensions, as text. Each dimension has its brackets. */
export interface SignalShape {
  /** Such as `logic` or `wire word_t`; empty if untyped. */
  readonly type: string;
  readonly modport?: string;
  readonly signing?: string;
  readonly packed: readonly string[];
  readonly unpacked: readonly string[];
}

export interface Signal extends SignalShape, Conditional {
  readonly name: string;
  readonly comment?: string;
  /** A port whose net has a declaration of its own. It must state no type, whatever the settings say. */
  readonly isDeclaredApart?: boolean;
}

export const noDimensions: readonly string[] = [];

/** One line of a block of declarations. */
export interface Declared {
  readonly kind: 'input' | 'output' | 'inout' | 'interface' | 'wire' | 'reg' | 'parameter';
  readonly signal: Signal;
}

export const isPortKind = (kind: string): boolean => kind === 'input' || kind === 'output' || kind === 'inout';

export const packedText = (text: string): string =>
  withoutComments(text).replace(/(\\\S+)\s|\s+/g, (_, name?: string) => (name ? `${name} ` : ''));

/** A declaration of the module itself. */
export function signalOf({ name, netType, type, unpacked }: Declaration): Signal {
  const texts = (selects: readonly Select[]): string[] => selects.map(({ text }) => text);
  return {
    name,
    type: [netType, type.text].filter(Boolean).join(' '),
    modport: type.modport,
    signing: type.signing,
    packed: texts(type.packed).map(packedText),
    unpacked: texts(unpacked),
  };
}

/** A type of just `wire` or `reg` says how one module drives a net, and does not carry over to another. */
export function carriedType(type: string): string {
  return type === 'wire' || type === 'reg' ? '' : type;
}

function leadWords({ kind, signal: { type, isDeclaredApart } }: Declared, settings: Settings): string {
  if (isDeclaredApart) return kind;
  if (kind === 'parameter') return `parameter ${type}`.trimEnd();
  const wireType = settings['auto-wire-type'];
  if (wireType === 'wire' && (!type || type === 'logic')) return isPortKind(kind) ? kind : 'wire';
  if (!isPortKind(kind)) return type || (wireType ?? kind);
  return `${kind} ${type || (wireType ?? settings['auto-declare-nettype'] ?? '')}`.trimEnd();
}

/** Whether a port's declaration states a type, as `output logic a` does. It then declares the net as well. */
export const statesType = (port: Declared, settings: Settings): boolean => leadWords(port, settings) !== port.kind;

/** All that a declaration has before its name. */
export function leadOf(declared: Declared, settings: Settings, words = leadWords(declared, settings)): string {
  const { modport, signing, packed } = declared.signal;
  const type = (modport ? `${words}.${modport}` : words) + (signing ? ` ${signing}` : '');
  const outer = packed.length > 1 ? ` ${packed.slice(0, -1).join('')}` : '';
  const range = packed.at(-1);
  const lead = range === undefined ? type : withRange(type + outer, range);
  return words ? lead : lead.trimStart();
}

const knownLeads = new Map<string, Map<string, string>>();

/** A design has few leads, and the one string for each is quick to look up. */
function withRange(type: string, range: string): string {
  let leads = knownLeads.get(type);
  if (!leads) knownLeads.set(type, (leads = new Map()));
  let lead = leads.get(range);
  if (lead === undefined) leads.set(range, (lead = `${type} ${range}`));
  return lead;
}

/** A declaration up to its `;` or `,`. */
export function declarationText(lead: string, { name, unpacked }: Signal, indent: number, layout: Layout): string {
  return layout.beforeName(lead, indent).text + spelled(name) + (unpacked.length > 0 ? ` ${unpacked.join('')}` : '');
}

/** Where the comment or the value of a declaration starts. */
export const commentColumn = (indent: number): number => Math.max(48, indent + 40);
