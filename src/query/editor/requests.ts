/** The requests and commands beyond the protocol's own, which the server and the extension must agree on. */

/** Each takes the URI of a document. */
export const commands = {
  expand: 'vp-ts.server.expand',
  trim: 'vp-ts.server.trim',
  expandAll: 'vp-ts.server.expandAll',
} as const;

export const actionKinds = {
  expand: 'source.fixAll.vp-ts',
  trim: 'source.trim.vp-ts',
  expandAll: 'source.expandAll.vp-ts',
} as const;

/** Takes `{ textDocument }`, and gives a `BuiltText`. */
export const builtTextRequest = 'vp-ts/builtText';

/** The Verilog that a template builds, or the errors that prevent that. */
export interface BuiltText {
  readonly text?: string;
  readonly errors: readonly string[];
}

/** Takes `{ textDocument, position }`, and gives a `Diagram`, or null if the file has no module. */
export const diagramRequest = 'vp-ts/diagram';

export interface Diagram {
  readonly module: string;
  /** In Graphviz's language. */
  readonly dot: string;
  /** Where each box and edge stands in the source, by its `id`. Lines and characters count from 0. */
  readonly targets: Readonly<
    Record<string, { readonly uri: string; readonly line: number; readonly character: number }>
  >;
}
