import { appended, none } from '../../source/search.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type {
  Case,
  DataType,
  Declaration,
  Definition,
  Expression,
  If,
  Import,
  Item,
  Loop,
  Reference,
  Subroutine,
  TypeBody,
} from '../../syntax/tree.js';
import type { Use } from '../netlist/connectivity.js';
import type { Type } from './types.js';
import type { Value } from './values.js';

/** What the scopes of one parsed file can see beyond it. */
export interface Environment {
  readonly tree: SyntaxTree;
  findPackage(name: string): Scope | undefined;
  /** What the earlier files of the compilation unit declare outside their definitions. */
  readonly outer?: Scope | undefined;
  /** Kept by `unitScope`. In a WeakMap, it would hold the whole tree until V8's next full collection. */
  scope?: Scope;
}

/** An expression with the scope that its names belong to. */
export interface Bound {
  readonly expression: Expression;
  readonly scope: Scope;
  /** As written. */
  readonly text: string;
  /** What the expression came to. If this is present, the expression and its scope are not looked at. */
  readonly evaluated?: Evaluated;
}

/** A parameter or an interface port as one instance sets it, with no tie to the parent. What is absent is unknown. */
export interface Evaluated {
  readonly value?: Value | undefined;
  readonly type?: Type | undefined;
  /** The value has 32 bits only because nobody gave it a size. */
  readonly isUnsized?: boolean;
  readonly members?: InterfaceMembers;
}

/** The names inside an interface, with the parameters of one of its instances. */
export interface InterfaceMembers {
  readonly definition: Definition;
  readonly scope: Scope;
}

export type Overrides = ReadonlyMap<string, Bound>;

export const noOverrides: Overrides = new Map();

/** A net or a variable. */
export interface Net {
  readonly kind: 'net';
  readonly name: string;
  readonly scope: Scope;
  /** None for an implicit net; two for a port that is also a `reg` or `wire`. */
  declarations: Declaration[];
  uses: Use[];
  /** Kept by `typeOfNet`; null if it cannot be known. */
  type?: Type | null;
}

/** A parameter, a genvar or an enum's label. */
export interface Constant {
  readonly kind: 'constant';
  readonly name: string;
  readonly scope: Scope;
  /** For a label, the declaration that holds its enum. */
  readonly declaration: Declaration;
  readonly override: Bound | undefined;
  readonly label: { readonly body: Extract<TypeBody, { kind: 'enum' }>; readonly index: number } | undefined;
  /** Kept by `valueOfConstant`; null if it cannot be known. */
  value: Value | null | undefined;
  /** Kept by `typeOfConstant`, once it is known. */
  type: Type | undefined;
}

export function constantOf(
  name: string,
  scope: Scope,
  declaration: Declaration,
  override?: Bound,
  label?: Constant['label'],
): Constant {
  return { kind: 'constant', name, scope, declaration, override, label, value: undefined, type: undefined };
}

/** A typedef or a type parameter. */
export interface TypeName {
  readonly kind: 'type';
  readonly scope: Scope;
  readonly declaration: Declaration;
  readonly override?: Bound;
  /** Kept by `resolveType`; null if it cannot be known. */
  type?: Type | null;
}

export type Entity =
  | Net
  | Constant
  | TypeName
  | { readonly kind: 'subroutine'; readonly scope: Scope; readonly node: Subroutine }
  /** Elaboration sets `members` for an instance of an interface. */
  | { readonly kind: 'other'; readonly scope: Scope; readonly node: Item; members?: InterfaceMembers };

/** What opens a scope inside a module. */
export type Opener =
  | { readonly kind: 'block' | 'subroutine' }
  | { readonly kind: 'generate-loop'; readonly loop: Loop }
  | { readonly kind: 'generate-branch'; readonly choice: If | Case; readonly index: number };

