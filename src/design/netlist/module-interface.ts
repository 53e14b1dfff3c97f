import type { Location } from '../../source/source.js';
import type { Problem } from '../../syntax/preprocessing/preprocessor.js';
import type { Connection, Declaration, Definition, Direction, Item } from '../../syntax/tree.js';
import { type Bound, type Environment, noOverrides, type Overrides, Scope, unitScope } from '../evaluation/scope.js';
import { type Type, typeOfDeclaration, typeOfDeclarations } from '../evaluation/types.js';
import { branchAt, type Conditional } from './conditions.js';
import { isMade } from './connectivity.js';
import { declarationsSeenOutside } from './explicit-ports.js';
import { itemsBehindConstants } from './outside-view.js';

export interface Port extends Conditional {
  readonly name: string;
  /** Its place in `ModuleInterface.ports`. */
  readonly index: number;
  /** Absent for an interface port. */
  readonly direction: Direction | undefined;
  /** The one that gives the direction. */
  readonly declaration: Declaration;
  /** A second one, as in `output p; integer p;`. */
  redeclaration: Declaration | undefined;
}

/** What the instances of a module need to know of it. Packages and interfaces have one too. */
export class ModuleInterface {
  private readonly portsByName = new Map<string, Port>();
  /** In the order of their declarations. */
  readonly ports: readonly Port[];
  private readonly outerItems: readonly Item[];
  private defaultScope: Scope | undefined;
  private scopeItems: readonly Item[] | undefined;
  private knownParameters: readonly Declaration[] | undefined;

  constructor(
    readonly definition: Definition,
    readonly environment: Environment,
  ) {
    let previous: Direction | undefined;
    let headerNames: Set<string> | undefined;
    const ports = this.portsByName;
    const signals = new Map<string, Declaration>();
    this.outerItems = declarationsSeenOutside(definition);
    for (let index = 0; index < this.outerItems.length; index++) {
      const item = this.outerItems[index] as Item;
      if (item.kind !== 'declaration' || (item.role !== 'port' && item.role !== 'signal')) continue;
      const { name, type } = item;
      const known = ports.get(name);
      const mayBeInterface = type.isUserType && !item.direction && !known;
      if (item.role === 'port' && !known) {
        const direction = mayBeInterface && this.namesType(item) ? (previous ?? 'inout') : item.direction;
        ports.set(name, { name, index: ports.size, direction, declaration: item, redeclaration: signals.get(name) });
        previous = direction ?? previous;
      } else if (mayBeInterface && (headerNames ??= new Set(definition.portNames.map((port) => port.name))).has(name)) {
        if (this.namesType(item)) signals.set(name, item);
        else
          ports.set(name, {
            name,
            index: ports.size,
            direction: undefined,
            declaration: item,
            redeclaration: undefined,
          });
      } else if (item.role === 'signal') {
        if (known) known.redeclaration ??= item;
        else signals.set(name, item);
      }
    }
    this.ports = [...ports.values()];
  }

  get name(): string {
    return this.definition.name;
  }

  get location(): Location {
    return this.locate(this.definition.start);
  }

  locate(position: number): Location {
    return this.environment.tree.origins.locate(position);
  }

  port(name: string): Port | undefined {
    return this.portsByName.get(name);
  }

  /** Each port with its `` `ifdef`` conditions; one that several branches declare, once for each. */
  get portVariants(): (Port & { readonly isActive: boolean })[] {
    const { tree } = this.environment;
    const seen = new Set<string>();
    return this.outerItems.flatMap((item) => {
      const port = item.kind === 'declaration' ? this.port(item.name) : undefined;
      if (!port || item.kind !== 'declaration' || (item !== port.declaration && item.role !== 'port')) return [];
      const branch = branchAt(tree, item.start);
      const when = [...(branch?.guard ?? []), ...((isMade(item) && item.when) || [])];
      const key = JSON.stringify([item.name, when]);
      if (seen.has(key)) return [];
      seen.add(key);
      const own =
        item === port.declaration
          ? port
          : { ...port, direction: item.direction, declaration: item, redeclaration: undefined };
      return [{ ...own, when, isActive: branch?.active ?? true }];
    });
  }

