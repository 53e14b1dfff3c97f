import type { Location } from '../../source/source.js';
import { parseExpression, parseLead, parseSelect, parseSteps } from '../../syntax/parse.js';
import type { Definition, Expression, Select } from '../../syntax/tree.js';
import { type Net, noOverrides, Scope, unitScope } from '../evaluation/scope.js';
import type { Conditional } from './conditions.js';
import type { InstanceRecord, MadeDeclaration, Maker, Pin, Region, Role, Transfer, Use } from './connectivity.js';
import { type DatabaseOptions, ItemWalker } from './item-walker.js';
import { ModuleInterface, type Port } from './module-interface.js';
import { nameAt, roleOf, UseRecorder } from './use-recorder.js';

/** A declaration that a directive writes. */
export interface GeneratedDeclaration extends Conditional {
  readonly name: string;
  /** All before the name, as printed: `output logic signed [3:0]`. */
  readonly lead: string;
  readonly unpacked?: readonly string[];
  /** Where its text goes. */
  readonly position: number;
  /** Such as `AUTOWIRE`. */
  readonly directive: string;
  /** It stands in the header's list of ports. */
  readonly inHeader?: boolean;
}

export type GeneratedPin = Pick<Pin, 'text' | 'position' | 'isPassive'> & {
  readonly directive: string;
  readonly rule?: Location;
  /** If the text is the port's own name and at most a range: that range, or ''. The text is then not read again. */
  readonly range?: string;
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
    this.recorder = new UseRecorder(this.scope);
    const walker = new ItemWalker(options, this.recorder);
    ({ scopes: this.scopes, instances: this.instances, regions: this.regions, blocks: this.blocks } = walker);
    this.counters = walker.counters;
  }

  /** In the order that they were met. */
  get uses(): readonly Use[] {
    return this.recorder.uses;
  }

  get transfers(): readonly Transfer[] {
    return this.recorder.transfers;
  }

  /** The nets of one scope; of the module's own by default. */
  nets(scope = this.scope): Net[] {
    return [...scope.entities.values()].filter((entity) => entity.kind === 'net');
  }

  /** Those of all its scopes. */
  allNets(): Net[] {
    const nets: Net[] = [];
    for (const scope of this.scopes) for (const net of this.nets(scope)) nets.push(net);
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
    const { definition, environment } = this.options;
    const inTextOrder = <Entry extends { start: number }>(entries: Entry[]): Entry[] =>
      entries.sort((a, b) => environment.tree.origins.offsetOf(a.start) - environment.tree.origins.offsetOf(b.start));
    // A module's own nets are most of what is generated, and no parent can see them.
    const hidesNets = definition.keyword.endsWith('module');
    const visible = this.generated.filter(
      ({ role, name, type }) =>
        role !== 'signal' || !hidesNets || type.isUserType || this.net(name)?.declarations.length !== 1,
    );
    const items = inTextOrder([...definition.items, ...visible]);
    const portNames = inTextOrder([...definition.portNames, ...this.generatedPortNames]);
    return new ModuleInterface({ ...definition, items, portNames }, environment);
  }

  declare(generated: GeneratedDeclaration): void {
    const { name, lead, unpacked, position, directive, inHeader, when } = generated;
    const pattern = parseLead(lead);
    if (!pattern) return;
    const role = inHeader && pattern.role === 'signal' ? 'port' : pattern.role;
    const declaration: MadeDeclaration = {
      kind: 'declaration',
      role,
      name,
      direction: pattern.direction,
      netType: pattern.netType,
      type: pattern.type,
      unpacked: unpacked?.length ? unpacked.map(parseSelect) : noSteps,
      value: undefined,
      valueText: undefined,
      leadStart: position,
      start: position,
      end: position,
      directive,
      when,
    };
    this.generated.push(declaration);
    this.scope.add(declaration);
    if (inHeader && role === 'port') this.listPort(name, position);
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
    name: string,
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
      array: [],
      overrides: new Map(),
      pins: [],
      position,
    };
    for (const [parameter, text] of parameters) this.override(instance, parameter, text);
    this.instances.push(instance);
    return instance;
  }

  override({ overrides, scope, position }: InstanceRecord, parameter: string, text: string): void {
    const expression = parseExpression(text) ?? { kind: 'other', parts: [], start: position, end: position };
    if (text.trim()) overrides.set(parameter, { expression, scope, text });
  }

  /** Adds a pin that a directive writes. */
  connect(instance: InstanceRecord, port: Port, generated: GeneratedPin): Pin {
    const { text, range, position, directive, rule, isPassive } = generated;
    const { name, direction } = port;
    const expression = range === undefined ? parseConnection(text, name) : nameWith(name, range);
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
      isPassive,
      position,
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

/** Most generated connections are a name with at most one range, which needs no parse of its own. */
function parseConnection(text: string, port: string): Expression | undefined {
  if (!/^[A-Za-z_][\w$]*(?:\[[^[\]]+\])?$/.test(text)) return parseExpression(text);
  const bracket = text.indexOf('[');
  const given = bracket < 0 ? text : text.slice(0, bracket);
  // The port's own string has its hash already, which each lookup of the name needs.
  return nameWith(given === port ? port : given, text.slice(given.length));
}

function nameWith(name: string, range: string): Expression {
  return { kind: 'reference', name, package: undefined, steps: range ? parseSteps(range) : noSteps, start: 0, end: 0 };
}

const noSteps: readonly Select[] = [];
