/** The least and the greatest value that an index takes in the generate loops round it, as expressions. */
import { assignedExpression } from '../design/evaluation/functions.js';
import { loopVariable } from '../design/evaluation/generate.js';
import type { Scope } from '../design/evaluation/scope.js';
import type { Expression, Loop } from '../syntax/tree.js';
import { constantValue, isAtLeast, simplify } from './symbolic/algebra.js';
import type { Carrier } from './symbolic/carrier.js';
import {
  apply,
  call,
  choice,
  integer,
  mapParts,
  mentions,
  parenthesized,
  reference,
  substitute,
} from './symbolic/expressions.js';
import { isWithin } from './symbolic/place.js';

export type End = 'least' | 'most';
type Ends = Readonly<Record<End, Expression>>;

/** Such as `i < N`. */
interface Test {
  readonly operator: string;
  readonly limit: Expression;
}

const mirrored: Record<string, string | undefined> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
  '==': '==',
  '!=': '!=',
};
const negated: Record<string, string | undefined> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '==': '!=',
  '!=': '==',
};

/** A condition as a comparison of the genvar alone: `N > i+1` gives `i < N-1`, and `2*i < N` gives `i <= (N-1)/2`. */
function testOf(condition: Expression, name: string): Test | undefined {
  if (condition.kind === 'parenthesized') return testOf(condition.inner, name);
  const [link, ...others] = condition.kind === 'binary' ? condition.rest : [];
  if (condition.kind !== 'binary' || !link || others.length > 0 || !mirrored[link.operator]) return undefined;
  const isMirrored = !mentions(condition.first, name);
  const [own, limit] = isMirrored ? [link.operand, condition.first] : [condition.first, link.operand];
  const operator = isMirrored ? (mirrored[link.operator] ?? '') : link.operator;
  const offset = simplify(substitute(own, name, integer(0)));
  const factor = simplify(apply(substitute(own, name, integer(1)), '-', offset));
  const isLinear = constantValue(apply(own, '-', apply(apply(factor, '*', reference(name)), '+', offset))) === 0;
  if (!isLinear || mentions(limit, name)) return undefined;
  const rest = constantValue(offset) === 0 ? limit : apply(limit, '-', offset);
  if (constantValue(factor) === 1) return { operator, limit: rest };
  if (operator[0] !== '<' || !isAtLeast(factor, integer(1))) return undefined;
  return { operator: '<=', limit: simplify(apply(operator === '<' ? apply(rest, '-', 1) : rest, '/', factor)) };
}

/** The test of a loop, which may have several upper limits, as `i < N && i < 8` has. */
function loopTestOf(condition: Expression, name: string): Test | undefined {
  if (condition.kind !== 'binary' || condition.rest[0]?.operator !== '&&') return testOf(condition, name);
  const limits = [condition.first, ...condition.rest.map(({ operand }) => operand)].map((part) => {
    const { operator, limit } = testOf(part, name) ?? {};
    return limit && (operator === '<' ? limit : operator === '<=' ? apply(limit, '+', 1) : undefined);
  });
  if (!limits.every((limit) => limit !== undefined)) return undefined;
  return { operator: '<', limit: limits.reduce((a, b) => choice(apply(a, '<', b), a, b)) };
}

/** An index that wraps round, as `(i+1) % N` does, may take every value below its divisor. */
function withoutRemainders(index: Expression, name: string, end: End): Expression {
  const last = index.kind === 'binary' ? index.rest.at(-1) : undefined;
  if (last?.operator === '%' && mentions(index, name) && !mentions(last.operand, name))
    return end === 'least' ? integer(0) : parenthesized(apply(last.operand, '-', 1));
  const grows = index.kind === 'binary' && index.rest.every(({ operator }) => operator === '+' || operator === '*');
  if (index.kind === 'binary' && !grows && index.rest.every(({ operator }) => /^[-+]$/.test(operator)))
    return { ...index, first: withoutRemainders(index.first, name, end) };
  return grows || index.kind === 'parenthesized'
    ? mapParts(index, (part) => withoutRemainders(part, name, end))
    : index;
}

/** The ends of a loop that adds a step, or that doubles or halves. */
function endsOf(loop: Loop, carry: (expression: Expression) => Expression | undefined): Ends | undefined {
  const { name = '', initial } = loopVariable(loop) ?? {};
  const [step] = loop.steps;
  const [first, condition, next] = [
    initial,
    loop.condition,
    step?.kind === 'assignment' ? assignedExpression(step) : undefined,
  ].map((part) => part && carry(part));
  const test = condition && loopTestOf(condition, name);
  if (!first || !test || !next) return undefined;
  const stride = simplify(apply(next, '-', reference(name)));
  if (mentions(stride, name))
    return endsOfScaling(
      first,
      test,
      [1, 8].map((value) => substitute(next, name, integer(value))),
    );
  const rises = test.operator[0] === '<' || (test.operator === '!=' && isAtLeast(stride, integer(1)));
  const [towards, back] = rises ? ['+', '-'] : ['-', '+'];
  const size = rises ? stride : simplify(apply(integer(0), '-', stride));
  if (!isAtLeast(size, integer(1)) || test.operator === '==') return undefined;
  const furthest = /^[<>]=$/.test(test.operator) ? test.limit : apply(test.limit, back, 1);
  const distance = rises ? apply(furthest, '-', first) : apply(first, '-', furthest);
  const last =
    constantValue(size) === 1
      ? furthest
      : simplify(apply(first, towards, apply(apply(distance, '/', size), '*', size)));
  return rises ? { least: first, most: last } : { least: last, most: first };
}

