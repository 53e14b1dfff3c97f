import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateExpression } from '../../src/script/perl/expression.js';
import { isTrue, toText } from '../../src/script/perl/values.js';
import { SourceError } from '../../src/source/diagnostics.js';
import { code, failureOf, granted, openScripts, somewhere } from '../support/scripts.js';
import { requireTool } from '../support/tools.js';

const evaluate = (text: string) => evaluateExpression(text, (name) => name, somewhere);

function ours(text: string) {
  try {
    const value = evaluate(text);
    return value === undefined ? undefined : `${Number(isTrue(value))} ${toText(value)}`;
  } catch (error) {
    if (error instanceof SourceError) return 'error';
    throw error;
  }
}

function perls(texts: string[]) {
  const program = code('no strict; my $v = eval $_; $_ = $@ ? "error" : ($v ? 1 : 0) . " $v"');
  return openScripts().scripts.perlRewrite(program, texts, new Map(), granted, somewhere);
}

test('ordinary expressions have the values that perl gives', (context) => {
  requireTool(context, 'perl');
  const texts = `
    1 + 2 * 3; 7 / 2; 1 / 3; 1e-7; 1e21; 0.1 + 0.2; -7 % 3; 7 % -3; -2 ** 2; 2 ** 3 ** 2; 2 ** -1; 2 ** 40; 3 ** 30
    0x1F + 0b11 + 017 + 1_000; 1 << 40; ~0; ~5 & 7; -1 >> 60; 1 << 64; 9223372036854775807 + 1; 1 | 2 ^ 7
    "0"; "0.0"; "00"; ''; 0.0; "12abc" + 1; "1e2" == 100; " 3" * 2; "a" . 1 + 2; "ab" x 2; "10" lt "9"; 2 <=> 10
    WORD; WORD + 1; WORD eq "WORD"; -WORD; !WORD; WORD > 0; 1 == 2; !0; not 1 || 1; not(1) || 2; 1 xor 1
    0 || "b"; 2 && 3; 0 && 1 / 0; 1 or 1 / 0; 1 ? 2 : 1 / 0; 0 ? 1 : 0 ? 2 : 3; 1 < 2 == 1; 1 / 0; 1 % 0`
    .trim()
    .split(/\s*[;\n]\s*/);
  expect(texts.map((text) => [text, ours(text)])).toEqual(perls(texts).map((value, index) => [texts[index], value]));
});

test('random expressions have the values that perl gives', (context) => {
  requireTool(context, 'perl');
  const operators = '+ - * / % . < >= == != <=> eq lt cmp && || and or xor & | ^ << >>'.split(' ');
  const { expression } = fc.letrec<{ expression: string }>((tie) => ({
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('0', '1', '2', '7', '2.5', '"3"', '"a"', '""', '0x10'),
      fc.tuple(tie('expression'), fc.constantFrom(...operators), tie('expression')).map((parts) => parts.join(' ')),
      fc.tuple(fc.constantFrom('', '-', '!'), tie('expression')).map(([prefix, inner]) => `${prefix}(${inner})`),
    ),
  }));
  const texts = fc.sample(expression, { seed: 1, numRuns: 3000 }).filter((text) => ours(text) !== undefined);
  const expected = perls(texts);
  expect(texts.length).toBeGreaterThan(2500);
  expect(texts.map((text, index) => [text, ours(text), expected[index]]).filter(([, a, b]) => a !== b)).toEqual([]);
});

test.for(['$x', 'f(1)', '"$x"', 'defined X', '"a" =~ /a/', '1 +', '1 < 2 < 3', '-e', 'time', '"a" | "b"', "8'hFF"])(
  '%s is left to perl',
  (text) => expect(evaluate(text)).toBeUndefined(),
);

test('a long chain is evaluated, and deep nesting is refused', () => {
  expect(evaluate(`0${' + 1'.repeat(50_000)}`)).toBe(50_000n);
  expect(failureOf(() => evaluate(`${'('.repeat(50_000)}1`)).code).toBe('limit');
});
