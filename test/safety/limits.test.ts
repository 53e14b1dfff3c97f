import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/source/limits.js';
import { runOn } from '../support/design.js';
import { requireTool, scratch, vpts } from '../support/tools.js';

const inModule = (body: string) => `module top;\n${body}\nendmodule\n`;
const times = (count: number, text: (index: number) => string, separator = '\n') =>
  Array.from({ length: count }, (_, index) => text(index)).join(separator);
const slowName = `${'a'.repeat(60)}_`;
const slowLeaf = `module leaf (input ${slowName});\nendmodule\n`;

describe('past a limit comes a refusal with its place', () => {
  test.for<[string, string, string, string?]>([
    ['include depth', 'top.v', '`include "top.v"\n'],
    ['@include depth', 'top.vp', '@include "top.vp"\n'],
    ['macro recursion', 'top.v', inModule('`define A `A\nwire w = `A;')],
    [
      'macro size',
      'top.v',
      inModule(`\`define M0 x\n${times(40, (n) => `\`define M${n + 1} \`M${n} \`M${n}`)}\n\`M40`),
    ],
    ['@macro size', 'top.vp', `@define M0 xxxxxxxx\n${times(40, (n) => `@define M${n + 1} M${n} M${n}`)}\nM40\n`],
    ['nested brackets', 'top.v', inModule(`wire w = ${'('.repeat(9999)}1${')'.repeat(9999)};`)],
    ['nested blocks', 'top.v', inModule(`initial ${'begin '.repeat(9999)}${'end '.repeat(9999)}`)],
    ['FOREACH count', 'top.v', inModule('/**FOREACH 0:999999999999\n%\n**/')],
    ['generate count', 'top.v', inModule('for (genvar i = 0; i < 1000000000; i++) begin : g wire w; end')],
    ['constant width', 'top.v', inModule("wire [{1000000000{1'b1}}:0] w = 0;\nwire v = w;")],
    ['Lisp steps', 'top.v', inModule('/*AUTOINSERTLISP(while t)*/')],
    ['Lisp recursion', 'top.v', inModule('/*AUTOINSERTLISP(progn (defun f () (f)) (f))*/')],
    ['an Emacs regexp', 'top.v', inModule('leaf u (/*AUTOINST("\\(a*\\)*b")*/);') + slowLeaf],
    ['a Perl regexp', 'top.vp', inModule('@Instance leaf u -connect /(a*)*b/ x;') + slowLeaf],
    ['JavaScript’s time', 'top.vp', '@js_begin\nfor (;;);\n@js_end\n'],
    ['Perl’s time', 'top.vp', '@perl_begin\n1 while 1;\n@perl_end\n', 'perl'],
    ['EXEC’s time', 'top.vpp', '/**EXEC sleep 300**/\n'],
  ])('%s', ([, name, text, tool], context) => {
    if (tool) requireTool(context, tool);
    const { status, stderr } = vpts(scratch({ [name]: text }), ['-q', '--exec-timeout', '0.5', name]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^top\.\w+:\d+:\d+: error: .*limit.*\[limit\]$/m)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test('file size', () => {
    const cwd = scratch({ 'top.v': '' });
    truncateSync(join(cwd, 'top.v'), limits.fileSize.most + 1);
    expect(vpts(cwd, ['top.v']).stderr).toMatch(/^top.v:1:1: error: over the limit/);
  });
});

// Were the cost of one of these quadratic, it would not end.
describe('below the limits, large input is expanded', () => {
  const wiring = {
    'top.v': (name: string, child: string) =>
      `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n${child} u (/*AUTOINST*/);\nendmodule\n`,
    'top.sv': (name: string, child: string) =>
      `module ${name} (\n/**AUTOINTERFACE**/\n);\n/**INST ${child} u**/\nendmodule\n`,
    'top.vp': (name: string, child: string) => `@Module -v2k ${name};\n@Instance ${child} u;\nendmodule\n`,
  };

  test.each(Object.entries(wiring))('100,000 ports in %s', (name, parent) => {
    const leaf = `module leaf (${times(100_000, (n) => `input p${n}`, ', ')});\nendmodule\n`;
    const { exitCode, text } = runOn({ [name]: parent('top', 'leaf'), 'leaf.v': leaf });
    expect([exitCode, text.match(/\(p\d+\)/g)?.length]).toEqual([0, 100_000]);
  });

  test.each(Object.entries(wiring))('a hierarchy 2,000 deep of files like %s', (name, parent) => {
    const levels = Array.from({ length: 2000 }, (_, n) => [name.replace('top', `m${n}`), parent(`m${n}`, `m${n + 1}`)]);
    const tree = { ...Object.fromEntries(levels), 'm2000.v': 'module m2000 (input deepest);\nendmodule\n' };
    const { exitCode, text } = runOn(tree, { recursive: true });
    expect([exitCode, text]).toEqual([0, expect.stringContaining('(deepest)')]);
  });

  test.each([
    [
      'a 10 MB line',
      `always @(/*AS*/) y = a; ${'/* a long remark */ y = 0; '.repeat(400_000).replaceAll('y = 0;', '      ')}`,
    ],
    [
      'a 10 MB line of code',
      `always @(/*AS*/) begin ${'y = a & 12345678 | a & 87654321 | a ^ 12344321; '.repeat(210_000)} end`,
    ],
    ['5,000 branches', `always @(/*AS*/) ${times(5000, (n) => `if (a == ${n}) y = 1;`, ' else ')}`],
    ['10,000 terms', `always @(/*AS*/) y = ${times(10_000, () => 'a', ' + ')};`],
    ['10,000 choices', `always @(/*AS*/) y = ${times(10_000, () => 'a ? 1 : ', '')} 0;`],
  ])('%s', (_, body) => {
    const { messages, text } = runOn({
      'top.v': `module top (input [31:0] a, output reg [31:0] y);\n${body}\nendmodule\n`,
    });
    expect([messages, text.slice(0, 80)]).toEqual([[], expect.stringContaining('/*AS*/a)')]);
  });
});
