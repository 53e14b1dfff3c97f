import { beforeEach, describe, expect, test } from 'vitest';
import { requireTool } from '../../../support/tools.js';
import { failure, lines, noExec, run } from './harness.js';

const ep3 = { ...noExec, flavour: 'ep3' } as const;

test('directives leave no empty line', () => {
  expect(run('@define W 8\n@macro M(a) a+W\n@if 1\n@Vector M(1) a ;\n@endif\n', ep3).text).toBe('@Vector 1+8 a ;\n');
});

test('@replace works inside words', () => {
  expect(lines('@replace NN NNx\n@replace N 3\nbusN_a N aNN // N', ep3)).toEqual(['bus3_a 3 aNNx // N']);
});

test('@eval defines a value, and may count', () => {
  const { text, findings } = run('@eval N 2 ** 3 // eight\n@eval N N + 1\nN', ep3);
  expect([text, findings]).toEqual(['9', []]);
});

test('@enum numbers names', () => {
  expect(lines('@enum a, b,5,c,d\na b c d', ep3)).toEqual(['0 1 5 6']);
});

test('@elif evaluates a name after @if, and asks whether it is defined after @ifdef', () => {
  const chain = (opening: string) => lines(`@define Z 0\n${opening}\n@elif Z\na\n@elsif 1 < 2\nb\n@endif`, ep3);
  expect([chain('@if 0'), chain('@ifdef X'), chain('@ifndef Z')]).toEqual([['b'], ['a'], ['a']]);
});

test('a definition takes the macros as they are at its line', () => {
  const definitions = '@define N 1\n@macro INC(a) a+N\n@define D INC(N) LATE\n@replace R N\n@macro M(N) INC(N)\n';
  const later = '@define N N+1\n@macro INC(a) 0\n@define LATE 9\n';
  expect(lines(`${definitions}${later}D xRx M(7) N`, ep3)).toEqual(['1+1 9 x1x 7+1 1+1']);
  expect(lines('@macro Q(a) a##_q\n@macro M(b) Q(b)\n@define ALIAS Q\nM(x) ALIAS(y)', ep3)).toEqual(['x_q y_q']);
});

test('macros are replaced in strings, and in the operands of directives', () => {
  expect(lines('@define N 5\n"N // N" \\N // N', ep3)).toEqual(['"5 // 5" \\5 // N']);
  const text = '@define N 5\n@define FILE f\n@enum a,N,b\n@include "FILE"';
  expect(lines(text, { ...ep3, tree: { f: 'a b' } })).toEqual(['0 5']);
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

describe('in a Perl section', () => {
  const section = (...code: string[]) => `@perl_begin\n${code.join('\n')}\n@perl_end\n`;
  const options = { flavour: 'ep3', tree: { part: 'from part' } } as const;
  beforeEach((context) => requireTool(context, 'perl'));

  test('a block may share its lines with its marks', () => {
    const text = section('$k = 1;', '@>> a$k', 'b$k @<<', '@>> c@<<', '@>>', '@<<');
    expect(run(text, options).text).toBe('a1\nb1 \nc\n');
  });

  test('a directive runs each time that the code reaches it', () => {
    const text = section('for $k (1, 2) {', '  @define K$k \\', 'v$k', '}', 'if (0) {', '@define NEVER 1', '}');
    expect(lines(`@define K1 old\n${text}K1 K2 NEVER`, options)).toEqual(['v1 v2 NEVER']);
    expect(lines(`@define K old\n${section('@define K new')}K old`, options)).toEqual(['new old']);
  });

  test('the text of a directive keeps its place among the prints', () => {
    const text = section('sub f { print $_[1] }', '@> a', '@include "part"', '@f x', '@> b');
    expect(lines(text, options)).toEqual(['a', 'from part', '@f x', 'b']);
  });

  test('a sub may call a directive as a method', () => {
    expect(lines(`${section('sub f { $_[0]->define("\\@define K 3\\n") }')}@f\nK`, options)).toEqual(['3']);
  });

  test('an array may have the name of a directive', () => {
    expect(lines(section('@enum = (1, 2);', '@> @enum'), options)).toEqual(['1 2']);
  });

  test('errors point to their line', () => {
    expect(failure(section('1;', '@if 1', '@endif'), options)).toMatchObject({ place: 'top.vp:3' });
    expect(failure(section('1;', '@include "gone"'), options)).toMatchObject({ place: 'top.vp:3' });
    expect(failure(section('sub f {', '@f', '}', '@f'), options).message).toContain('over the limit');
  });
});

test('a sub is a method that gets the whole line', (context) => {
  requireTool(context, 'perl');
  const text = '@perl_begin\nsub f { my ($self, $line) = @_; print ++$self->{n}, $line }\n@perl_end\n@f a\n @f b\n';
  expect(run(text, { flavour: 'ep3' }).text).toBe('1@f a\n2 @f b\n');
});
