import { describe, expect, test } from 'vitest';
import { code, expand, runOn } from '../../support/design.js';
import { expectVerilatorAccepts } from '../../support/peers.js';
import { requireTool, scratch, vpts } from '../../support/tools.js';

const library = {
  'leaf.v': 'module leaf #(parameter W = 4) (input clk, input [W*2-1:0] a, output [W-1:0] y);\nendmodule\n',
  'pad.sv': 'module pad (inout io, bus_if.slave bus);\nendmodule\n',
};
const inModule = (body: string) => `module top;\n${body}\nendmodule\n`;
const run = (body: string, settings = {}) => runOn({ 'top.sv': inModule(body), ...library }, { settings, lint: false });
const generated = (body: string, settings = {}) => {
  const { text, exitCode, messages } = run(body, settings);
  expect(exitCode, messages.join('\n')).toBe(0);
  return code(text).replace(/^module top;| ?endmodule$/g, '');
};

describe('instances', () => {
  test('a region holds the instance, in the layout of verilogpp', () => {
    expect(run('/**INST leaf.v u**/').text).toBe(
      inModule('/**INST leaf.v u**/\n/*PPSTART*/\nleaf u (\n  .clk (clk),\n  .a (a),\n  .y (y)\n);\n/*PPSTOP*/\n'),
    );
  });

  test.each([
    ['a module name', '/**INST leaf u**/', 'leaf u(.clk(clk),.a(a),.y(y));'],
    ['rules in turn', '/**INST leaf.v u\n s/^a/b/;\n s/^(b|y)$/x_$1/;\n**/', 'leaf u(.clk(clk),.a(x_b),.y(x_y));'],
    ['two overrides on a line', '/**INST leaf.v u\n .a(p), .y(q)\n**/', 'leaf u(.clk(clk),.a(p),.y(q));'],
    ['a parameter', '/**INST leaf.v u\n parameter W 2\n**/', 'leaf #(.W(2))u(.clk(clk),.a(a),.y(y));'],
    [
      'FORINST',
      '/**FORINST leaf.v u 0 1\n s/^y/y${enumerator}/;\n**/',
      'leaf u_0(.clk(clk),.a(a),.y(y0));leaf u_1(.clk(clk),.a(a),.y(y1));',
    ],
  ])('%s', (_, body, expected) => expect(generated(body)).toBe(expected));

  test('--pretty aligns the pins, and --mark marks each line', () => {
    expect(run('/**INST --pretty leaf.v u**/').text).toMatch(/^, {2}\.a {25}\(a {24}\) \/\/ {2}input \[7:0\]$/m);
    expect(run('/**INST --mark leaf.v u**/').text).toContain('\n/**/ leaf u (\n/**/   .clk (clk),');
  });

  test.each([
    'module odd#(parameter P = 1)(input a, output b);',
    'module odd import p::*; (input [f(1, 2):0] a, output logic unsigned b);',
    'module odd (a, b);\nfunction f; input n; endfunction\ninput signed\n a;\noutput logic b;\ninitial $display("input c;");',
  ])('reads the header %j', (header) => {
    const text = expand({ 'top.sv': inModule('/**INST odd.sv u**/'), 'odd.sv': `${header}\nendmodule\n` });
    expect(code(text)).toContain('odd u(.a(a),.b(b));');
  });

  test('a path may hold `-mark`, and is searched for in the -i directories', () => {
    const tree = { 'top.sv': inModule('/**INST bench-mark.v u**/'), 'lib/bench-mark.v': library['leaf.v'] };
    expect(code(expand(tree, { templateIncludeDirectories: ['lib'] }))).toContain('leaf u(');
  });

  test('an override of an unknown port is a warning', () => {
    expect(run('/**INST leaf.v u\n .clock(c)\n**/').messages).toEqual([
      expect.stringContaining('top.sv:3: unknown-port'),
    ]);
  });
});

