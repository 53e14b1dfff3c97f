import { checkLimit } from '../../source/limits.js';
import type {
  Block,
  Case,
  Connection,
  ContinuousAssignment,
  Declaration,
  Definition,
  Expression,
  If,
  Instance,
  Item,
  Loop,
  Process,
  Select,
  Span,
  Subroutine,
  Timed,
} from '../../syntax/tree.js';
import { branchOf, chosenBranch } from '../evaluation/functions.js';
import { loopVariable, roundScope, roundsOf } from '../evaluation/generate.js';
import {
  type Environment,
  type Net,
  noOverrides,
  type Opener,
  type Overrides,
  type Scope,
} from '../evaluation/scope.js';
import type { InstanceRecord, Region, Role } from './connectivity.js';
import { type Guard, isRuledOut } from './guards.js';
import type { ModuleInterface } from './module-interface.js';
import { nameAt, roleOf, type UseRecorder } from './use-recorder.js';

export interface DatabaseOptions {
  readonly definition: Definition;
  readonly environment: Environment;
  /** The module of a hand-written instance. */
  findModule(instance: Instance): ModuleInterface | undefined;
  readonly overrides?: Overrides;
  /** Unroll generate loops and take only the chosen branches, where they are constant. Otherwise each body is read once. */
  readonly elaborate?: boolean;
  /** Leave out the uses of parameters and genvars, which are most of those in an unrolled loop. */
  readonly omitsConstants?: boolean;
}

/** Reads the hand-written items of a module into the records of its database. */
export class ItemWalker {
  readonly scopes: Scope[] = [];
  readonly instances: InstanceRecord[] = [];
  readonly regions: Region[] = [];
  readonly counters = new Set<Net>();
  /** The `begin ... end` blocks that have a scope, outer ones first. */
  readonly blocks: (Span & { readonly scope: Scope })[] = [];

  /** The instances by their names, as far as a `defparam` has needed them. */
  private readonly latest = new Map<string, InstanceRecord>();
  private indexedInstances = 0;
  /** Those that came before their instance. */
  private readonly defparams = new Map<string, Overrides>();
  private rounds = 0;

  constructor(
    private readonly options: DatabaseOptions,
    private readonly recorder: UseRecorder,
  ) {
    this.walkScope(options.definition.items, recorder.scope);
  }

  private walkScope(items: readonly Item[], scope: Scope): void {
    const outer = this.recorder.scope;
    this.scopes.push(scope);
    this.recorder.scope = scope;
    this.walkAll(items);
    this.recorder.scope = outer;
  }

  private walkInner(items: readonly Item[], opener: Opener): void {
    this.walkScope(items, this.recorder.scope.inner(items, opener));
  }

  private block({ body, start, end }: Block): void {
    if (this.isProcedural && !body.some(needsScope)) return this.walkAll(body);
    const scope = this.recorder.scope.inner(body, { kind: 'block' });
    this.blocks.push({ start, end, scope });
    this.walkScope(body, scope);
  }

  private walkAll(items: readonly Item[]): void {
    for (let index = 0; index < items.length; index++) this.walk(items[index] as Item);
  }

  private get isProcedural(): boolean {
    return this.recorder.owner !== undefined;
  }

  private walk(item: Item): void {
    const { recorder } = this;
    switch (item.kind) {
      case 'declaration':
      case 'assign':
      case 'process':
      case 'subroutine':
        return this.walkOwner(item);
      case 'timed':
        recorder.recordAll(item.events, 'load', 'event');
        return this.region(item);
      case 'block':
        return this.block(item);
      case 'if':
      case 'case':
        return this.choice(item);
      case 'loop':
        return this.isProcedural ? this.proceduralLoop(item) : this.generateLoop(item);
      case 'expression':
        return this.statement(item.expression);
      case 'jump':
        if (item.value && item.keyword === 'return') recorder.record(item.value, 'load', 'expression');
        else if (item.value && item.keyword !== 'disable') recorder.record(item.value, 'driver', 'force');
        return;
      case 'instance':
        return this.instance(item);
      case 'modport':
      case 'clocking':
        for (const { name, group } of item.entries)
          recorder.mention(nameAt(name, item.start), group ? 'unknown' : 'load');
        return;
      case 'opaque':
        for (const name of item.names) recorder.mention(name, item.reason === 'construct' ? 'load' : 'unknown');
        return;
      case 'import':
        return;
    }
  }

