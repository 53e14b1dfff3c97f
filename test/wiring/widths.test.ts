import { describe, expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import { fileOf, instance, nets, notations, parentText } from '../support/parents.js';
import { library } from './library.js';
import { type Design, inOut, inSeries, parameters, testInEachNotation, throughout } from './shapes.js';

/** One instance in a parent whose `N` is 5. */
const wrapping = (module: string, overrides: object, expected: Design['expected'], ...lines: string[]): Design => ({
  parameters,
  body: [...lines, instance(module, 'u', overrides)],
  at: '.N(5)',
  expected,
});

const series = (parameters: string, width: string, at: string, range: string, ...lines: string[]): Design => ({
  parameters,
  body: inSeries('stage', { W: width }, ...lines),
  at,
  expected: throughout(range),
});

const configured = (pattern: string) =>
  wrapping('configured', { Cfg: 'C' }, inOut('[3:0]', '[19:0]'), `localparam bus_pkg::config_t C = ${pattern};`);

describe('a width follows', () => {
  testInEachNotation({
    'an override': series(parameters, 'N', '.N(5)', '[4:0]'),
    'a shift': series(parameters, '1<<N', '.N(3)', '[7:0]'),
    'a choice': series(parameters, 'N>2?N:2', '.N(5)', '[4:0]'),
    'a parameter whose default is 1': series('parameter N = 1', 'N', '.N(5)', '[4:0]'),
    'a parameter whose default is 0': series('parameter N = 0', 'N', '.N(5)', '[4:0]'),
    'a parameter without a default': series('parameter int N', 'N', '.N(5)', '[4:0]'),
    "a multiple of the parent's parameter of the same name": series('parameter W = 0', '2*W', '.W(5)', '[9:0]'),
    'the override, not a namesake with the same default': series('parameter W = 2, N = 2', 'N', '.N(5)', '[4:0]'),
    'a localparam of the header': series(`${parameters}, localparam B = N * 3`, 'B', '.N(3)', '[8:0]'),
    'a localparam of the body': series(parameters, 'B', '.N(3)', '[8:0]', 'localparam B = N * 3;'),
    'a localparam below the nets': {
      ...series(parameters, 'B', '.N(3)', '[8:0]'),
      body: [nets, 'localparam B = N * 3;', ...inSeries('stage', { W: 'B' }).slice(1)],
    },
    "the parent's function": series(
      parameters,
      'twice(N)',
      '.N(3)',
      '[5:0]',
      'function automatic int twice(int n); return 2 * n; endfunction',
    ),
    "the body parameters of a child's older header": wrapping('older', { W: 'N+1' }, inOut('[5:0]', '[47:0]')),
    "the child's localparam, not a namesake with the same default": wrapping(
      'older',
      { W: 'N' },
      inOut('[4:0]', '[39:0]'),
      'localparam B = N + 14;',
    ),
    "the child's derived parameters": wrapping('queue', { DEPTH: 'N' }, inOut('[2:0]', '[3:0]')),
    'ranges that ascend or start at 1': wrapping('rising', { W: 'N' }, inOut('[0:4]', '[5:1]')),
    "a package's constant and function": wrapping('tagged_stage', { W: 'N' }, inOut('[7:0]', '[2:0]')),
    "the child's own function": wrapping('own_function', { A: 'N' }, inOut('[4:0]', '[5:0]')),
    "a case in the child's function": wrapping('by_case', { N: 'N' }, { q: 'output [7:0]' }),
    'two swapped overrides with equal defaults': {
      parameters: 'parameter R = 2, C = 2',
      body: [instance('grid', 'u', { R: 'C', C: 'R' })],
      at: '.R(4), .C(5)',
      expected: inOut('[4:0][3:0]', '[3:0] $[0:4]'),
    },
    'a struct parameter that is passed on': {
      parameters: "parameter bus_pkg::config_t C = '0",
      body: [instance('configured', 'u', { Cfg: 'C' })],
      at: ".C('{lanes: 3, bits: 5})",
      expected: inOut('[4:0]', '[14:0]'),
    },
    'a struct that is built by name': configured("'{lanes: N, bits: 4}"),
    'a struct that is built by position': configured("'{N, 4}"),
    'a struct that is built with a default': configured("'{bits: 4, default: N}"),
    'an element of an array': wrapping('stage', { W: 'Ws[1]' }, inOut('[9:0]'), "localparam int Ws [2] = '{N, 2*N};"),
    'a string parameter': {
      ...wrapping('by_mode', { MODE: 'M' }, inOut('[7:0]')),
      parameters: 'parameter M = "NARROW"',
      at: '.M("DOUBLE")',
    },
    'the bits of a type that is spelled out': wrapping('flatten', { T: 'logic [N:0]' }, inOut('[5:0]')),
    'the bits of a type parameter': {
      parameters: 'parameter type E = logic [3:0]',
      body: [instance('flatten', 'u', { T: 'E' })],
      at: '.E(bus_pkg::word_t)',
      expected: inOut('bus_pkg::word_t', '[6:0]'),
    },
    'the declaration of a net that is written by hand': {
      ...wrapping('stage', { W: 'N' }, inOut('[4:0]')),
      parameters: 'parameter N = 1',
      ports: 'input [N-1:0] d, output [N-1:0] q',
    },
  });
});

const looped = `module looped #(parameter N = 2) (q);
function integer bits(input integer n); for (bits = 0; n > 0; n = n / 2) bits = bits + 1; endfunction
output [bits(N)-1:0] q;
endmodule\n`;

describe.each(notations)('in the notation %s', (notation) => {
  const run = (N: string) => {
    const text = parentText('top', { parameters: 'parameter M = 9', body: [instance('looped', 'u', { N })] }, notation);
    return runOn({ [fileOf('top', notation)]: text, 'looped.sv': looped });
  };

  test('a width that cannot be written gets its default and a warning', () => {
    const { text, messages } = run('M');
    expect(code(text)).toContain('[3:0] q');
    expect(messages.join()).toContain('inferred-width: the width of `q` cannot be written');
  });

  test('the same width is a number, without a warning, if it depends on no parameter', () => {
    const { text, messages } = run('17');
    expect(code(text)).toContain('[4:0] q');
    expect(messages.join()).not.toContain('inferred-width');
  });
});

test('copied ports do not name a localparam, which AUTOINOUTPARAM leaves behind', () => {
  const text = 'module top #(\n/*AUTOINOUTPARAM("queue")*/\n) (\n/*AUTOINOUTMODULE("queue")*/\n);\nendmodule\n';
  expect(code(runOn({ 'top.sv': text, ...library }).text)).toMatch(/output \[\(A\+1\)-1:0\] q,input \[A-1:0\] d/);
});

test('ports that are copied from a modport have the width of the instance that they are assigned to', () => {
  const body = 'link_if #(.W(2*N)) l ();\n/*AUTOASSIGNMODPORT("link_if", "rx", "l")*/';
  const text = `module top #(${parameters}) (\n/*AUTOINOUTMODPORT("link_if", "rx")*/\n);\n${body}\nendmodule\n`;
  expect(code(runOn({ 'top.sv': text, ...library }).text)).toContain('input [(2*N)-1:0] data');
});

describe('in a template', () => {
  const build = (...lines: string[]) => runOn({ 'top.sv.vp': `${lines.join('\n')}\nendmodule\n`, ...library });

  test('a width that depends on no parameter is a number', () => {
    const { text } = build(`@Module -v2k #(${parameters});`, 'localparam K = 3;', '@Instance older u -param W K;');
    expect(code(text)).toContain('(input wire [2:0] d,output wire [23:0] q)');
  });

  test('an input is as wide as the wider of two ports, whichever that is', () => {
    const instances = ['@Instance stage u -param W A;', '@Instance stage v -param W B -connect q r;'];
    const { text } = build('@Module -v2k #(parameter A = 2, B = 3);', ...instances);
    expect(code(text)).toContain('input wire [((A-1)>(B-1)? A-1 : B-1):0] d');
  });

  test('a localparam and what it stands for are one width', () => {
    const instances = ['@Instance stage u -param W B -connect q m;', '@Instance stage v -param W 2*N -connect d m;'];
    const { text } = build(`@Module -v2k #(${parameters});`, 'localparam B = N * 2;', '@Wires;', ...instances);
    expect(code(text)).toMatch(/wire \[(?:B|2\*N)-1:0\] m;/);
  });

  test('nets that are declared by hand need no width, so one that follows a genvar gives no warning', () => {
    const { text, messages } = build(
      'module top (input [2:0] a, output [5:0] y);',
      'for (genvar i = 1; i <= 3; i++) begin : each',
      'wire [i-1:0] d = a[i-1:0], q;',
      '@Instance stage u -param W i;',
      'assign y[i*(i-1)/2 +: i] = q;',
      'end',
    );
    expect(messages.filter((message) => message.startsWith('top'))).toEqual([]);
    expect(code(text)).toMatch(/\.d\(d(?:\[i-1:0\])?\),\.q\(q(?:\[i-1:0\])?\)/);
  });
});

test.each(['real', '[2:0]'])('a width is not followed through a `%s` parameter, which changes its value', (type) => {
  const child = `module half #(parameter ${type} N = 2) (output [int'(N / 2 * 2):0] q);\nendmodule\n`;
  const top = '@Module -v2k #(parameter M = 9);\n@Instance half u -param N M;\nendmodule\n';
  expect(runOn({ 'top.vp': top, 'half.sv': child }).messages.join()).toContain('inferred-width');
});
