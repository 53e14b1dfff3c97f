import { describe, expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import type { FileTree } from '../support/tools.js';

const fileLists = [{ flag: '-f' as const, path: 'all.f' }];
const top = '@Module -v2k;\n@Instance pump u;\nendmodule\n';
const pump = (range: string) => `module pump (input [${range}] flow, output dry);\nassign dry = !flow;\nendmodule\n`;

/** The header that a template gets from the module `pump`. */
const headerFrom = (tree: FileTree, options = {}) =>
  code(runOn({ 'gen/top.vp': top, ...tree }, { output: '-', ...options }).text).replace(/;.*/, '');

const lint = (tree: FileTree, options = {}) =>
  runOn(tree, { inputs: ['.'], action: 'lint', ...options }).diagnostics.map(
    ({ file, code, signal = '' }) => `${file} ${code} ${signal}`,
  );

const lintList = (tree: FileTree) =>
  lint({ ...tree, 'all.f': Object.keys(tree).join('\n') }, { inputs: [], fileLists });

describe('the sources of a file list', () => {
  test('see the macros of the files before them, as these stand at that point', () => {
    const tree = {
      'a.v': '`define TOP 3\n',
      'b.v': 'module b;\n`ifdef TOP\n`undef TOP\n`include "five.vh"\n`endif\nendmodule\n',
      'five.vh': '`define TOP 5\n',
      'c.v': pump('`TOP:0'),
      'd.v': '`define TOP 7\n',
    };
    expect(headerFrom({ ...tree, 'all.f': 'a.v b.v c.v d.v' }, { fileLists })).toContain('[5:0] flow');
    expect(headerFrom({ ...tree, 'all.f': 'a.v c.v b.v d.v' }, { fileLists })).toContain('[3:0] flow');
  });

  test('leave their macros to library modules', () => {
    const tree = { 'a.v': '`define TOP 3\n', 'lib/pump.v': pump('`TOP:0'), 'all.f': '-y lib a.v' };
    expect(headerFrom(tree, { fileLists })).toContain('[3:0] flow');
  });

  test('see the declarations and imports that earlier files make outside modules', () => {
    const tree = {
      'a.sv': 'package sizes;\nlocalparam wide = 8;\nendpackage\n',
      'b.sv': 'import sizes::*;\n',
      'c.sv': 'typedef logic [wide-1:0] word_t;\n',
      'd.sv': 'module d (input word_t big, output [3:0] little);\nassign little = big;\nendmodule\n',
    };
    expect(lintList(tree)).toEqual(['d.sv width little']);
  });

  test('do not see what comes after them', () => {
    const user = 'module user (output y);\n`ifdef LATE\nassign y = 1;\n`endif\nendmodule\n';
    expect(lintList({ 'a.v': '`define LATE\n', 'user.v': user })).toEqual([]);
    expect(lintList({ 'user.v': user, 'a.v': '`define LATE\n' })).toEqual(['user.v undriven y']);
  });

  test('give AUTO comments the text that they have without the list', () => {
    const tree = {
      'top.v': 'module top (/*AUTOARG*/);\n/*AUTOINPUT*/\npump u (/*AUTOINST*/);\nendmodule\n',
      'a.v': '`define TOP 3\n`define EXTRA input extra,\ntypedef logic [1:0] pair_t;\n',
      'pump.v': 'module pump (pair_t pair, input [`TOP:0] flow);\nendmodule\n',
      'all.f': 'a.v pump.v top.v',
    };
    expect(runOn(tree, { fileLists }).text).toContain('[`TOP:0]');
    expect(runOn(tree, { fileLists }).text).toBe(runOn(tree).text);
  });

  test('win over library directories and library files', () => {
    const stubs = { 'stubs/pump.v': pump('1:0'), 'cells.v': pump('2:0') };
    const tree = { ...stubs, 'real.v': pump('5:0'), 'all.f': '-y stubs -v cells.v real.v' };
    expect(headerFrom(tree, { fileLists })).toContain('[5:0] flow');
  });
});

describe('inputs without an order', () => {
  const inputs = ['gen/top.vp', 'rtl'];
  const flowOf = (tree: FileTree) =>
    headerFrom({ 'rtl/pump.v': pump('`TOP:0'), ...tree }, { inputs, output: undefined, check: true });

  test('take the value that one other input gives a macro, itself or in an include', () => {
    expect(flowOf({ 'rtl/z.v': '// `define TOP 9\n`define TOP 3\n' })).toContain('[3:0] flow');
    expect(flowOf({ 'rtl/z.v': '`include "top.h"\n', 'rtl/top.h': '`define TOP 3\n' })).toContain('[3:0] flow');
  });

  test('take no value if the others disagree, or if a third input may choose it', () => {
    expect(flowOf({ 'rtl/y.v': '`define TOP 3\n', 'rtl/z.v': '`define TOP 4\n' })).not.toMatch(/\[\d/);
    const choice = '`ifdef WIDE\n`define TOP 7\n`else\n`define TOP 3\n`endif\n';
    expect(flowOf({ 'rtl/z.v': choice })).toContain('[3:0] flow');
    expect(flowOf({ 'rtl/y.v': '`define WIDE\n', 'rtl/z.v': choice })).not.toMatch(/\[\d/);
  });

  const conditional = {
    'child.v': 'module child (\n`ifdef X\ninput on,\n`else\ninput off,\n`endif\noutput y);\nassign y = 0;\nendmodule\n',
    'top.v': [
      'module top (input a, input idle, output y, output z, input [7:0] d, output [`W-1:0] q);',
      "child u (.on(1'b0), .y(y));\n`ifdef X\nassign z = a;\n`endif\nassign q = d;\nendmodule\n",
    ].join('\n'),
  };
  conditional['top.v'] = '`ifdef X\n`define W 8\n`else\n`define W 4\n`endif\n' + conditional['top.v'];

  test('get no warning that depends on an `ifdef which another input may decide', () => {
    const dependent = ['undriven z', 'unloaded a', 'unknown-port on', 'missing-pin off', 'width q'];
    expect(lint(conditional)).toEqual(expect.arrayContaining(dependent.map((each) => `top.v ${each}`)));
    expect(lint({ ...conditional, 'config.v': '`define X\n' })).toEqual(['top.v unloaded idle']);
  });

  test('are still linted inside an include guard that another input has too', () => {
    const guarded = '`ifndef A_V\n`define A_V\nmodule a (input idle);\nendmodule\n`endif\n';
    expect(lint({ 'a.v': guarded, 'b.v': '`define A_V\n' })).toEqual(['a.v unloaded idle']);
  });
});

describe('an input that another includes', () => {
  test('is linted there and not alone', () => {
    const tree = {
      'top.sv':
        'module top (input [7:0] a, output logic [3:0] y);\nalways_comb begin\n`include "step.sv"\nend\nendmodule',
      'step.sv': 'y = a;\n',
    };
    expect(lint(tree)).toEqual(['step.sv width y']);
  });

  test('is linted alone if it has a module and the `include is switched off', () => {
    const tree = {
      'top.v': '`ifdef ALL\n`include "part.v"\n`endif\n',
      'part.v': 'module part (input idle);\nendmodule\n',
    };
    expect(lint(tree)).toEqual(['part.v unloaded idle']);
    expect(lint(tree, { defines: { ALL: '1' } })).toEqual(['part.v unloaded idle']);
  });
});

describe('of several modules with one name', () => {
  const shell = (port: string) => `module shell (input ${port}, output y);\nassign y = ${port};\nendmodule\n`;
  const shells = { 'east/rtl/shell.v': shell('e'), 'west/rtl/shell.v': shell('w') };
  const user = 'module user (input a, output y);\nshell u (.x(a), .w(a), .y(y));\nendmodule\n';
  const warnings = { 'duplicate-module': false };

  test('the nearest wins', () => {
    expect(lint({ ...shells, 'west/tb/user.v': user }, { warnings })).toEqual(['west/tb/user.v unknown-port x']);
  });

  test('none is used to judge pins if they are equally near', () => {
    expect(lint({ ...shells, 'user.v': user })).toEqual(['user.v duplicate-module ']);
  });
});

test('a finding ends with its name, and one in generated text with its directive', () => {
  const tree = {
    'top.v': 'module top (input unread_one);\r\npump u (/*AUTOINST*/);\r\nsink s (.nope(1));\r\nendmodule\r\n',
    'pump.v': pump('3:0'),
    'sink.v': 'module sink;\nendmodule\n',
  };
  const ranges = runOn(tree, { check: true }).diagnostics.map(({ sourceLine, line, column, endLine, endColumn }) =>
    line === endLine ? sourceLine.slice(column - 1, endColumn - 1) : '',
  );
  expect(ranges).toEqual(expect.arrayContaining(['unread_one', '/*AUTOINST*/', expect.stringMatching(/^\.?nope/)]));
});

test('a fault in a settings file that many inputs read is reported once', () => {
  const auto = (name: string) => `module ${name} (/*AUTOARG*/);\nendmodule\n`;
  const tree = { 'a.v': auto('a'), 'b.v': auto('b'), '.dir-locals.el': '((nil . ((tab-width . x))))' };
  expect(lint(tree, { action: 'expand' })).toEqual(['.dir-locals.el setting ']);
});