describe('nets and ports', () => {
  test.each([
    ['a default parameter', '/**INST leaf.v u**/', 'logic [7:0] a;logic [3:0] y;'],
    ['a compound value', '/**INST leaf.v u\n parameter W A+B\n**/', 'logic [(A+B)*2-1:0] a;logic [A+B-1:0] y;'],
    ['a hand-written instance', 'leaf u (.clk(clk), .a(), .y(q));', 'logic [3:0] q;leaf'],
    ['no name that is declared', 'wire [7:0] a;\n/**INST leaf.v u**/', 'logic [3:0] y;wire'],
    ['a net that is only sliced', '/**INST leaf.v u\n .a(bus[7:0])\n .y(bus[11:8])\n**/', 'logic [11:0] bus;'],
  ])('AUTONET declares %s', (_, body, start) => {
    expect(generated(`/**AUTONET**/\n${body}`).slice(0, code(start).length)).toBe(code(start));
  });

  test('in Verilog, a partly assigned net is a wire and an undriven one a reg', () => {
    const body = '/**AUTONET**/\n/**INST leaf.v u**/\n';
    expect(generated(`${body}assign a[0] = 0;`, { systemverilog: '0' })).toContain('wire [7:0] a;');
    expect(generated(body, { systemverilog: '0' })).toContain('reg [7:0] a;');
  });

  test('--warn sees the module’s own logic', () => {
    const { text } = run('/**AUTONET --warn**/\n/**INST leaf.v u**/\nassign a = 0;');
    expect(text.match(/\w+; +\/\/ WARNING.*/g)).toEqual(['y;  // WARNING: zero load']);
  });

  test('--init gives undriven nets a value, and --cb uses the configured clock', () => {
    const text = generated('/**AUTONET --init --cb**/\n/**INST leaf.v u**/', { clock: 'tick' });
    expect(text).toContain("a = '0;");
    expect(text).toContain('clocking cb @(posedge tick);');
  });

  test('differing widths on one net are reported', () => {
    const tree = { 'top.sv': inModule('/**AUTONET**/\n/**INST leaf.v u\n .a(n)\n .y(n)\n**/'), ...library };
    expect(runOn(tree).diagnostics.map(({ code: name }) => name)).toContain('width');
  });

  test('an interface port gives a warning, and no net', () => {
    const { text, messages } = run('/**AUTONET**/\n/**INST pad.sv u**/');
    expect(code(text)).toContain('top;tri io;pad');
    expect(messages).toEqual([expect.stringContaining('`bus` goes to an interface port')]);
  });

  test('each module has its own nets', () => {
    const text = inModule('/**AUTONET**/') + inModule('/**AUTONET**/\n/**INST leaf.v u**/').replace('top', 'second');
    expect(code(expand({ 'top.sv': text, ...library }))).toMatch(/^module top;endmodule module second;logic/);
  });

  test('AUTOINTERFACE and TIEOUTPUTSTOZERO give a module that compiles', (context) => {
    const text =
      'module top (\n input clk,\n output [1:0] spare,\n/**AUTOINTERFACE**/\n);\n/**TIEOUTPUTSTOZERO**/\n/**INST leaf.v u**/\nendmodule\n';
    const { tree, text: result } = runOn({ 'top.sv': text, ...library });
    expect(code(result)).toContain("input logic [7:0] a,output logic [3:0] y);assign spare = '0;leaf");
    expectVerilatorAccepts(context, tree, 'top.sv');
  });

  test('an AUTOINTERFACE without ports leaves no dangling comma', () => {
    const { text, messages } = runOn(
      { 'top.sv': 'module top (input a,\n/**AUTOINTERFACE**/\n);\nendmodule\n' },
      { lint: false },
    );
    expect(code(text)).toContain('top(input a);');
    expect(messages).toEqual([expect.stringContaining('has no port to add')]);
  });

  test('in Verilog, an output reg is tied legally', () => {
    const text = 'module top (output reg r);\n/**TIEOUTPUTSTOZERO**/\nendmodule\n';
    expect(code(expand({ 'top.v': text }, { settings: { systemverilog: '0' } }))).toContain('initial r = 0;');
  });
});

