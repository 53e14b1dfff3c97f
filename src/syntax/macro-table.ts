import type { Macro } from './macros.js';

export interface MacroSources {
  /** The macros of the command line, which take no arguments. */
  readonly defines: ReadonlyMap<string, string>;
  /** The `macrosAtEnd` of the file before this one in a compilation unit. They take the place of `defines`. */
  readonly macrosAtStart?: ReadonlyMap<string, Macro> | undefined;
  /** Asked for a macro that is used without a definition. `` `ifdef`` and later files do not see the answer. */
  readonly findMacro?: ((name: string) => Macro | undefined) | undefined;
}

/** The macros at one point of a file. */
export class MacroTable {
  /** What a compiler would have defined here. It is copied on the first change, so most files share one map. */
  defined: ReadonlyMap<string, Macro>;
  private copy: Map<string, Macro> | undefined;
  /** Macros that a use may expand though they are not defined, such as those of a branch that is not taken. */
  private readonly fallbacks = new Map<string, Macro | undefined>();
  private findMacro: MacroSources['findMacro'];

  constructor(sources: MacroSources) {
    this.findMacro = sources.findMacro;
    this.defined = sources.macrosAtStart ?? new Map(Array.from(sources.defines, ([name, body]) => [name, { body }]));
  }

  get(name: string): Macro | undefined {
    return this.defined.get(name) ?? this.fallbacks.get(name);
  }

  /** The macro for a use. `findMacro` is asked once for each name that has none. */
  resolve(name: string): Macro | undefined {
    const macro = this.get(name);
    if (macro || this.fallbacks.has(name)) return macro;
    const found = this.findMacro?.(name);
    this.fallbacks.set(name, found);
    return found;
  }

  /** Ends the use of `findMacro`. A tree keeps its table, and must not keep all that this function can reach. */
  close(): this {
    this.findMacro = undefined;
    return this;
  }

  define(name: string, macro: Macro): void {
    this.writable().set(name, macro);
  }

  addFallback(name: string, macro: Macro): void {
    if (!this.get(name)) this.fallbacks.set(name, macro);
  }

  undefine(name: string, keepsFallback: boolean): void {
    const macro = this.defined.get(name);
    if (!macro) return;
    this.writable().delete(name);
    if (keepsFallback) this.fallbacks.set(name, macro);
  }

  names(): string[] {
    return [...new Set([...this.defined.keys(), ...this.fallbacks.keys()])].filter((name) => this.get(name));
  }

  private writable(): Map<string, Macro> {
    return (this.defined = this.copy ??= new Map(this.defined));
  }
}
