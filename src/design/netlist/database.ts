import { none } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import { parseExpression, parseSteps } from '../../syntax/parse.js';
import type { Declaration, Definition, Expression, Opaque } from '../../syntax/tree.js';
import { type Entity, type Net, noOverrides, Scope, unitScope } from '../evaluation/scope.js';
import type { Conditional } from './conditions.js';
import type { InstanceRecord, MadeDeclaration, Maker, Pin, Region, Role, Transfer, Use } from './connectivity.js';
import { type DatabaseOptions, ItemWalker } from './item-walker.js';
import { ModuleInterface, type Port } from './module-interface.js';
import { nameAt, roleOf, UseRecorder } from './use-recorder.js';

/** A declaration that a directive writes. */
export interface GeneratedDeclaration
  extends Conditional, Pick<Declaration, 'name' | 'role' | 'direction' | 'netType' | 'type' | 'unpacked'> {
  /** Where its text goes. */
  readonly position: number;
  /** Such as `AUTOWIRE`. */
  readonly directive: string;
  /** It stands in the header's list of ports. */
  readonly inHeader?: boolean;
}

export type GeneratedPin = Pick<Pin, 'text' | 'position' | 'earlierRules' | 'isPassive'> & {
  readonly directive: string;
  readonly rule?: Location;
};

/** Every net of one module, with its declarations, drivers and loads. Expansions add to it. */
export class Database {
  readonly scope: Scope;
  /** The module's own scope and all inside it. */
  readonly scopes: readonly Scope[];
  readonly instances: InstanceRecord[];
  readonly regions: readonly Region[];
  /** The variables that procedural `for` loops count with. */
  readonly counters: ReadonlySet<Net>;
  /** Each generated declaration, in the order that they were added. */
  readonly generated: MadeDeclaration[] = [];
  hasConditionalPins = false;
  readonly definition: Definition;

  private readonly recorder: UseRecorder;
  private readonly blocks: ItemWalker['blocks'];
  private readonly generatedPortNames: { name: string; start: number }[] = [];

  constructor(private readonly options: DatabaseOptions) {
    const { definition, environment, overrides = noOverrides } = options;
    this.definition = definition;
    this.scope = new Scope(environment, definition.items, unitScope(environment), undefined, overrides);
    this.recorder = new UseRecorder(this.scope, options.omitsConstants ?? false);
    const walker = new ItemWalker(options, this.recorder);
    ({ scopes: this.scopes, instances: this.instances, regions: this.regions, blocks: this.blocks } = walker);
    this.counters = walker.counters;
  }

  /** In the order that they were met. */
  get uses(): readonly Use[] {
    return this.recorder.uses;
  }

  /** The uses that are not just the name of a declared net or of a constant, with or without selects. */
  get unusualUses(): readonly Use[] {
    return this.recorder.unusualUses;
  }

  get transfers(): readonly Transfer[] {
    return this.recorder.transfers;
  }

  /** The nets of one scope; of the module's own by default. */
  nets(scope = this.scope): Net[] {
    const nets: Net[] = [];
    scope.entities.forEach((entity) => entity.kind === 'net' && nets.push(entity));
    return nets;
  }

  /** Those of all its scopes. */
  allNets(): Net[] {
    const nets: Net[] = [];
    const add = (entity: Entity): unknown => entity.kind === 'net' && nets.push(entity);
    for (const scope of this.scopes) scope.entitiesIfAny?.forEach(add);
    return nets;
  }

  net(name: string): Net | undefined {
    const entity = this.scope.entities.get(name);
    return entity?.kind === 'net' ? entity : undefined;
  }

  /** Whether the module itself gives this name a meaning, by hand or through an earlier directive. */
  declares(name: string): boolean {
    const entity = this.scope.entities.get(name);
    return entity !== undefined && (entity.kind !== 'net' || entity.declarations.length > 0);
  }

  locate(position: number): Location {
    return this.options.environment.tree.origins.locate(position);
  }

  /** The innermost scope round an offset of the parsed text. */
  scopeAt(offset: number): Scope {
    return this.blocks.findLast(({ start, end }) => start <= offset && offset < end)?.scope ?? this.scope;
  }

  /** The module as its parents see it, with what has been generated so far. */
  toInterface(): ModuleInterface {
    return new ModuleInterface(this.toDefinition(), this.options.environment);
  }

  /** The definition behind `toInterface`. */
  toDefinition(): Definition {
    const { definition, environment } = this.options;
    const { origins } = environment.tree;
    const inTextOrder = <Entry extends { start: number }>(entries: Entry[]): Entry[] =>
      entries.sort((a, b) => origins.offsetOf(a.start) - origins.offsetOf(b.start));
    // A module's own nets are most of what is generated, and no parent can see them.
    const hidesNets = definition.keyword.endsWith('module');
    const visible = this.generated.filter(
      ({ role, name, type }) =>
        role !== 'signal' || !hidesNets || type.isUserType || (this.net(name)?.declarations.length ?? 0) > 1,
    );
    const items = inTextOrder([...definition.items, ...visible]);
    const portNames = inTextOrder([...definition.portNames, ...this.generatedPortNames]);
    return { ...definition, items, portNames };
  }

