import { beforeEach, expect, test } from 'vitest';
import type { PreprocessorHost } from '../../../../src/dialects/vp3/preprocessor/preprocess.js';
import { granted, openScripts } from '../../../support/scripts.js';
import { requireTool, scratch } from '../../../support/tools.js';
import { failure, lines, run } from './harness.js';

beforeEach((context) => requireTool(context, 'perl'));

const perl = (code: string) => `@perl_begin\n${code}\n@perl_end\n`;

test('vprint generates text that is not preprocessed, and print goes to the console', () => {
  const { text, printed } = run(`@define W 8\n${perl('vprint "W ", "\\x57", "\\n"; print "hello";')}end`);
  expect(text).toBe('\n8 W\nend');
  expect(printed.output).toBe('hello');
});

test('globals and subs persist, and my variables do not', () => {
  expect(run(perl('$g = 1; my $m = 2; sub f { 3 }') + perl('vprint "$g,$m,", f')).text).toBe('1,,3');
});

test('a sub is a directive that gets the rest of the line', () => {
  const text = `@define W 8\n${perl('sub show { vprint "<$_[0]>" } sub define { die }')}  @show  "W"; // W\n@show\n@define X`;
  expect(run(text).text).toBe('\n<"8"; // 8\n><\n>');
});

test('conditions see globals and subs', () => {
  const tests = ['$n > 1 // a comment', 'off', '$unset // 0', '"abc" =~ /b/'];
  const text = tests.map((condition, index) => `@if ${condition}\n${index}\n@endif\n`).join('');
  expect(lines(perl('$n = 2; sub off { 0 }') + text)).toEqual(['0', '3']);
});

test('generated text traces to its vprint, or to the directive', () => {
  const { placeOfText } = run(`${perl('vprint "one";\nvprint "two";\nsub f { vprint "three" }')}@f\n`);
  expect(['one', 'two', 'three'].map(placeOfText)).toEqual(['top.vp:2', 'top.vp:3', 'top.vp:6']);
});

test('vexpr and vports ask the host', () => {
  const code = `$p = vports("fifo", "f.v");
    vprint vexpr("4294967296") + 1, " ", $p->location, " $p->{q}{msb} ", ref $p;
    vprint " $_->{name}:$_->{dir}:", $_->{lsb} // "none" for @{$p->all_ports};`;
  expect(run(perl(code)).text).toBe('4294967297 f.v:1 7 VP3::Ports clk:1:none q:2:0 __proto__:1:none');
});

test('the host’s error is reported at the call, unless the code catches it', () => {
  expect(failure(perl('1;\nvports "nope";'))).toMatchObject({ code: 'unknown-module', place: 'top.vp:3' });
  expect(run(perl('eval { vexpr "x" }; vprint $@')).text).toBe('cannot evaluate x\n');
});

test('errors name the user’s line, also after a macro of several lines and in an include', () => {
  expect(failure(`@macro M() 1;_&nl&_2;\n${perl('M()\ndie "boom";')}`)).toMatchObject({ place: 'top.vp:4' });
  expect(failure('@include "a.vh"\n@f\n', { tree: { 'a.vh': perl('sub f {\n  die "no\\n" }') } })).toMatchObject({
    place: 'a.vh:3',
    message: 'Perl: no',
    notes: ['run from here'],
  });
  expect(failure('\n@if 1 +\n@endif')).toMatchObject({ code: 'script', place: 'top.vp:2' });
  expect(failure(perl('1;\nnope(1);'))).toMatchObject({ place: 'top.vp:3', message: expect.stringContaining('&nope') });
});

test('a template that vports expands has a state of its own', () => {
  const { scripts } = openScripts();
  const inner: string[] = [];
  const ports: PreprocessorHost['ports'] = () => {
    inner.push(run(perl('vprint "[$name]", defined &mine ? "sub" : "", "@{[1, 2]}"; $name = "in"'), { scripts }).text);
    return { location: 'sub.vp:1', ports: [] };
  };
  const outer = perl('sub mine {} $name = "out"; $" = "-"; vprint "a"; vports "sub"; vprint $name, "@{[1, 2]}"');
  expect(run(outer, { scripts, ports }).text).toBe('aout1-2');
  expect(inner).toEqual(['[]1 2']);
});

test('the time limit of an inner template is reported, and later files are served', () => {
  const { scripts } = openScripts();
  const ports: PreprocessorHost['ports'] = () => {
    run(`\n\n${perl('1 while 1')}`, { scripts, policy: { ...granted, seconds: 0.2 } });
    return { location: '', ports: [] };
  };
  expect(failure(perl('vports "sub"'), { scripts, ports })).toMatchObject({ code: 'limit', place: 'top.vp:3' });
  expect(run(perl('vprint 1'), { scripts }).text).toBe('1');
});

test('a required file can generate text and define directives', () => {
  const policy = { ...granted, cwd: scratch({ 'lib.pl': 'sub gen { vprint("<$_[0]>") } 1;' }) };
  expect(run(`${perl('require "./lib.pl"; gen(1);')}@gen 2`, { policy }).text).toBe('<1><2\n>');
});

test('a loop over a hash gives the same text on every run', () => {
  const text = perl('%h = map { $_ => 1 } "a" .. "z"; vprint keys %h');
  expect(run(text).text).toBe(run(text).text);
});

test('endless vprint ends at the size limit', () => {
  expect(failure(perl('vprint "x" x 10000 while 1')).message).toContain('characters of expanded text');
});
