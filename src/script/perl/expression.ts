import { SourceError } from '../../source/diagnostics.js';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import { Scanner } from '../scanner.js';
import { NeedsPerl } from './regexp.js';
import { ArithmeticError, binaryOperations, isTrue, perlNumber, type PerlValue, unaryOperations } from './values.js';

/** Infix operators, from the loosest to the tightest. `not` and `!` hold the places of the prefix ones. */
const levels = [
  'or xor',
  'and',
  'not',
  '?',
  '||',
  '&&',
  '| ^',
  '&',
  '== != <=> eq ne cmp',
  '< > <= >= lt gt le ge',
  '<< >>',
  '+ - .',
  '* / % x',
  '!',
  '**',
];
const precedences = new Map(levels.flatMap((level, index) => level.split(' ').map((name) => [name, index] as const)));
const precedenceOf = (operator: string): number => precedences.get(operator) ?? -1;
const comparisonLevels = [precedenceOf('=='), precedenceOf('<')];

/** Perl functions that need no parentheses, as in `time` or `abs -1`. We must not take them for barewords. */
const builtIns = new Set(
  'abs defined die exit int length rand sqrt time times undef __FILE__ __LINE__ __PACKAGE__'.split(' '),
);

const infixPattern = /\+\+|--|\*\*|<=>|<<|>>|[<>=!]=|&&|\|\||\.\.|[-+*/%.<>&|^?]|[a-z]+\b/y;
/** A minus before a single letter is left to Perl, since `-e` is a file test. */
const prefixPattern = /[!~]|\+(?!\+)|-(?!-|[A-Za-z]\b)|not\b(?!\s*\()/y;
const numberPattern =
  /(?:0x[\da-f_]+|0b[01_]+|0[0-7_]+|(?:(?:0|[1-9][\d_]*)(?:\.[\d_]*)?|\.\d+)(?:e[-+]?\d+)?)(?![\w.])/iy;
const stringPattern = /'[^'\\]*'|"[^"\\$@]*"/y;

function numberValue(written: string): PerlValue {
  const digits = written.replaceAll('_', '');
  if (/^0[xb]$/i.test(digits) || digits.length > 100) throw new NeedsPerl('an odd number');
  if (/^0[xb]/i.test(digits)) return perlNumber(BigInt(digits));
  return perlNumber(/[.e]/i.test(digits) ? Number(digits) : BigInt(digits.replace(/^0(?=\d)/, '0o')));
}

/** Evaluates as it parses, so that a long chain of operators needs no deep recursion. */
class Evaluator extends Scanner {
  private depth = 0;

  constructor(
    text: string,
    private readonly bareword: (name: string) => PerlValue | undefined,
    private readonly at: Location,
  ) {
    super(text);
  }

  evaluate(): PerlValue {
    if (this.eat(/$/y)) return '';
    const value = this.expression(0, true);
    this.expect(/$/y);
    return value;
  }

  /** White space may stand before any token. */
  protected override peek(sticky: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.text.charAt(this.offset))) this.offset++;
    return super.peek(sticky);
  }

  private expect(sticky: RegExp): string {
    const token = this.eat(sticky)?.[0];
    if (token === undefined) throw new NeedsPerl('other syntax');
    return token;
  }

  /** `isEvaluated` is false for an operand that a logical operator skips, such as `1 / 0` in `0 && 1 / 0`. */
  private expression(minimumPrecedence: number, isEvaluated: boolean): PerlValue {
    checkLimit('nesting', ++this.depth, this.at);
    let value = this.operand(isEvaluated);
    let previous = -1;
    for (;;) {
      const operator = this.peek(infixPattern)?.[0] ?? '';
      const level = precedenceOf(operator);
      if (level < minimumPrecedence) break;
      if (level === previous && comparisonLevels.includes(level)) throw new NeedsPerl('chained comparisons');
      previous = level;
      this.offset += operator.length;
      value = this.infix(operator, value, isEvaluated);
    }
    this.depth--;
    return value;
  }

  private infix(operator: string, left: PerlValue, isEvaluated: boolean): PerlValue {
    const level = precedenceOf(operator);
    if (operator === '?') {
      const whenTrue = this.expression(level, isEvaluated && isTrue(left));
      this.expect(/:/y);
      const whenFalse = this.expression(level, isEvaluated && !isTrue(left));
      return isTrue(left) ? whenTrue : whenFalse;
    }
    if (['&&', 'and', '||', 'or'].includes(operator)) {
      const shortCircuits = isTrue(left) === (operator === '||' || operator === 'or');
      const right = this.expression(level + 1, isEvaluated && !shortCircuits);
      return shortCircuits ? left : right;
    }
    const operation = binaryOperations.get(operator);
    if (!operation) throw new NeedsPerl(operator);
    const right = this.expression(operator === '**' ? level : level + 1, isEvaluated);
    return isEvaluated ? operation(left, right) : '';
  }

  private operand(isEvaluated: boolean): PerlValue {
    const prefix = this.eat(prefixPattern)?.[0] ?? '';
    const operation = unaryOperations.get(prefix);
    if (operation) {
      const value = this.expression(precedenceOf(prefix === 'not' ? prefix : '!'), isEvaluated);
      return isEvaluated ? operation(value) : '';
    }
    // With parentheses `not` binds like a function.
    const opening = this.eat(/(?:not\s*)?\(/y)?.[0];
    if (opening) {
      const value = this.expression(0, isEvaluated);
      this.expect(/\)/y);
      return opening === '(' ? value : !isTrue(value);
    }
    const number = this.eat(numberPattern)?.[0];
    if (number) return numberValue(number);
    const quoted = this.eat(stringPattern)?.[0];
    if (quoted) return quoted.slice(1, -1);
    const name = this.expect(/[A-Za-z_]\w*/y);
    const value = builtIns.has(name) ? undefined : this.bareword(name);
    if (value === undefined) throw new NeedsPerl(name);
    return value;
  }
}

/**
 * The value of a Perl expression of constants and operators, or undefined if it takes the real Perl. `bareword` gives
 * the value of a name, or undefined if that takes Perl.
 */
export function evaluateExpression(
  text: string,
  bareword: (name: string) => PerlValue | undefined,
  at: Location,
): PerlValue | undefined {
  try {
    return new Evaluator(text, bareword, at).evaluate();
  } catch (error) {
    if (error instanceof NeedsPerl) return undefined;
    throw error instanceof ArithmeticError ? new SourceError('script', at, error.message) : error;
  }
}
