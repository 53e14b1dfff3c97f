/** Simplifies and compares bounds that have parameters in them, by treating them as polynomials. */
import { arithmetic, bitLength, compare, readNumber } from '../../design/evaluation/values.js';
import { printExpression } from '../../syntax/print.js';
import type { Binary, Expression } from '../../syntax/tree.js';
import { chain, integer, mapParts, parenthesized } from './expressions.js';

/** Such as `8*N*W`. A factor is a name, or anything else that is no sum or product, such as `$clog2(N)` or `W/8`. */
interface Term {
  readonly count: bigint;
  readonly factors: readonly Expression[];
}

/** Its terms, by the text of their factors. The constant one has the empty text. */
type Polynomial = ReadonlyMap<string, Term>;

/** A product with more terms than this stays as it is written. */
const mostTerms = 64;

const keyOf = (factors: readonly Expression[]): string => factors.map(printExpression).sort().join('*');

function sum(terms: Iterable<Term>): Polynomial {
  const result = new Map<string, Term>();
  for (const { count, factors } of terms) {
    const key = keyOf(factors);
    result.set(key, { count: count + (result.get(key)?.count ?? 0n), factors: result.get(key)?.factors ?? factors });
  }
  return new Map([...result].filter(([, { count }]) => count !== 0n));
}

const constant = (count: bigint): Polynomial => sum([{ count, factors: [] }]);
const single = (factor: Expression): Polynomial => sum([{ count: 1n, factors: [factor] }]);
const add = (a: Polynomial, b: Polynomial): Polynomial => sum([...a.values(), ...b.values()]);

function multiply(a: Polynomial, b: Polynomial): Polynomial {
  const times = (x: Term, y: Term): Term => ({ count: x.count * y.count, factors: [...x.factors, ...y.factors] });
  return sum([...a.values()].flatMap((x) => Array.from(b.values(), (y) => times(x, y))));
}

const negate = (a: Polynomial): Polynomial => multiply(a, constant(-1n));
const valueOf = (a: Polynomial): bigint | undefined =>
  a.size === 0 ? 0n : a.size === 1 ? a.get('')?.count : undefined;

function polynomialOf(expression: Expression): Polynomial {
  switch (expression.kind) {
    case 'number': {
      const literal = readNumber(expression.text);
      return literal?.number === undefined || literal.fills ? single(expression) : constant(literal.number);
    }
    case 'parenthesized':
      return polynomialOf(expression.inner);
    case 'unary':
      if (expression.operator === '-') return negate(polynomialOf(expression.operand));
      return single(expression);
    case 'binary':
      return expression.rest.reduce(join, polynomialOf(expression.first));
    case 'conditional': {
      const [arm, ...arms] = expression.arms;
      const truth = arm && valueOf(polynomialOf(arm.condition));
      if (!arm || truth === undefined) return single(mapParts(expression, simplifyBound));
      return polynomialOf(truth ? arm.value : arms.length > 0 ? { ...expression, arms } : expression.otherwise);
    }
    case 'call': {
      const argument = expression.callee.name === '$clog2' ? expression.arguments[0]?.expression : undefined;
      const value = argument && valueOf(polynomialOf(argument));
      return value === undefined ? single(mapParts(expression, simplify)) : constant(BigInt(bitLength(value - 1n)));
    }
    default:
      // The widths of its parts may matter, as in a concatenation.
      return single(expression);
  }
}

const comparisons = new Set(['<', '<=', '>', '>=', '==', '!=']);
const foldedOperators = new Set(['/', '%', '**', '<<', '>>']);

function join(left: Polynomial, { operator, operand }: Binary['rest'][number]): Polynomial {
  const right = polynomialOf(operand);
  if (operator === '+') return add(left, right);
  if (operator === '-') return add(left, negate(right));
  if (operator === '*' && left.size * right.size <= mostTerms) return multiply(left, right);
  const [a, b] = [valueOf(left), valueOf(right)];
  if (a !== undefined && b !== undefined && a >= 0n && b >= 0n) {
    if (comparisons.has(operator)) return constant(BigInt(compare(operator, a, b)));
    const value = foldedOperators.has(operator) ? arithmetic(operator, a, b, 32) : undefined;
    if (value !== undefined) return constant(value);
  }
  if (operator === '/' && b && [...left.values()].every(({ count }) => count % b === 0n))
    return sum(Array.from(left.values(), ({ count, factors }) => ({ count: count / b, factors })));
  return single(chain(enclosed(expressionOf(left)), [operator, enclosed(expressionOf(right))]));
}

const isCompound = ({ kind }: Expression): boolean => kind === 'binary' || kind === 'conditional' || kind === 'unary';
const enclosed = (expression: Expression): Expression =>
  isCompound(expression) ? parenthesized(expression) : expression;

/** `simplify` for a place beside a `:`, where a conditional needs parentheses. */
export function simplifyBound(part: Expression): Expression {
  const simple = simplify(part);
  return simple.kind === 'conditional' ? parenthesized(simple) : simple;
}

/** A term without its sign. */
function termExpression({ count, factors }: Term, isAlone: boolean): Expression {
  const size = count < 0n ? -count : count;
  const parts = size === 1n && factors.length > 0 ? factors : [integer(size), ...factors];
  const [first = integer(1), ...others] = parts;
  const bindsTightly = first.kind === 'binary' && /^[/%*]/.test(first.rest[0]?.operator ?? '');
  if (others.length === 0 && (isAlone || bindsTightly)) return first;
  return chain(enclosed(first), ...others.map((factor) => ['*', enclosed(factor)] as const));
}

function expressionOf(polynomial: Polynomial): Expression {
  const rank = ({ count, factors }: Term): number => (count < 0n ? 2 : 0) + (factors.length > 0 ? 0 : 1);
  const [first, ...others] = [...polynomial.values()].sort((a, b) => rank(a) - rank(b));
  if (!first || valueOf(polynomial) !== undefined) return integer(first?.count ?? 0);
  const links = (terms: readonly Term[]): (readonly [string, Expression])[] =>
    terms.map((term) => [term.count < 0n ? '-' : '+', termExpression(term, false)]);
  if (first.count < 0n) return chain(integer(0), ...links([first, ...others]));
  return chain(termExpression(first, others.length === 0), ...links(others));
}

/** The same value with its constants folded: `(8*(N-1))+8-1` gives `8*N-1`. */
export function simplify(expression: Expression): Expression {
  return expressionOf(polynomialOf(expression));
}

/** The value of an expression whose names cancel out, if it has any. */
export function constantValue(expression: Expression): number | undefined {
  const value = valueOf(polynomialOf(expression));
  return value === undefined ? undefined : Number(value);
}

/** Whether `a >= b` for all values of their names from 1 up, which is what widths and counts take. */
export function isAtLeast(a: Expression, b: Expression): boolean {
  const difference = add(polynomialOf(a), negate(polynomialOf(b)));
  // With each factor written as one more than something that is not negative, no term may be negative.
  const shifted = Array.from(difference.values(), ({ count, factors }) =>
    factors.length > Math.log2(mostTerms)
      ? constant(-1n)
      : factors.reduce((product, factor) => multiply(product, add(single(factor), constant(1n))), constant(count)),
  );
  return [...shifted.reduce(add, constant(0n)).values()].every(({ count }) => count > 0n);
}
