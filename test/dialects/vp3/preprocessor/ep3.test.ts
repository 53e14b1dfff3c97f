import { expect, test } from 'vitest';
import { requireTool } from '../../../support/tools.js';
import { failure, lines, noExec, run } from './harness.js';

const ep3 = { ...noExec, flavour: 'ep3' } as const;

test('directives leave no empty line', () => {
  expect(run('@define W 8\n@macro M(a) a+W\n@if 1\n@Vector M(1) a ;\n@endif\n', ep3).text).toBe('@Vector 1+8 a ;\n');
});

test('@replace works inside words', () => {
  expect(lines('@replace N 3\n@replace NN NNx\nbusN_a N aNN // N', ep3)).toEqual(['bus3_a 3 aNNx // N']);
});

test('@eval defines a value, and may count', () => {
  const { text, findings } = run('@eval N 2 ** 3 // eight\n@eval N N + 1\nN', ep3);
  expect([text, findings]).toEqual(['9', []]);
});

test('@enum numbers names', () => {
  expect(lines('@enum a, b,5,c,d\na b c d', ep3)).toEqual(['0 1 5 6']);
});

test('@elif takes a name or an expression', () => {
  expect(lines('@if 0\n@elif X\na\n@elif 1 < 2\nb\n@endif', ep3)).toEqual(['b']);
});

test('@include takes the include path and marks', () => {
  const tree = { f: 'here\n', 'i/f': 'a\n@mark C_BEGIN\nb\n@mark C_END\nc\n' };
  const options = { ...ep3, tree, includeDirectories: ['i'] };
  expect(lines('@include "f"\n@include <f> C\n@include <f>', options)).toEqual(['here', 'b', 'a', 'b', 'c']);
  expect(failure('@include <f> D', options).message).toContain('no `@mark D_BEGIN`');
  expect(failure('@include "g" C', { ...ep3, tree: { g: '\n@mark C_BEGIN\n' } }).place).toBe('g:2');
});

test('@comment drops comments, and @protect opens them to macros', () => {
  expect(lines('@comment off\na/* x */b// y\n@comment previous\n// z', ep3)).toEqual(['a b', '// z']);
  expect(lines('@define A 1\n@protect off\n// A\n@protect default\n// A', ep3)).toEqual(['// 1', '// A']);
});

test('@ep3 off suspends everything', () => {
  expect(lines('@define A 1\n@ep3 off\n@define A 2\nA\n@ep3 on\nA', ep3)).toEqual(['@define A 2', 'A', '1']);
});

test('@debug traces directives', () => {
  expect(lines('@debug on\n@define A 1\n@debug 0\n@define B 2', ep3)).toEqual([
    '// ep3: top.vp:2: @define A 1',
    '// ep3: top.vp:3: @debug 0',
  ]);
});

test('an unknown directive warns and is copied', () => {
  const { text, findings } = run('  @what now\n', ep3);
  expect(text).toBe('  @what now\n');
  expect(findings).toMatchObject([{ severity: 'warning', message: 'unknown directive @what' }]);
});

test('Perl generates with print and its shorthands', (context) => {
  requireTool(context, 'perl');
  const code = [
    '$n = vexpr 2; print "a\\n";',
    '  @> "b$n" @(x) $',
    '@> \\',
    '@>>',
    ' c$n',
    '@> d',
    '  @<<',
    'print "e"',
  ];
  const text = `@perl_begin\n${code.join('\n')}\n@perl_end\n`;
  expect(lines(text, { flavour: 'ep3' })).toEqual(['a', '"b2" @(x) $', '\\', ' c2', '@> d', 'e']);
  expect(failure(text.replace('print "e"', 'die'), { flavour: 'ep3' }).place).toBe('top.vp:9');
  expect(failure('@perl_begin\n@>>\n@perl_end', { flavour: 'ep3' }).message).toBe('@>> has no @<<');
});

test('a sub is a method that gets the whole line', (context) => {
  requireTool(context, 'perl');
  const text = '@perl_begin\nsub f { my ($self, $line) = @_; print ++$self->{n}, $line }\n@perl_end\n@f a\n @f b\n';
  expect(run(text, { flavour: 'ep3' }).text).toBe('1@f a\n2 @f b\n');
});