describe('text', () => {
  test.each([
    ['items', '/**FOREACH a b\n wire %_${index};\n**/', 'wire a_0;wire b_1;'],
    ['a padded range with a step', '/**FOREACH 00:2:04\n wire n%;\n**/', 'wire n00;wire n02;wire n04;'],
    ['items on several lines', '/**FOREACH a\n b\n ---\n wire %;\n**/', 'wire a;wire b;'],
    ['dashes in the body', '/**FOREACH a\n wire %; // ---\n wire x%;\n**/', 'wire a;wire xa;'],
    ['a product that goes on', '/**FOREACH a\n assign % = b\n * c;\n**/', 'assign a = b * c;'],
    ['a separator before a comment', 'wire\n/**FOREACH --separator=, a b\n % // one\n**/\n;', 'wire a,b;'],
  ])('FOREACH with %s', (_, body, expected) => expect(generated(body)).toBe(expected));

  test('STRUCT and FIXEDPOINT define macros', () => {
    expect(run('/**STRUCT hdr\n valid\n 3 kind\n**/').text).toContain('`define HDR_KIND 3:1\n');
    expect(run('/**FIXEDPOINT Q 4 12**/').text).toContain('`define Q_INT 16-1:12\n');
  });

  test('AUTOTOSTRING takes every field of typedefs alone', () => {
    const text = run('typedef struct { bit a, b; int c [2]; } t;\nstruct { bit d; } v;\n/**AUTOTOSTRING**/').text;
    expect(text.match(/\$sformatf\("\w+=%./g)).toEqual(['a=%x', 'b=%x', 'c=%p'].map((end) => `$sformatf("${end}`));
  });

  test('AUTOINC takes whole package names from code', () => {
    const { text } = run('/**AUTOINC**/\n// other_pkg::x\naxi4_pkg::t v;\n/**INST leaf.v u**/');
    expect(text.match(/`include .*/g)).toEqual(['`include "src/axi4_pkg.sv"', '`include "leaf.v"']);
  });

  test('macros in line comments and strings are left alone', () => {
    expect(run('// /**INST leaf.v u**/\ninitial $display("/**AUTONET**/");').written).toEqual([]);
  });

  test('REG takes a constant, a final semicolon and no delay', () => {
    expect(generated('/**REG\n x <- 0;\n**/', { register_delay: '0' })).toContain('else begin x <= 0;end');
  });

  test.each([
    ['/**FSM m\n only -> only\n**/', { enum_states: '0' }, 'second writer'],
    ['/**FSM1 m\n a -> b\n**/', {}, 'not one-hot'],
    ['/**FSM m\n a -> b\n  o = 1\n**/', {}, 'becomes a latch'],
    ['/**FSM m\n default:\n  o = 0\n a -> b if go\n a -> c\n  o = 1\n**/', {}, 'also apply when `go`'],
    ['/**FSM m\n a -> b\n**/', { systemverilog: '0' }, 'typedef enum'],
  ])('%j keeps its text and warns', (body, settings, warning) => {
    expect(run(body, settings).messages.join('\n')).toContain(warning);
  });

  test('one state takes one bit', () => {
    expect(generated('/**FSM m\n only -> only\n**/', { enum_states: '0' })).toContain('reg [0:0] m_state;');
  });
});

describe('regions', () => {
  test('an indented region and an old footer go without a trace', () => {
    const old = '/**FOREACH a\n wire %;\n**/\n    /*PPSTART*/\n    wire old;\n    /*PPSTOP*/\n';
    const footer = '\n/*PPSTART*/\n// Generated by someone, at some time\n/*PPSTOP*/\n';
    expect(expand({ 'top.v': inModule(old) + footer }, { action: 'trim' })).toBe(
      inModule('/**FOREACH a\n wire %;\n**/'),
    );
  });

  test.each([
    ['/**INST gone.v u**/', 'file'],
    ['/**INST leaf.v**/', 'directive'],
    ['/**INST leaf.v u\n s/a/b/\n s/c/d/\n**/', 'exec-refused'],
    ['/**STRUCT s\n two words\n**/', 'directive'],
    ['/**FIXEDPOINT 4 4**/', 'directive'],
    ['/**AUTOTOSTRING gone.sv**/', 'file'],
    ['/**FSM m\n default -> a\n**/', 'directive'],
    ['/**FSM m\n a => b\n**/', 'directive'],
    ['/**REG\n x\n**/', 'directive'],
    ['/**FOREACH 0:0:4\n %\n**/', 'directive'],
    ['/**EXEC echo hi**/', 'exec-refused'],
    ['/**INST leaf.v u**/\n/*PPSTART*/\nwire mine;\n/**INST leaf.v v**/\n/*PPSTART*/\n/*PPSTOP*/', 'end-marker'],
  ])('%j is an error, and nothing is written', (body, name) => {
    const { exitCode, written, messages } = run(body);
    expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
    expect(messages[0]).toMatch(new RegExp(`^top.sv:[23]: ${name}: `));
  });
});

describe('programs', () => {
  test('EXEC runs with permission, its output may hold macros, and a second run changes nothing', () => {
    const cwd = scratch({ 'top.v': inModule('/**EXEC cat part.txt**/'), 'part.txt': '/**FOREACH a\n wire %;\n**/\n' });
    expect(vpts(cwd, ['top.v']).stderr).toMatch(/top.v:2:1: error: .*--allow-exec/);
    expect(vpts(cwd, ['--allow-exec', 'top.v']).stderr).toContain('1 changed');
    expect(vpts(cwd, ['--allow-exec', '--reformat', 'top.v']).stderr).toContain('0 changed');
    expect(vpts(cwd, ['--allow-exec', '-o', '-', 'top.v']).stdout).toContain('wire a;');
  });

  test('a generator that fails is an error that shows what it said', () => {
    const cwd = scratch({ 'top.vpp': inModule('/**EXEC echo no fuel >&2; exit 3**/') });
    expect(vpts(cwd, ['top.vpp'])).toMatchObject({ status: 2, stderr: expect.stringContaining('no fuel') });
    expect(vpts(cwd, ['--no-exec', 'top.vpp']).stderr).toContain('exec-refused');
  });

  test('PERL, and rules that are more than s///, run in Perl', (context) => {
    requireTool(context, 'perl');
    const body = '/**PERL\n print "wire p$_;\\n" for 1..2;\n**/\n/**INST leaf.v u\n $_ = uc if /^a/;\n**/';
    const { stdout } = vpts(scratch({ 'top.vpp': inModule(body), ...library }), ['-o', '-', 'top.vpp']);
    expect(code(stdout)).toContain('wire p1;wire p2;leaf u(.clk(clk),.a(A),');
  });
});