  private statement(expression: Expression): void {
    const isSystemTask = expression.kind === 'call' && expression.callee.name[0] === '$';
    // The call itself is recorded, since one that constants lead to rejects the module's parameters.
    if (isSystemTask && /^\$(?:error|fatal)$/.test(expression.callee.name))
      this.recorder.mention(expression.callee, 'load');
    const role = expression.kind === 'reference' ? 'unknown' : 'load';
    this.recorder.record(expression, role, isSystemTask ? 'system' : 'expression');
  }

  /** Walks an item that owns the uses in it, unless it stands in another such item. */
  private walkOwner(item: Declaration | ContinuousAssignment | Process | Subroutine): void {
    const outer = this.recorder.owner;
    this.recorder.owner ??= item;
    if (item.kind === 'declaration') this.declaration(item);
    else if (item.kind === 'assign') this.continuousAssignment(item, outer !== undefined);
    else if (item.kind === 'process') this.region(item);
    else this.walkInner(item.body, { kind: 'subroutine' });
    this.recorder.owner = outer;
  }

  private declaration({ name, role, type, unpacked, value, start }: Declaration): void {
    this.dimensions(type.packed);
    this.dimensions(unpacked);
    if (!value) return;
    if (role !== 'signal' && role !== 'port') return this.recorder.record(value, 'load', 'dimension');
    this.recorder.assignment(
      { kind: 'assignment', operator: '=', target: nameAt(name, start), value, start, end: value.end },
      'initializer',
    );
  }

  private dimensions(selects: readonly Select[]): void {
    for (let index = 0; index < selects.length; index++) {
      const { left, right } = selects[index] as Select;
      if (!left || left.kind === 'number') continue;
      this.recorder.record(left, 'load', 'dimension');
      if (right) this.recorder.record(right, 'load', 'dimension');
    }
  }

  private continuousAssignment({ keyword, assignment }: ContinuousAssignment, isProcedural: boolean): void {
    const { target, value } = assignment;
    if (keyword === 'defparam') this.defparam(target, value);
    else if (keyword === 'alias')
      this.recorder.recordAll(value ? [target, value] : [target], 'bidirectional', 'assign');
    else this.recorder.assignment(assignment, keyword === 'assign' && !isProcedural ? 'assign' : 'force');
  }

  /** A `defparam` may stand before or after its instance. */
  private defparam(target: Expression, expression: Expression | undefined): void {
    const [parameter, ...deeper] = target.kind === 'reference' ? target.steps : [];
    if (target.kind !== 'reference' || parameter?.kind !== 'member' || deeper.length > 0 || !expression) return;
    const text = this.options.environment.tree.origins.textOf(expression.start, expression.end);
    for (const each of this.instances.slice(this.indexedInstances)) this.latest.set(each.name, each);
    this.indexedInstances = this.instances.length;
    const instance = this.latest.get(target.name);
    const overrides = new Map(instance?.overrides ?? this.defparams.get(target.name));
    overrides.set(parameter.name, { expression, scope: this.recorder.scope, text });
    if (instance) instance.overrides = overrides;
    else this.defparams.set(target.name, overrides);
  }

  private region(item: Process | Timed): void {
    const region = { item, scope: this.recorder.scope, firstUse: this.recorder.uses.length, endUse: 0 };
    this.regions.push(region);
    this.walkAll(item.body);
    region.endUse = this.recorder.uses.length;
  }

