import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simplifyRange } from '../../../src/dialects/verilog-mode/layout/simplify.js';

const levels = [['<', '>'], ['<<', '>>'], ['+', '-'], ['*', '/', '%'], ['**']];

/** The value of an expression by Verilog's precedence, on unbounded integers; undefined if it has none. */
function valueOf(text: string): bigint | undefined {
  const tokens = text.match(/[\w$]+|\*\*|<<|>>|\S/g) ?? [];
  const small = (count: bigint) => {
    if (count < 0n || count > 300n) throw new RangeError();
    return count;
  };
  const operations: Record<string, (a: bigint, b: bigint) => bigint> = {
    '<': (a, b) => BigInt(a < b),
    '>': (a, b) => BigInt(a > b),
    '<<': (a, b) => a << small(b),
    '>>': (a, b) => a >> small(b),
    '+': (a, b) => a + b,
    '-': (a, b) => a - b,
    '*': (a, b) => a * b,
    '/': (a, b) => a / b,
    '%': (a, b) => a % b,
    '**': (a, b) => a ** small(b),
  };
  const operand = (): bigint => {
    const token = tokens.shift() ?? '';
    if (token === '-') return -operand();
    if (token === '+') return operand();
    if (token === '~') return ~operand();
    if (token === '$clog2') {
      const value = operand();
      return value <= 1n ? 0n : BigInt((value - 1n).toString(2).length);
    }
    if (token !== '(') return token === 'W' ? 37n : BigInt(token);
    const value = expression(0);
    tokens.shift();
    return value;
  };
  const expression = (level: number): bigint => {
    if (level === levels.length) return operand();
    let value = expression(level + 1);
    while (levels[level].includes(tokens[0])) value = operations[tokens.shift() ?? ''](value, expression(level + 1));
    return value;
  };
  try {
    return expression(0);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

describe('simplifyRange', () => {
  it.each([
    ['[(16)-1:0]', '[15:0]'],
    ['[((N))-1:0]', '[N-1:0]'],
    ['[(CFG).bits:0]', '[CFG.bits:0]'],
    ['[N-2+5:M-4+1]', '[N+3:M-3]'],
    ['[N+1-3:0]', '[N-2:0]'],
    ['[N-2+2:N*8+2-2]', '[N-0:N*8+0]'],
    ['[N-3*3+2:0]', '[N-7:0]'],
    ['[2-3+9:0]', '[+8:0]'],
    ['[8 - 1:2 * 2]', '[7:4]'],
    ['[$clog2(9+8)-1:0]', '[4:0]'],
    ['[$clog2(536870912):$clog2(1)]', '[29:0]'],
    ['[1<<3:16>>>2]', '[8:4]'],
    ['[3*3+5/2+2*2:0]', '[9+5/2+2*2:0]'],
    ['[N/2*4*3:0]', '[N/2*12:0]'],
    ['[N/2*1:N*4/2]', '[N/2:N*2]'],
    ['[N+-2+1:0]', '[N+-1:0]'],
    ['[2*3 * 4+5/2:0]', '[24+5/2:0]'],
  ])('folds %s to %s', (text, folded) => {
    expect(simplifyRange(text)).toBe(folded);
  });

  it.each([
    '[ 8-1:0]',
    '[N*2/16-1:0]',
    '[2**4-1:0]',
    '[9%4+1:0]',
    "[8'd7+1:0]",
    '[5-(-2):0]',
    '[(N+M):0]',
    '[(N)?3:0]',
    '[(`N)-1:0]',
    '[f(3)+1:0]',
    '[4/0:0]',
  ])('leaves %s, as Emacs does', (text) => {
    expect(simplifyRange(text)).toBe(text);
  });

  it.each(['[N/2*8:0]', '[N/8/2:0]', '[N**2*4:0]', '[2*3**N:0]', '[N*-2+1:0]', '[N- -2+1:0]', '[1e-3+1:0]'])(
    'leaves %s, whose value a fold would change',
    (text) => {
      expect(simplifyRange(text)).toBe(text);
    },
  );

  it('folds a very long sum', () => {
    expect(simplifyRange(`[${'(1)+'.repeat(100_000)}0:0]`)).toBe('[100000:0]');
  });

  it('never changes a value', () => {
    const operator = fc.constantFrom(...levels.flat(), '+', '-', '*', '/', ' - ', '* ', ' *');
    const { expression } = fc.letrec<{ expression: string; operand: string }>((tie) => ({
      operand: fc
        .tuple(
          fc.constantFrom('', '', '', '', '-', '+', '~', '--'),
          fc.oneof(
            { maxDepth: 2 },
            { weight: 6, arbitrary: fc.constantFrom('0', '1', '2', '3', '4', '8', 'W') },
            fc.tuple(fc.constantFrom('', '', '$clog2'), tie('expression')).map(([name, inner]) => `${name}(${inner})`),
          ),
        )
        .map((parts) => parts.join('')),
      expression: fc
        .tuple(tie('operand'), fc.array(fc.tuple(operator, tie('operand')), { maxLength: 4 }))
        .map((parts) => parts.flat(2).join('')),
    }));
    fc.assert(
      fc.property(expression, (text) => {
        const value = valueOf(text);
        fc.pre(value !== undefined);
        expect(valueOf(simplifyRange(`[${text}]`).slice(1, -1))).toBe(value);
      }),
      { seed: 1, numRuns: 20_000 },
    );
  });
});
