import type { InstanceRecord } from '../../design/netlist/connectivity.js';
import type { Database } from '../../design/netlist/database.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { emacsRegexp } from '../../script/emacs-regexp.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Instance } from '../../syntax/tree.js';
import type { HeaderLists } from '../header-lists.js';
import type { FileContext } from '../notation.js';
import type { Values } from './cell.js';
import type { Layout } from './layout/layout.js';
import type { Output } from './layout/output.js';
import type { Declared } from './layout/signal.js';
import type { Marker } from './markers/markers.js';
import type { ReadInstance } from './pin-nets.js';
import type { FileLisp } from './settings/file-lisp.js';
import type { Settings } from './settings/settings.js';
import type { Templates } from './templates/templates.js';

/** What the markers of one file share. */
export interface FileState {
  readonly file: FileContext;
  readonly tree: SyntaxTree;
  readonly markers: readonly Marker[];
  readonly lisp: FileLisp;
  readonly templates: Templates;
  readonly output: Output;
  readonly blocks: HeaderLists;
}

/** An instance that stands in the text. */
export type Written = InstanceRecord & { readonly node: Instance };

/** What the markers of one module have found and made. */
export interface ModuleState {
  readonly database: Database;
  readonly markers: readonly Marker[];
  /** The instances whose hand-written pins count: those with an AUTOINST or a `.*`. */
  readonly expanded: Map<InstanceRecord, { readonly target?: ModuleInterface; readonly values?: Values }>;
  /** The blocks of declarations, in the order that they were made. */
  readonly declared: { readonly marker: Marker; entries: readonly Declared[] }[];
  /** The nets that AUTOINPUT passed over because the module drives them; they still need a declaration. */
  readonly driven: Set<string>;
  /** The overrides that AUTOINSTPARAM gave each instance. */
  readonly overridden: Map<InstanceRecord, [name: string, text: string][]>;
  /** The interfaces that AUTOINOUT or AUTOINPUT has made ports of. */
  readonly interfacePorts: Set<string>;
  readInstances?: ReadonlyMap<InstanceRecord, ReadInstance>;
  writtenInstances?: readonly Written[];
}

/** One marker at work in its module. */
export interface Site extends FileState {
  readonly marker: Marker;
  readonly module: ModuleState;
  readonly database: Database;
  /** As they stood when its turn came. */
  readonly settings: Settings;
  readonly layout: Layout;
}

/** A test for a regexp of a marker or a setting; `?!` turns it round. Without a regexp, every name gives `fallback`. */
export function matcher(
  { settings, marker }: Site,
  pattern: string | undefined,
  fallback: boolean,
): (name: string) => boolean {
  if (!pattern) return () => fallback;
  const isInverted = pattern.startsWith('?!');
  const regexp = emacsRegexp(isInverted ? pattern.slice(2) : pattern, settings['case-fold'], marker.at);
  return (name) => regexp.test(name) !== isInverted;
}

/** The signals that pass a marker's filter, and that an `*-ignore-regexp` does not take out. */
export function filtered<Named extends { readonly name: string }>(
  site: Site,
  signals: readonly Named[],
  wanted: string | undefined,
  ignored?: string,
): readonly Named[] {
  if (!wanted && !ignored) return signals;
  const [isWanted, isIgnored] = [matcher(site, wanted, true), matcher(site, ignored, false)];
  return signals.filter(({ name }) => isWanted(name) && !isIgnored(name));
}
