import { appended } from '../../source/search.js';
import type { Assignment, Call, Conditional, Declaration, Expression, Item, Reference } from '../../syntax/tree.js';
import { hasMember, partsOf } from '../../syntax/walk.js';
import type { Maker, Pin, Role, Transfer, Use } from './connectivity.js';
import type { Guard } from './guards.js';
import type { Entity, Scope } from '../evaluation/scope.js';

/** System tasks and functions that write arguments, and the index of the first and last of those. */
const systemWriters: [names: RegExp, first: number, last: number][] = [
  [/^\$(?:readmem[bh]|(?:value|test)\$plusargs)$/, 1, 1],
  [/^\$(?:f|s)scanf$/, 2, Infinity],
  [/^\$(?:fread|fgets|sformat|swrite[bho]?|cast)$/, 0, 0],
  [/^\$ferror$/, 1, 1],
];
const seedTakers = /^\$(?:u?random|dist_\w+)$/;

/** Turns expressions into the drivers and loads of nets. */
export class UseRecorder {
  readonly uses: Use[] = [];
  readonly transfers: Transfer[] = [];
  /** Where the uses that are recorded next stand. */
  scope: Scope;
  owner: Item | undefined;
  guard: Guard | undefined;
  private pin: Pin | undefined;

  constructor(private readonly moduleScope: Scope) {
    this.scope = moduleScope;
  }

  /** Records the names that an expression stands for in `role`; indexes and operands are loads in any role. */
  record(expression: Expression, role: Role, maker: Maker): void {
    switch (expression.kind) {
      case 'number':
      case 'string':
        return;
      case 'reference':
        this.add(expression, role, maker);
        for (const step of expression.steps) {
          if (step.kind === 'select' && step.left) this.record(step.left, 'load', maker);
          if (step.kind === 'select' && step.right) this.record(step.right, 'load', maker);
        }
        return;
      case 'parenthesized':
        return this.record(expression.inner, role, maker);
      case 'concatenation':
      case 'pattern':
      case 'stream':
        if (expression.count) this.record(expression.count, 'load', maker);
        for (const item of expression.items) this.record(item, role, maker);
        return;
      case 'cast':
        if (expression.target.kind !== 'reference' || this.scope.find(expression.target))
          this.record(expression.target, 'load', maker);
        return this.record(expression.operand, role, maker);
      case 'binary': {
        const inner = role === 'unknown' ? role : 'load';
        this.record(expression.first, inner, maker);
        for (const { operand } of expression.rest) this.record(operand, inner, maker);
        return;
      }
      case 'conditional':
        return this.conditional(expression, role === 'unknown' ? role : 'load', maker);
      case 'call':
        return this.call(expression, maker);
      case 'assignment':
        return this.assignment(expression, expression.operator === '<=' ? 'nonblocking' : 'blocking');
      default:
        for (const part of partsOf(expression)) this.record(part, role === 'unknown' ? role : 'load', maker);
    }
  }

  private conditional(choice: Conditional, role: Role, maker: Maker): void {
    const { guard: outer, scope } = this;
    for (let index = 0; index <= choice.arms.length; index++) {
      const arm = choice.arms[index];
      if (arm) this.record(arm.condition, role, maker);
      this.guard = { choice, index, scope, isGenerate: false, outer };
      this.record(arm?.value ?? choice.otherwise, role, maker);
      this.guard = outer;
    }
  }

  addPin(pin: Pin): Pin {
    const { instance, expression, role } = pin;
    instance.pins.push(pin);
    this.scope = instance.scope;
    this.guard = instance.guard;
    this.pin = pin;
    if (expression) this.record(expression, role, instance.node?.isGate ? 'gate' : 'pin');
    this.pin = undefined;
    return pin;
  }

  readAll(expressions: readonly Expression[], maker: Maker = 'expression'): void {
    for (const expression of expressions) this.record(expression, 'load', maker);
  }

  assignment({ operator, target, value }: Assignment, maker: Maker): void {
    const isPlain = operator === '=' || operator === '<=';
    const first = this.uses.length;
    this.record(target, 'driver', maker);
    // To walk the target again would double the work at each level of `a[i++]++`.
    if (!isPlain && target.kind !== 'assignment') {
      for (const { reference, entity, role } of this.uses.slice(first))
        if (role === 'driver') this.push(reference, entity, 'load', maker);
    }
    if (value) this.record(value, 'load', 'expression');
    const { scope, owner, guard } = this;
    if (value && (isPlain || /^[-+|&^]=$/.test(operator)))
      this.transfers.push({ target, value, scope, maker, owner, guard });
  }

  private call({ callee, arguments: given }: Call, maker: Maker): void {
    const entity = this.scope.find(callee);
    // `$root.top.put(x)` calls a task of the design.
    const isSystem = callee.name[0] === '$' && callee.steps.length === 0;
    // A method may change its object, as `push_back` does.
    if (callee.steps.length > 0) this.record(callee, 'unknown', 'argument');
    const subroutine = entity?.kind === 'net' && callee.steps.length === 0 ? entity.scope.parent?.find(callee) : entity;
    const ports = subroutine?.kind === 'subroutine' ? subroutine.node.body.filter(isPort) : undefined;
    given.forEach(({ name, expression }, index) => {
      if (!expression) return;
      if (isSystem) return this.record(expression, systemRole(callee.name, index), maker);
      const direction = (name === undefined ? ports?.[index] : ports?.find((port) => port.name === name))?.direction;
      this.record(expression, direction ? roleOf(direction) : 'unknown', 'argument');
    });
  }

  /** A name in text that is passed over may be a local one there, so it makes no implicit net. */
  mention(reference: Reference, role: Role): void {
    this.push(reference, this.scope.find(reference), role, 'opaque');
  }

  private add(reference: Reference, role: Role, maker: Maker): void {
    const { name } = reference;
    let entity = this.scope.find(reference);
    const mayBeNet = reference.package === undefined && name[0] !== '`' && name[0] !== '$' && name !== 'default';
    if (!entity && mayBeNet && maker !== 'dimension' && !hasMember(reference)) {
      entity = { kind: 'net', name, scope: this.moduleScope, declarations: [], uses: [], type: undefined };
      this.moduleScope.entities.set(name, entity);
    }
    this.push(reference, entity, role, maker);
  }

  private push(reference: Reference, entity: Entity | undefined, role: Role, maker: Maker): void {
    const { scope, owner, pin, guard } = this;
    const position = pin && !pin.connection ? pin.position : reference.start;
    const use: Use = { reference, entity, scope, role, maker, owner, pin, guard, position };
    this.uses.push(use);
    // The variables of a package outlive this module, and are not its nets.
    if (entity?.kind === 'net' && (entity.scope === this.moduleScope || entity.scope.opener))
      entity.uses = appended(entity.uses, use);
  }
}

export function nameAt(name: string, position: number): Reference {
  return { kind: 'reference', name, package: undefined, steps: [], start: position, end: position };
}

const isPort = (item: Item): item is Declaration => item.kind === 'declaration' && item.role === 'port';

/** What a port does to the net that is connected to it. */
export function roleOf(direction: Declaration['direction']): Role {
  return direction === 'input' ? 'load' : direction === 'output' ? 'driver' : 'bidirectional';
}

function systemRole(name: string, index: number): Role {
  if (seedTakers.test(name) && index === 0) return 'bidirectional';
  return systemWriters.some(([names, first, last]) => names.test(name) && first <= index && index <= last)
    ? 'driver'
    : 'load';
}