/** The names of a file, package, module, block or subroutine. They are gathered when first asked for. */
export class Scope {
  private gathered: Map<string, Entity> | undefined = undefined;
  private knownIncomplete: boolean | undefined = undefined;
  private imports: readonly Import[] = none;
  /** What the items declare. Those of most generate blocks have only a label or two, which need no table. */
  private declares: 'nothing' | 'labels' | 'more' | undefined = undefined;
  private isSearching = false;
  /** The genvar of one round of a generate loop. It hides any other declaration of its name. */
  genvar: Constant | undefined = undefined;

  constructor(
    readonly environment: Environment,
    readonly items: readonly Item[],
    readonly parent?: Scope,
    readonly opener?: Opener,
    readonly overrides = noOverrides,
  ) {}

  inner(items: readonly Item[], opener: Opener): Scope {
    return new Scope(this.environment, items, this, opener);
  }

  /** The same names inside another scope, such as another round of a generate loop. */
  within(parent: Scope): Scope {
    return new Scope(this.environment, this.items, parent, this.opener);
  }

  get entities(): Map<string, Entity> {
    if (!this.gathered) {
      this.gathered = new Map();
      for (let index = 0; index < this.items.length; index++) this.add(this.items[index] as Item);
      if (this.genvar) this.gathered.set(this.genvar.name, this.genvar);
    }
    return this.gathered;
  }

  /** The same as `entities`, but undefined for a scope that surely has no net. */
  get entitiesIfAny(): ReadonlyMap<string, Entity> | undefined {
    return this.gathered ?? ((this.declares ??= kindsDeclaredBy(this.items)) === 'more' ? this.entities : undefined);
  }

  /** Adds what an item declares. Of two declarations of a name, the first says what it is. */
  add(item: Item): void {
    if (item.kind === 'declaration') {
      this.declare(item);
      if (item.type.body) this.addLabels(item.type, item);
    } else if (item.kind === 'import') {
      this.imports = [...this.imports, item];
    } else if (item.kind === 'subroutine') {
      this.name(item.name, { kind: 'subroutine', scope: this, node: item });
    } else {
      const name = nameOf(item);
      if (name !== undefined) this.name(name, { kind: 'other', scope: this, node: item });
    }
  }

  private name(name: string, entity: Entity): void {
    const { entities } = this;
    if (!entities.has(name)) entities.set(name, entity);
  }

  private declare(declaration: Declaration): void {
    const { name, role, type } = declaration;
    const { entities } = this;
    const known = entities.get(name);
    // The written view has every branch of an `ifdef, and the one that is compiled gives a constant its value.
    if (
      (known?.kind === 'constant' || known?.kind === 'type') &&
      this.isOff(known.declaration) &&
      !this.isOff(declaration)
    )
      entities.delete(name);
    const isSignal = role === 'port' || role === 'signal';
    if (isSignal && known?.kind === 'net') {
      known.declarations = appended(known.declarations, declaration);
      known.type = undefined;
    } else if (isSignal && (!known || known.kind === 'other')) {
      entities.set(name, {
        kind: 'net',
        name,
        scope: this,
        declarations: [declaration],
        uses: [],
        type: undefined,
      });
    } else if (role === 'typedef' || (type.name === 'type' && !type.body)) {
      this.name(name, { kind: 'type', scope: this, declaration, override: this.overrides.get(name) });
    } else {
      this.name(name, constantOf(name, this, declaration, this.overrides.get(name)));
    }
  }

  private isOff({ start: position }: Declaration): boolean {
    return this.environment.tree.branches.some(
      ({ active, start, end }) => !active && start <= position && position < end,
    );
  }

  private addLabels({ body }: DataType, declaration: Declaration): void {
    if (body?.kind === 'enum') {
      body.labels.forEach(({ name, range }, index) => {
        const add = (label: string): void =>
          this.name(label, constantOf(label, this, declaration, undefined, { body, index }));
        if (range) numberedLabels(name, range.text).forEach(add);
        else add(name);
      });
    } else if (body && body.kind !== 'typeof') {
      for (const member of body.members) this.addLabels(member.type, declaration);
    }
  }

