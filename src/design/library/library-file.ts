import type { Source } from '../../source/source.js';
import { Outline } from '../../syntax/outline.js';
import { ModuleInterface } from '../netlist/module-interface.js';
import type { Resolver } from './resolver.js';

/** A file that may define modules, interfaces and packages. */
export interface DesignFile {
  readonly path: string;
  /** The names of its definitions in text order, or only of those whose keyword (such as `module`) passes a test. */
  names(isWanted?: (keyword: string) => boolean): Iterable<string>;
  has(name: string): boolean;
  /** A definition with its generated ports, but perhaps without its code. Undefined if an `` `ifdef`` leaves it out. */
  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined;
  /** A definition parsed from the expanded text, so that its body has the generated pins and nets too. */
  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined;
  /** The file that a directive of this one has named for a module, as `@Instance -file a.v m` does. */
  fileNamedFor?(module: string): DesignFile | undefined;
  /** False while directives may still add to the definition. */
  isFinal(name: string): boolean;
}

const outlines = new WeakMap<Source, Outline>();

export function outlineOf(source: Source): Outline {
  let outline = outlines.get(source);
  if (!outline) outlines.set(source, (outline = new Outline(source)));
  return outline;
}

/** A text that is read as it stands. Only the definitions that are asked for are parsed. */
export class LibraryFile implements DesignFile {
  /** The definitions without macros and packages, which no search path or define can change. */
  private readonly shared = new Map<string, ModuleInterface>();
  private usesPackages: boolean | undefined;

  constructor(readonly source: Source) {}

  get path(): string {
    return this.source.path;
  }

  names(isWanted?: (keyword: string) => boolean): Iterable<string> {
    return outlineOf(this.source).names(isWanted);
  }

  has(name: string): boolean {
    return outlineOf(this.source).has(name);
  }

  isFinal(): boolean {
    return true;
  }

  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    return this.read(name, resolver, 'outside');
  }

  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    return this.read(name, resolver, 'body');
  }

  private read(name: string, resolver: Resolver, extent: 'outside' | 'body'): ModuleInterface | undefined {
    const key = `${extent} ${resolver.seesCompilationUnit} ${name}`;
    const known = this.shared.get(key);
    if (known) return known;
    const tree = resolver.parseDefinition(this.source, name, extent);
    const definition = tree.definitions.findLast((candidate) => candidate.name === name);
    const found = definition && new ModuleInterface(definition, resolver.environmentOf(tree, this));
    if (found && !tree.hasDirectives && !(this.usesPackages ??= this.source.text.includes('::')))
      this.shared.set(key, found);
    return found;
  }
}
