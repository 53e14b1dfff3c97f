import { appended, none } from '../../source/search.js';
import type {
  Assignment,
  Binary,
  Call,
  Conditional,
  Declaration,
  Expression,
  Item,
  Member,
  Reference,
  Select,
} from '../../syntax/tree.js';
import { hasMember, partsOf } from '../../syntax/walk.js';
import type { Entity, Net, Scope } from '../evaluation/scope.js';
import type { Maker, Pin, Role, Transfer, Use } from './connectivity.js';
import type { Guard } from './guards.js';

/** System tasks and functions that write arguments, and the index of the first and last of those. */
const systemWriters = [
  { names: /^\$(?:readmem[bh]|(?:value|test)\$plusargs)$/, first: 1, last: 1 },
  { names: /^\$(?:f|s)scanf$/, first: 2, last: Infinity },
  { names: /^\$(?:fread|fgets|sformat|swrite[bho]?|cast)$/, first: 0, last: 0 },
  { names: /^\$ferror$/, first: 1, last: 1 },
];
const seedTakers = /^\$(?:u?random|dist_\w+)$/;

/** Turns expressions into the drivers and loads of nets. */
export class UseRecorder {
  readonly uses: Use[] = [];
  readonly unusualUses: Use[] = [];
  readonly transfers: Transfer[] = [];
  /** Where the uses that are recorded next stand. */
  scope: Scope;
  owner: Item | undefined;
  guard: Guard | undefined;
  private pin: Pin | undefined;

  constructor(
    private readonly moduleScope: Scope,
    private readonly omitsConstants: boolean,
  ) {
    this.scope = moduleScope;
  }

  /** Records the names that an expression stands for in `role`; indexes and operands are loads in any role. */
  record(expression: Expression, role: Role, maker: Maker): void {
    switch (expression.kind) {
      case 'number':
      case 'string':
        return;
      case 'reference':
        return this.reference(expression, role, maker);
      case 'parenthesized':
        return this.record(expression.inner, role, maker);
      case 'concatenation':
      case 'pattern':
      case 'stream':
        if (expression.count) this.record(expression.count, 'load', maker);
        return this.recordAll(expression.items, role, maker);
      case 'cast':
        if (expression.target.kind !== 'reference' || this.scope.find(expression.target))
          this.record(expression.target, 'load', maker);
        return this.record(expression.operand, role, maker);
      case 'binary': {
        const inner = role === 'unknown' ? role : 'load';
        this.record(expression.first, inner, maker);
        const { rest } = expression;
        for (let index = 0; index < rest.length; index++)
          this.record((rest[index] as Binary['rest'][number]).operand, inner, maker);
        return;
      }
      case 'unary':
        return this.record(expression.operand, role === 'unknown' ? role : 'load', maker);
      case 'conditional':
        return this.conditional(expression, role === 'unknown' ? role : 'load', maker);
      case 'call':
        return this.call(expression, maker);
      case 'assignment':
        return this.assignment(expression, expression.operator === '<=' ? 'nonblocking' : 'blocking');
      default:
        this.recordAll(partsOf(expression), role === 'unknown' ? role : 'load', maker);
    }
  }

  recordAll(expressions: readonly Expression[], role: Role, maker: Maker): void {
    for (let index = 0; index < expressions.length; index++) this.record(expressions[index] as Expression, role, maker);
  }

  private conditional(choice: Conditional, role: Role, maker: Maker): void {
    const { guard: outer, scope } = this;
    for (let index = 0; index <= choice.arms.length; index++) {
      const arm = index < choice.arms.length ? choice.arms[index] : undefined;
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

  private reference(reference: Reference, role: Role, maker: Maker): void {
    const entity = this.scope.find(reference) ?? this.implicitNet(reference, maker);
    const isOmitted = entity?.kind === 'constant' && this.omitsConstants && !hasMember(reference);
    if (!isOmitted) this.push(reference, entity, role, maker);
    const { steps } = reference;
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index] as Select | Member;
      if (step.kind === 'select' && step.left) this.record(step.left, 'load', maker);
      if (step.kind === 'select' && step.right) this.record(step.right, 'load', maker);
    }
  }

  /** Declares a name that nothing else does, if it can be a net. */
  private implicitNet(reference: Reference, maker: Maker): Net | undefined {
    const { name } = reference;
    const mayBeNet = reference.package === undefined && name[0] !== '`' && name[0] !== '$' && name !== 'default';
    if (!mayBeNet || maker === 'dimension' || hasMember(reference)) return undefined;
    const net: Net = { kind: 'net', name, scope: this.moduleScope, declarations: [], uses: [], type: undefined };
    this.moduleScope.entities.set(name, net);
    return net;
  }

  private push(reference: Reference, entity: Entity | undefined, role: Role, maker: Maker): void {
    const { scope, owner, pin, guard } = this;
    const position = pin && !pin.connection ? pin.position : reference.start;
    const use: Use = { reference, entity, scope, role, maker, owner, pin, guard, position, part: undefined };
    this.uses.push(use);
    const net = entity?.kind === 'net' ? entity : undefined;
    const isDeclared = net ? net.declarations.length > 0 : entity?.kind === 'constant';
    if (!isDeclared || hasMember(reference)) this.unusualUses.push(use);
    // The variables of a package outlive this module, and are not its nets.
    if (net && (net.scope === this.moduleScope || net.scope.opener)) net.uses = appended(net.uses, use);
  }
}

export function nameAt(name: string, position: number): Reference {
  return { kind: 'reference', name, package: undefined, steps: none, start: position, end: position };
}

const isPort = (item: Item): item is Declaration => item.kind === 'declaration' && item.role === 'port';

/** What a port does to the net that is connected to it. */
export function roleOf(direction: Declaration['direction']): Role {
  return direction === 'input' ? 'load' : direction === 'output' ? 'driver' : 'bidirectional';
}

function systemRole(name: string, index: number): Role {
  if (index === 0 && seedTakers.test(name)) return 'bidirectional';
  return systemWriters.some(({ names, first, last }) => first <= index && index <= last && names.test(name))
    ? 'driver'
    : 'load';
}