/**
 * The ends of a loop that doubles or halves. `next` is what its step makes of 1 and of 8, which tells the two apart.
 */
function endsOfScaling(first: Expression, { operator, limit }: Test, next: readonly Expression[]): Ends | undefined {
  const [afterOne, afterEight] = next.map(constantValue);
  const isInclusive = operator.endsWith('=');
  if (afterOne === 0 && afterEight === 4 && operator[0] === '>' && constantValue(limit) === Number(isInclusive))
    return { least: integer(1), most: first };
  if (afterOne !== 2 || afterEight !== 16 || operator[0] !== '<') return undefined;
  const rounds = call('$clog2', apply(apply(isInclusive ? limit : apply(limit, '-', 1), '/', first), '+', 1));
  return { least: first, most: simplify(apply(first, '*', apply(integer(2), '**', apply(rounds, '-', 1)))) };
}

/** The ends within a branch such as `if (i > 0)`, which keeps the first stage of a chain apart. */
function narrowed(ends: Ends, { operator, limit }: Test): Ends {
  const isAt = (end: End): boolean => constantValue(apply(ends[end], '-', limit)) === 0;
  if (operator === '==') return { least: limit, most: limit };
  const side = operator === '!=' ? (isAt('least') ? '>' : isAt('most') ? '<' : '') : operator;
  const edge = side.length === 1 ? simplify(apply(limit, side === '>' ? '+' : '-', 1)) : limit;
  if (side[0] === '>' && isAtLeast(edge, ends.least)) return { ...ends, least: edge };
  return side[0] === '<' && isAtLeast(ends.most, edge) ? { ...ends, most: edge } : ends;
}

/** 1 if an expression grows with a name, -1 if it shrinks, 0 if it lacks the name; undefined if it may do both. */
function trendOf(expression: Expression, name: string): number | undefined {
  if (!mentions(expression, name)) return 0;
  switch (expression.kind) {
    case 'reference':
      return expression.steps.length === 0 ? 1 : undefined;
    case 'parenthesized':
      return trendOf(expression.inner, name);
    case 'unary':
      return expression.operator === '-' ? opposite(trendOf(expression.operand, name)) : undefined;
    case 'call': {
      const argument = expression.callee.name === '$clog2' ? expression.arguments[0]?.expression : undefined;
      return argument && trendOf(argument, name);
    }
    case 'binary':
      // The operands of a product are indexes and sizes, so none is negative.
      return expression.rest.reduce(
        (left: number | undefined, { operator, operand }) => {
          const own = trendOf(operand, name);
          const right = /^(?:[+*]|\*\*|<<)$/.test(operator)
            ? own
            : /^(?:[-/]|>>)$/.test(operator)
              ? opposite(own)
              : undefined;
          if (left === 0 && own === 0) return 0;
          return left === undefined || right === undefined || left * right < 0 ? undefined : left || right;
        },
        trendOf(expression.first, name),
      );
    default:
      return undefined;
  }
}

const opposite = (trend: number | undefined): number | undefined => trend && -trend;

/** The genvars of the loops that lie round a scope and not round the carrier's place. */
export function genvarsBetween(scope: Scope | undefined, carrier: Carrier): string[] {
  if (!scope?.opener || isWithin(carrier.place.scope, scope)) return [];
  const own = scope.opener.kind === 'generate-loop' ? loopVariable(scope.opener.loop)?.name : undefined;
  return [...(own === undefined ? [] : [own]), ...genvarsBetween(scope.parent, carrier)];
}

/** One end of an index that has been carried from `from`. Undefined if a loop or the index is too irregular. */
export function endOf(index: Expression, end: End, from: Scope, carrier: Carrier): Expression | undefined {
  const conditions: { condition: Expression; holds: boolean }[] = [];
  let result = index;
  for (
    let scope: Scope | undefined = from;
    scope?.opener && !isWithin(carrier.place.scope, scope);
    scope = scope.parent
  ) {
    const { opener } = scope;
    const inScope = scope;
    const carry = (expression: Expression): Expression | undefined => {
      const carried = carrier.term({ expression, text: '' }, inScope);
      return carried.isStuck ? undefined : carried.expression;
    };
    if (opener.kind === 'generate-branch' && opener.choice.kind === 'if') {
      opener.choice.arms.slice(0, opener.index + 1).forEach((arm, at) => {
        const condition = carry(arm.condition);
        if (condition) conditions.push({ condition, holds: at === opener.index });
      });
    }
    const name = opener.kind === 'generate-loop' ? loopVariable(opener.loop)?.name : undefined;
    if (opener.kind !== 'generate-loop' || name === undefined || !mentions(result, name)) continue;
    result = withoutRemainders(result, name, end);
    const trend = trendOf(result, name) ?? trendOf(simplify(result), name);
    let ends = endsOf(opener.loop, carry);
    if (trend === undefined || !ends) return undefined;
    for (const { condition, holds } of conditions) {
      const test = testOf(condition, name);
      if (test) ends = narrowed(ends, holds ? test : { ...test, operator: negated[test.operator] ?? '' });
    }
    result = substitute(result, name, trend < 0 === (end === 'most') ? ends.least : ends.most);
  }
  return result;
}
