import type { Macro } from './macros.js';

export interface MacroSources {
  /** The macros of the command line, which take no arguments. */
  readonly defines: ReadonlyMap<string, string>;
  /** The macros at the end of the file before this one in a compilation unit. They take the place of `defines`. */
  readonly macrosAtStart?: ReadonlyMap<string, Macro> | undefined;
  /** Asked for a macro that is used without a definition. `` `ifdef`` and later files do not see the answer. */
  readonly findMacro?: ((name: string) => Macro | undefined) | undefined;
}

/** A run of fewer macros is copied, so that a look-up has few layers to search. */
const smallestSharedRun = 24;

/** The macros at one point of a file. */
export class MacroTable {
  private readonly atStart: ReadonlyMap<string, Macro>;
  /**
   * The changes since the start, oldest first; null stands for an `` `undef``. A header may have thousands of macros, so
   * all the files that include it share its layers.
   */
  private readonly layers: ReadonlyMap<string, Macro | null>[] = [];
  /** The last layer, unless that is shared. */
  private own: Map<string, Macro | null> | undefined;
  /** Macros that a use may expand though they are not defined, such as those of a branch that is not taken. */
  private readonly fallbacks = new Map<string, Macro | undefined>();
  private findMacro: MacroSources['findMacro'];

  constructor(sources: MacroSources) {
    this.findMacro = sources.findMacro;
    this.atStart = sources.macrosAtStart ?? new Map(Array.from(sources.defines, ([name, body]) => [name, { body }]));
  }

  /** What a compiler would have defined here, in either view. It is `macrosAtStart` itself if nothing has changed. */
  allDefined(): ReadonlyMap<string, Macro> {
    if (this.layers.length === 0) return this.atStart;
    const all = new Map(this.atStart);
    for (const layer of this.layers) layer.forEach((macro, name) => (macro ? all.set(name, macro) : all.delete(name)));
    return all;
  }

  isDefined(name: string): boolean {
    return this.definitionOf(name) !== undefined;
  }

  definitionOf(name: string): Macro | undefined {
    for (let index = this.layers.length - 1; index >= 0; index--) {
      const macro = this.layers[index]?.get(name);
      if (macro !== undefined) return macro ?? undefined;
    }
    return this.atStart.get(name);
  }

  /** The macro that a use could expand. In the written view, that may be one of any branch. */
  get(name: string): Macro | undefined {
    return this.definitionOf(name) ?? this.fallbacks.get(name);
  }

  /** The macro for a use. `findMacro` is asked once for each name that has none. */
  resolve(name: string): Macro | undefined {
    return this.definitionOf(name) ?? this.fallbackFor(name);
  }

  /** The macro for the use of a name that has no definition. */
  fallbackFor(name: string): Macro | undefined {
    if (!this.fallbacks.has(name)) this.fallbacks.set(name, this.findMacro?.(name));
    return this.fallbacks.get(name);
  }

  /** All that has been defined since the start, with null for an `` `undef``. */
  changes(): ReadonlyMap<string, Macro | null> {
    const [only] = this.layers;
    if (only && this.layers.length === 1) return only;
    const all = new Map<string, Macro | null>();
    for (const layer of this.layers) layer.forEach((macro, name) => all.set(name, macro));
    return all;
  }

  /** Ends the use of `findMacro`. A tree keeps its table, and must not keep all that this function can reach. */
  close(): this {
    this.findMacro = undefined;
    return this;
  }

  define(name: string, macro: Macro | null): void {
    if (!this.own) this.layers.push((this.own = new Map()));
    this.own.set(name, macro);
  }

  defineAll(run: ReadonlyMap<string, Macro | null>): void {
    if (run.size < smallestSharedRun) return run.forEach((macro, name) => this.define(name, macro));
    this.layers.push(run);
    this.own = undefined;
  }

  addFallbacks(macros: Iterable<readonly [string, Macro]>): void {
    for (const [name, macro] of macros) if (!this.get(name)) this.fallbacks.set(name, macro);
  }

  undefine(name: string, keepsFallback: boolean): void {
    const macro = this.definitionOf(name);
    if (!macro) return;
    this.define(name, null);
    if (keepsFallback) this.fallbacks.set(name, macro);
  }

  names(): string[] {
    return [...new Set([...this.allDefined().keys(), ...this.fallbacks.keys()])].filter((name) => this.get(name));
  }
}
