import type { Source } from '../../source/source.js';
import { Outline } from '../../syntax/outline.js';
import { ModuleInterface } from '../netlist/module-interface.js';
import type { Resolver } from './library.js';

/** A file that may define modules, interfaces and packages. */
export interface DesignFile {
  readonly path: string;
  /** Of its definitions in order; of those whose keyword is wanted. */
  names(isWanted?: (keyword: string) => boolean): Iterable<string>;
  has(name: string): boolean;
  /** Undefined if the resolver's view and defines leave the definition out. */
  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined;
  /** The same with its whole body, as it stands after expansion. */
  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined;
  /** The file that one of its directives has named as the source of a module. */
  fileNamedFor?(module: string): DesignFile | undefined;
  /** False while directives may still add to the definition. */
  isFinal(name: string): boolean;
}

/** A text that is read as it stands, one module at a time. */
export class LibraryFile implements DesignFile {
  private readonly outline: Outline;
  /** The interfaces that are the same for every resolver. */
  private readonly plain = new Map<string, ModuleInterface>();
  private usesPackages: boolean | undefined;

  constructor(private readonly source: Source) {
    this.outline = new Outline(source);
  }

  get path(): string {
    return this.source.path;
  }

  names(isWanted?: (keyword: string) => boolean): Iterable<string> {
    return this.outline.names(isWanted);
  }

  has(name: string): boolean {
    return this.outline.has(name);
  }

  isFinal(): boolean {
    return true;
  }

  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    const known = this.plain.get(name);
    if (known) return known;
    const found = this.read(name, resolver);
    const isPlain =
      found && !found.environment.tree.hasDirectives && !(this.usesPackages ??= this.source.text.includes('::'));
    if (isPlain) this.plain.set(name, found);
    return found;
  }

  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    return this.read(name, resolver);
  }

  private read(name: string, resolver: Resolver): ModuleInterface | undefined {
    const tree = this.outline.parse(name, resolver.parseOptions);
    const definition = tree.definitions.findLast((candidate) => candidate.name === name);
    return definition && new ModuleInterface(definition, resolver.environmentOf(tree, this));
  }
}