  find(reference: Pick<Reference, 'name' | 'package'>): Entity | undefined {
    const from = reference.package;
    if (from === undefined) return this.findName(reference.name);
    if (from === '$unit') return unitScope(this.environment).findName(reference.name);
    return this.environment.findPackage(from)?.findExported(reference.name);
  }

  findName(name: string): Entity | undefined {
    const table = this.gathered ?? this.entitiesIfAny;
    const own = table ? table.get(name) : this.findWithoutTable(name);
    return own ?? (this.imports === none ? undefined : this.findImported(name)) ?? this.parent?.findName(name);
  }

  private findWithoutTable(name: string): Entity | undefined {
    const { genvar, items } = this;
    if (genvar?.name === name) return genvar;
    for (let index = 0; this.declares === 'labels' && index < items.length; index++)
      if (nameOf(items[index] as Item) === name) return this.entities.get(name);
    return undefined;
  }

  /** What a package declares or passes on; packages that import each other end the search. */
  private findExported(name: string): Entity | undefined {
    if (this.isSearching) return undefined;
    this.isSearching = true;
    try {
      return this.entities.get(name) ?? this.findImported(name);
    } finally {
      this.isSearching = false;
    }
  }

  private findImported(name: string): Entity | undefined {
    for (const entry of this.imports) {
      const found =
        (entry.name === '*' || entry.name === name) && this.environment.findPackage(entry.package)?.findExported(name);
      if (found) return found;
    }
    return undefined;
  }

  /** The package that an import gives a name from, if one does. */
  packageOf(name: string): string | undefined {
    if (this.entities.has(name)) return undefined;
    const gives = (entry: Import): boolean =>
      entry.name === name ||
      (entry.name === '*' && this.environment.findPackage(entry.package)?.findExported(name) !== undefined);
    return this.imports.find(gives)?.package ?? this.parent?.packageOf(name);
  }

  /** Whether a name that is not found may still exist: an include, a package or a macro could not be read. */
  get isIncomplete(): boolean {
    return (this.knownIncomplete ??=
      this.items.some((item) => item.kind === 'opaque' && item.reason === 'macro') ||
      (this.entities && this.imports.some((entry) => !this.environment.findPackage(entry.package))) ||
      (this.parent?.environment !== this.environment && this.environment.tree.includes.some(({ path }) => !path)) ||
      this.parent?.isIncomplete === true);
  }
}

/** The labels of `name[3]` or `name[1:2]` in an enum. */
function numberedLabels(name: string, range: string): string[] {
  const [first = 0, last] = range.match(/\d+/g)?.map(Number) ?? [];
  const [low, high] = last === undefined ? [0, first - 1] : [Math.min(first, last), Math.max(first, last)];
  return Array.from({ length: Math.min(high - low + 1, 4096) }, (_, index) => `${name}${low + index}`);
}

/** The name of an instance, a block or the like, which is no signal. */
function nameOf(item: Item): string | undefined {
  switch (item.kind) {
    case 'instance':
    case 'modport':
    case 'clocking':
      return item.name;
    case 'block':
      return item.label || undefined;
    case 'opaque':
      return item.declares || undefined;
    default:
      return undefined;
  }
}

/** The labels of a scope with more items than this are found by a table. */
const mostItemsSearched = 2;

function kindsDeclaredBy(items: readonly Item[]): 'nothing' | 'labels' | 'more' {
  let hasLabel = false;
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Item;
    if (item.kind === 'declaration' || item.kind === 'import' || item.kind === 'subroutine') return 'more';
    hasLabel ||= nameOf(item) !== undefined;
  }
  return !hasLabel ? 'nothing' : items.length > mostItemsSearched ? 'more' : 'labels';
}

/** The scope of what a file declares outside its definitions. */
export function unitScope(environment: Environment): Scope {
  return (environment.scope ??= new Scope(environment, environment.tree.items, environment.outer));
}