  declare(generated: GeneratedDeclaration): void {
    const { name, role, direction, netType, type, unpacked, position, directive, inHeader, when } = generated;
    const declaration: MadeDeclaration = {
      kind: 'declaration',
      role,
      name,
      direction,
      netType,
      type,
      unpacked,
      value: undefined,
      valueText: undefined,
      prefixStart: position,
      start: position,
      end: position,
      directive,
      when,
    };
    this.generated.push(declaration);
    const scope = role === 'signal' && !this.declares(name) ? this.scopeAt(position) : this.scope;
    scope.add(declaration);
    if (scope !== this.scope) this.moveUses(name, scope);
    if (inHeader && role === 'port') this.listPort(name, position);
  }

  /** A block has declared a name that was an implicit net of the module, and takes over the uses inside it. */
  private moveUses(name: string, block: Scope): void {
    const [implicit, declared] = [this.net(name), block.entities.get(name)];
    if (implicit?.declarations.length !== 0 || !declared) return;
    const isInside = ({ scope, reference }: Use): boolean => scope.find(reference) === declared;
    if (declared.kind === 'net') declared.uses = implicit.uses.filter(isInside);
    implicit.uses = implicit.uses.filter((use) => !isInside(use));
    if (implicit.uses.length === 0) this.scope.entities.delete(name);
  }

  /** Records a name that a directive writes into the header's list of ports. */
  listPort(name: string, position: number): void {
    this.generatedPortNames.push({ name, start: position });
  }

  /** Records a driver or a load of a whole net that a directive writes. */
  use(name: string, role: Role, maker: Maker, position: number): void {
    this.recorder.scope = this.scope;
    this.recorder.guard = undefined;
    this.recorder.record(nameAt(name, position), role, maker);
  }

  /** Adds an instance that a directive writes, with its overrides as text. */
  addInstance(
    { name, array }: Pick<InstanceRecord, 'name' | 'array'>,
    target: ModuleInterface,
    parameters: Iterable<readonly [string, string]>,
    position: number,
  ): InstanceRecord {
    const scope = this.scopeAt(position);
    const instance: InstanceRecord = {
      name,
      module: target.name,
      node: undefined,
      target,
      scope,
      array,
      overrides: noOverrides,
      pins: [],
      position,
    };
    for (const [parameter, text] of parameters) this.override(instance, parameter, text);
    this.instances.push(instance);
    if (target.definition.keyword === 'interface') this.nameInterface(instance);
    return instance;
  }

  /** Pins refer to an interface by the name of its instance, which must not be taken for an implicit net. */
  private nameInterface({ name, scope, position }: InstanceRecord): void {
    if (this.declares(name)) return;
    const node: Opaque = {
      kind: 'opaque',
      reason: 'construct',
      names: [],
      declares: name,
      start: position,
      end: position,
    };
    scope.entities.set(name, { kind: 'other', scope, node });
    this.moveUses(name, scope);
  }

  override(instance: InstanceRecord, parameter: string, text: string): void {
    const { overrides, scope, position } = instance;
    const expression = parseExpression(text) ?? { kind: 'other', parts: [], start: position, end: position };
    if (text.trim()) instance.overrides = new Map(overrides).set(parameter, { expression, scope, text });
  }

  /** Adds a pin that a directive writes. */
  connect(instance: InstanceRecord, port: Port, generated: GeneratedPin): Pin {
    const { text, position, directive, rule, earlierRules, isPassive } = generated;
    const { name, direction } = port;
    const expression = direction ? parseConnection(text, name) : withoutModport(parseConnection(text, name), port);
    if (port.when?.length) this.hasConditionalPins = true;
    return this.recorder.addPin({
      instance,
      name,
      port,
      role: roleOf(direction),
      expression,
      text,
      connection: undefined,
      directive,
      rule,
      position,
      earlierRules,
      isPassive,
    });
  }

  /** Connects what each `.*` stands for: the ports that have no pin yet. */
  connectWildcards(): void {
    for (const instance of this.instances) {
      const wildcard = instance.node?.pins.connections.find(({ style }) => style === 'wildcard');
      const connected = wildcard && new Set(instance.pins.map(({ name }) => name));
      for (const port of (connected && instance.target?.ports) ?? []) {
        if (!connected?.has(port.name))
          this.connect(instance, port, { text: port.name, position: wildcard?.start ?? 0, directive: '.*' });
      }
    }
  }
}

/**
 * A word with at most one range is a net, even if it is a keyword: plain Verilog may name one `do`, and the check of
 * the generated text reports the rest.
 */
function parseConnection(text: string, port: string): Expression | undefined {
  if (!/^[A-Za-z_][\w$]*(?:\[[^[\]]+\])?$/.test(text)) return parseExpression(text);
  const bracket = text.indexOf('[');
  const given = bracket < 0 ? text : text.slice(0, bracket);
  // The port's own string has its hash already, which each lookup of the name needs.
  const name = given === port ? port : given;
  const steps = bracket < 0 ? none : parseSteps(text.slice(bracket));
  return { kind: 'reference', name, package: undefined, steps, start: 0, end: 0 };
}

/** On a port with the modport `rx`, `bus.rx` connects `bus`. */
function withoutModport(expression: Expression | undefined, { declaration }: Port): Expression | undefined {
  const last = expression?.kind === 'reference' ? expression.steps.at(-1) : undefined;
  if (expression?.kind !== 'reference' || last?.kind !== 'member' || last.name !== declaration.type.modport)
    return expression;
  return { ...expression, steps: expression.steps.slice(0, -1) };
}
