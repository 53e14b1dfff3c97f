import { limits } from '../../source/limits.js';
import type {
  Assignment,
  Call,
  Case,
  Conditional,
  Declaration,
  Expression,
  If,
  Item,
  Loop,
} from '../../syntax/tree.js';
import { compareExpressions } from './comparisons.js';
import { evaluateAs, evaluateInteger, evaluateTruth } from './constants.js';
import { partOf } from './parts.js';
import type { Net, Scope } from './scope.js';
import { typeOfNet } from './types.js';
import { fit, type Value } from './values.js';

/** The variables of the constant functions that are running. */
const locals = new WeakMap<Net, Value>();

export const localValue = (net: Net): Value | undefined => net.scope.opener && locals.get(net);

/** How a statement ended. `unknown` gives the whole call no value. */
type Outcome = 'next' | 'break' | 'continue' | 'return' | 'unknown';

/** The steps left to the outermost call, so that one that never ends has no value. */
let budget = 0;
let activeCalls = 0;

/** Runs a constant function. */
export function callFunction({ callee, arguments: given }: Call, caller: Scope): Value | undefined {
  let entity = caller.find(callee);
  // Inside a function, its name is the variable for its result.
  if (entity?.kind === 'net') entity = entity.scope.parent?.find(callee);
  if (entity?.kind !== 'subroutine') return undefined;
  const { name, returns: type, body, start, end } = entity.node;
  const result: Declaration = {
    ...{ kind: 'declaration', role: 'signal', name, type, unpacked: [], prefixStart: start, start, end },
    ...{ direction: undefined, netType: undefined, value: undefined, valueText: undefined },
  };
  const scope = entity.scope.inner([result, ...body], { kind: 'subroutine' });
  const ports = body.filter((item) => item.kind === 'declaration' && item.role === 'port') as Declaration[];
  for (const [index, port] of ports.entries()) {
    const actual = (given.find((argument) => argument.name === port.name) ?? given[index])?.expression;
    const expression = actual ?? port.value;
    if (!expression || !store(port.name, scope, expression, actual ? caller : scope)) return undefined;
  }
  if (activeCalls++ === 0) budget = limits.repeatCount.most;
  try {
    const net = scope.entities.get(name);
    return runAll(body, scope, name) === 'unknown' || net?.kind !== 'net' ? undefined : locals.get(net);
  } finally {
    activeCalls--;
  }
}

function store(name: string, scope: Scope, expression: Expression, from: Scope): boolean {
  const net = scope.find({ name, package: undefined });
  const type = net?.kind === 'net' ? typeOfNet(net) : undefined;
  const value = type && evaluateAs(expression, from, type);
  if (net?.kind === 'net' && value) locals.set(net, value);
  return value !== undefined;
}

/** What an assignment stores: `a + 1` for `a++`, and `a * b` for `a *= b`. */
export function assignedExpression({ operator, target, value, start, end }: Assignment): Expression {
  if (value && operator === '=') return value;
  const operand: Expression = value ?? { kind: 'number', text: '1', start, end };
  return { kind: 'binary', first: target, rest: [{ operator: operator.slice(0, -1), operand }], start, end };
}

function assign(expression: Expression, scope: Scope): Outcome {
  if (expression.kind !== 'assignment')
    return expression.kind === 'call' && expression.callee.name[0] === '$' ? 'next' : 'unknown';
  const { target } = expression;
  const net = target.kind === 'reference' ? scope.find(target) : undefined;
  const type = net?.kind === 'net' && net.scope.opener ? typeOfNet(net) : undefined;
  if (target.kind !== 'reference' || net?.kind !== 'net' || !type) return 'unknown';
  const part = partOf(type, target.steps, scope);
  const value =
    part.isExact && part.low >= 0 ? evaluateAs(assignedExpression(expression), scope, part.type) : undefined;
  if (!value) return 'unknown';
  const mask = BigInt.asUintN(part.width, -1n) << BigInt(part.low);
  locals.set(net, fit(((locals.get(net)?.number ?? 0n) & ~mask) | ((value.number << BigInt(part.low)) & mask), type));
  return 'next';
}

function runAll(items: readonly Item[], scope: Scope, result: string): Outcome {
  for (const item of items) {
    const outcome = budget-- > 0 ? run(item, scope, result) : 'unknown';
    if (outcome !== 'next') return outcome;
  }
  return 'next';
}

function run(item: Item, scope: Scope, result: string): Outcome {
  switch (item.kind) {
    case 'declaration':
      return item.role !== 'signal' || !item.value || store(item.name, scope, item.value, scope) ? 'next' : 'unknown';
    case 'expression':
      return assign(item.expression, scope);
    case 'block':
      return runAll(item.body, scope.inner(item.body, { kind: 'block' }), result);
    case 'if':
    case 'case': {
      const index = chosenBranch(item, scope);
      return index === undefined ? 'unknown' : runAll(branchOf(item, index), scope, result);
    }
    case 'loop':
      return runLoop(item, scope.inner(item.setup, { kind: 'block' }), result);
    case 'jump':
      if (item.keyword === 'break' || item.keyword === 'continue') return item.keyword;
      return item.keyword === 'return' && item.value && store(result, scope, item.value, scope) ? 'return' : 'unknown';
    default:
      return 'unknown';
  }
}

function runLoop({ keyword, setup, condition, steps, body }: Loop, scope: Scope, result: string): Outcome {
  if (keyword === 'foreach' || runAll(setup, scope, result) !== 'next') return 'unknown';
  const count = keyword === 'repeat' && condition ? evaluateInteger(condition, scope) : undefined;
  for (let round = 0; budget-- > 0; round++) {
    const isFree = !condition || (keyword === 'do' && round === 0);
    const goesOn =
      keyword === 'repeat' ? (count === undefined ? count : round < count) : isFree || evaluateTruth(condition, scope);
    if (!goesOn) return goesOn === false ? 'next' : 'unknown';
    const outcome = runAll(body, scope, result);
    if (outcome === 'break') return 'next';
    if (outcome === 'return' || outcome === 'unknown') return outcome;
    if (steps.some((step) => assign(step, scope) !== 'next')) return 'unknown';
  }
  return 'unknown';
}

/** The body of an arm; for an `if`, that of the final `else` comes after the last. */
export function branchOf(choice: If | Case, index: number): readonly Item[] {
  if (index >= 0 && index < choice.arms.length) return (choice.arms[index] as Case['arms'][number]).body;
  return choice.kind === 'if' ? choice.otherwise : [];
}

/** The index for `branchOf` that constants select: -1 for none, and undefined if that cannot be known. */
export function chosenBranch(choice: If | Case | Conditional, scope: Scope): number | undefined {
  if (choice.kind !== 'case') {
    for (let index = 0; index < choice.arms.length; index++) {
      const holds = evaluateTruth((choice.arms[index] as If['arms'][number]).condition, scope);
      if (holds !== false) return holds && index;
    }
    return choice.arms.length;
  }
  for (const [index, { labels }] of choice.arms.entries()) {
    for (const label of labels) {
      const matches = choice.subject && compareExpressions('==', choice.subject, label, scope);
      if (matches !== false) return matches && index;
    }
  }
  return choice.arms.findIndex(({ labels }) => labels.length === 0);
}