  /** The ports in the order that connections by position follow. A name that is never declared has a gap. */
  get headerPorts(): (Port | undefined)[] {
    return this.definition.portNames.map(({ name }) => this.port(name));
  }

  /** Whether a pin of this name may be right, although `port` does not know it. */
  mayHavePort(name: string): boolean {
    const { portNames, portList, items } = this.definition;
    const hidesPorts = (item: Item): boolean =>
      item.kind === 'opaque' && item.reason !== 'construct' && item.start < (portList?.end ?? 0);
    return (
      portNames.some((port) => port.name === name) ||
      items.some(hidesPorts) ||
      this.environment.tree.includes.some(({ path }) => !path)
    );
  }

  /** A syntax error that may have cost the module a port. */
  get portProblem(): Problem | undefined {
    return this.environment.tree.problems.find(
      ({ code, isExpectedGap, position }) => code === 'syntax' && !isExpectedGap && this.isAmongPorts(position),
    );
  }

  /** Whether a position lies in the header, or anywhere in a module that has not declared all the ports that it lists. */
  isAmongPorts(position: number): boolean {
    const { start, end, parameterList, portList } = this.definition;
    const { origins, source } = this.environment.tree;
    const offset = origins.offsetOf(position);
    if (offset < origins.offsetOf(start) || offset >= origins.offsetOf(end)) return false;
    // An error can end a list early, so the header runs on to its `;`.
    const headerEnd = source.text.indexOf(';', origins.offsetOf((portList ?? parameterList)?.end ?? start));
    return offset <= headerEnd || this.headerPorts.includes(undefined);
  }

  /** The parameters that an instance can set. A header's list makes those of the body local. */
  get parameters(): readonly Declaration[] {
    return (this.knownParameters ??= this.findParameters());
  }

  private findParameters(): Declaration[] {
    const { items, parameterList } = this.definition;
    const { origins } = this.environment.tree;
    const end = parameterList ? origins.offsetOf(parameterList.end) : Infinity;
    const names = new Set<string>();
    return items.filter(
      (item): item is Declaration =>
        item.kind === 'declaration' &&
        item.role === 'parameter' &&
        origins.offsetOf(item.start) <= end &&
        !names.has(item.name) &&
        Boolean(names.add(item.name)),
    );
  }

  /** The overrides of a `#(...)` list whose expressions belong to `scope`. */
  overridesFrom(connections: readonly Connection[], scope: Scope): Overrides {
    if (connections.length === 0) return noOverrides;
    const overrides = new Map<string, Bound>();
    for (let index = 0; index < connections.length; index++) {
      const { name, style, expression, text } = connections[index] as Connection;
      const parameter = style === 'ordered' ? this.parameters[index]?.name : name;
      if (parameter !== undefined && expression) overrides.set(parameter, { expression, scope, text });
    }
    return overrides;
  }

  /** The names that its constants and types can use, with parameters as an instance sets them. */
  scope(overrides: Overrides = noOverrides): Scope {
    if (overrides.size === 0 && this.defaultScope) return this.defaultScope;
    const { environment } = this;
    this.scopeItems ??= itemsBehindConstants(this.definition, environment.tree);
    const scope = new Scope(environment, this.scopeItems, unitScope(environment), undefined, overrides);
    return overrides.size > 0 ? scope : (this.defaultScope = scope);
  }

  private namesType({ type }: Declaration): boolean {
    const entity =
      type.name && !type.modport ? this.scope().find({ name: type.name, package: type.package }) : undefined;
    return entity?.kind === 'type' || type.package !== undefined || type.packed.length > 0;
  }
}

/** `scope` is that of the port's module. */
export function typeOfPort({ declaration, redeclaration }: Port, scope: Scope): Type | undefined {
  return redeclaration
    ? typeOfDeclarations([declaration, redeclaration], scope)
    : typeOfDeclaration(declaration, scope);
}