  private choice(item: If | Case): void {
    const { recorder } = this;
    const maker = this.isProcedural ? 'expression' : 'dimension';
    if (item.kind === 'case' && item.subject) recorder.record(item.subject, 'load', maker);
    const chosen = this.options.elaborate && !this.isProcedural ? chosenBranch(item, recorder.scope) : undefined;
    const { guard: outer, scope } = recorder;
    const count = item.arms.length + (item.kind === 'if' ? 1 : 0);
    for (let index = 0; index < count; index++) {
      const arm = index < item.arms.length ? item.arms[index] : undefined;
      if (arm && 'labels' in arm) recorder.recordAll(arm.labels, 'load', maker);
      else if (arm) recorder.record(arm.condition, 'load', maker);
      const body = branchOf(item, index);
      if (chosen === undefined) recorder.guard = { choice: item, index, scope, isGenerate: !this.isProcedural, outer };
      if (this.isProcedural) this.walkAll(body);
      else if (chosen === undefined ? !this.skips(recorder.guard) : chosen === index)
        this.walkInner(body, { kind: 'generate-branch', choice: item, index });
      recorder.guard = outer;
    }
  }

  private skips(guard: Guard | undefined): boolean {
    return this.options.elaborate === true && guard !== undefined && isRuledOut(guard);
  }

  private proceduralLoop(loop: Loop): void {
    const { setup, condition, steps, body } = loop;
    const outer = this.recorder.scope;
    const scope = setup.some(({ kind }) => kind === 'declaration') ? outer.inner(setup, { kind: 'block' }) : outer;
    if (scope !== outer) this.scopes.push(scope);
    this.recorder.scope = scope;
    this.walkAll(setup);
    const counter = scope.find({ name: loopVariable(loop)?.name ?? '', package: undefined });
    if (counter?.kind === 'net') this.counters.add(counter);
    this.recorder.recordAll(condition ? [condition, ...steps] : steps, 'load', 'expression');
    this.walkAll(body);
    this.recorder.scope = outer;
  }

  private generateLoop(loop: Loop): void {
    const { scope } = this.recorder;
    const rounds = (this.options.elaborate ? roundsOf(loop, scope) : undefined) ?? [roundScope(loop, scope)];
    checkLimit('repeatCount', (this.rounds += rounds.length), this.options.environment.tree.origins.locate(loop.start));
    for (const round of rounds) this.walkScope(loop.body, round);
  }

  private instance(node: Instance): void {
    const { name, module, isGate, isBound, array, parameters, start: position } = node;
    const { scope, guard } = this.recorder;
    const target = isGate ? undefined : this.options.findModule(node);
    const given = parameters?.connections;
    const listed = (given && target?.overridesFrom(given, scope)) ?? noOverrides;
    const earlier = this.defparams.size > 0 ? this.defparams.get(name) : undefined;
    const overrides = earlier ? new Map([...earlier, ...listed, ...earlier]) : listed;
    if (earlier) this.defparams.delete(name);
    if (given)
      for (const { expression } of given) if (expression) this.recorder.record(expression, 'load', 'dimension');
    const instance: InstanceRecord = { name, module, node, target, scope, array, overrides, pins: [], guard, position };
    this.instances.push(instance);
    if (this.options.elaborate && target?.definition.keyword === 'interface') {
      const entity = scope.entities.get(name);
      if (entity?.kind === 'other') entity.members = { definition: target.definition, scope: target.scope(overrides) };
    }
    const { connections } = node.pins;
    const ordered = connections[0]?.style === 'ordered' ? target?.headerPorts : undefined;
    for (let index = 0; index < connections.length; index++) {
      const connection = connections[index] as Connection;
      if (connection.style === 'wildcard') continue;
      const { expression, text, start } = connection;
      const port = connection.name === undefined ? ordered?.[index] : target?.port(connection.name);
      const role = isGate
        ? terminalRole(module, index, connections.length)
        : port && !isBound
          ? roleOf(port.direction)
          : 'unknown';
      const pinName = connection.name ?? port?.name ?? '';
      this.recorder.addPin({
        instance,
        name: pinName,
        port,
        role,
        expression,
        text,
        connection,
        directive: undefined,
        rule: undefined,
        position: start,
      });
    }
  }
}

const needsScope = ({ kind }: Item): boolean => kind === 'declaration' || kind === 'import';

function terminalRole(gate: string, index: number, count: number): Role {
  if (gate.includes('tran')) return index < 2 ? 'bidirectional' : 'load';
  const outputs = gate.startsWith('pull') ? count : gate === 'buf' || gate === 'not' ? Math.max(count - 1, 1) : 1;
  return index < outputs ? 'driver' : 'load';
}
