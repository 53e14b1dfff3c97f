// Where Emacs writes wrong code. docs/compatibility.md describes each kind.
import { describe, expect, test } from 'vitest';
import { code, expand, runOn } from '../../support/design.js';
import { expectVerilatorAccepts, simulate } from '../../support/peers.js';

const leaf = 'module leaf (input [3:0] a, output [3:0] y);\nassign y = a;\nendmodule\n';
const top = (body: string) =>
  `module top (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOWIRE*/\n${body}\nendmodule\n`;
const child = (header: string, body = '') => `module child ${header};\n${body}\nendmodule\n`;
const useChild = (overrides = '') => top(`child ${overrides} u (/*AUTOINST*/);`);
const withTemplate = (entry: string, instances = 'leaf u0 (/*AUTOINST*/);') =>
  top(`/* leaf AUTO_TEMPLATE (${entry}); */\n${instances}`);
const reset = (declarations: string, statements: string) =>
  `module top (input c, r);\n${declarations}\nalways @(posedge c)\nif (r) begin\n/*AUTORESET*/\nend else begin ${statements} end\nendmodule\n`;

/** Each text, with what its code must and must not hold. Verilator must accept the result. */
const compiling: Record<string, [text: string, wanted: string[], unwanted?: string[]]> = {
  'generated ports of a module in the same file': [
    useChild() + withTemplate('').replace('top', 'child'),
    ['child u(.y(y[3:0]),.a(a[3:0]))'],
  ],
  'a header on one line': [
    'module top (/*AUTOINPUT*/);\nleaf u (.y(), /*AUTOINST*/);\nendmodule\n',
    ['top(input [3:0] a)'],
  ],
  'an automatic module': [useChild() + child('(input a)').replace('child', 'automatic child'), ['.a(a)']],
  'code after a templated pin': [
    withTemplate('.a (b[])', 'leaf u0 (/*AUTOINST*/); wire kept = 0;'),
    ['wire kept = 0;'],
  ],
  'code after AUTORESET': [
    'module top (input c, r);\nreg a, b;\nalways @(posedge c) if (r) begin /*AUTORESET*/ b <= 1; end else a <= 1;\nendmodule\n',
    ['b <= 1;end'],
  ],
  'ports after classes and DPI imports': [
    useChild() +
      child('(a, b)', 'input a;\ntypedef class k;\nclass k; endclass\nimport "DPI-C" function int f();\ninput b;'),
    ['.b(b)'],
  ],
  'a replication count': [
    top('localparam N = 4;').replace(
      'endmodule',
      '/* leaf AUTO_TEMPLATE (.a ({N{x}})); */\nleaf u (/*AUTOINST*/);\nendmodule',
    ),
    [],
    ['input N'],
  ],
  'indexed part-selects': [
    withTemplate('.y (bus[@*4+:4])', 'leaf u0 (/*AUTOINST*/);\nleaf u1 (/*AUTOINST*/);'),
    ['output [7:0] bus;'],
  ],
  'ascending slices': [
    withTemplate('.y (bus[@"(* @ 4)":@"(+ 3 (* @ 4))"])', 'leaf u0 (/*AUTOINST*/);\nleaf u1 (/*AUTOINST*/);'),
    ['output [0:7] bus;'],
  ],
  'AUTOOUTPUTEVERY takes only nets': [
    'module top (/*AUTOARG*/);\n/*AUTOOUTPUTEVERY*/\nparameter P = 1;\ngenvar g;\nwire w = 0;\nendmodule\n',
    ['top(w);output w;parameter'],
  ],
  'AUTOTIEOFF leaves driven outputs and variables': [
    'module top (a, b);\noutput a;\noutput logic b;\nassign a = 1;\n/*AUTOTIEOFF*/\nendmodule\n',
    [],
    ['wire a', 'wire b'],
  ],
  'a fold that would change the value': [
    `${top('parameter X = 7;\nchild #(.W(X)) u (/*AUTOINST*/);')}${child('#(parameter W = 1) (input [W/2*4-1:0] a)')}// Local Variables:\n// verilog-auto-inst-param-value:t\n// End:\n`
      .replace('/*AUTOINPUT*/', '')
      .replace('child #', '/*AUTOINPUT*/\nchild #'),
    ['X/2*4-1:0'],
  ],
  'AUTORESET sizes integers, and passes over memories, tasks and locals': [
    reset('integer i;\nreg [3:0] m [0:1];\ntask t; endtask', 'reg local_one; local_one = 0; i <= 1; m[0] <= 0; t;'),
    ["i <= 32'"],
    ['m <=', 't <=', "local_one = 1'h0"],
  ],
  'an unknown local variable cancels nothing': [
    `${top('leaf u (/*AUTOINST*/);')}// Local Variables:\n// my-own-thing:3\n// verilog-auto-inst-vector:nil\n// verilog-auto-wire-type:"logic"\n// End:\n`,
    ['input logic [3:0] a'],
  ],
  'a comma after a hand-written .name': [
    'module top (input [3:0] a);\nwire [3:0] y;\nleaf u (.a /*AUTOINST*/);\nendmodule\n',
    ['(.a,.y'],
  ],
  'no dangling comma': ['module top (input [3:0] a);\nleaf u (.a(a), .y(), /*AUTOINST*/);\nendmodule\n', ['.y());']],
  'a default parameter': [useChild() + child('#(parameter W = 5) (input [W-1:0] a)'), ['input [4:0] a;']],
  'an overridden and a derived parameter': [
    useChild('#(.D(16))') + child('#(parameter D = 2, parameter A = $clog2(D)) (input [A-1:0] a)'),
    ['input [3:0] a;'],
  ],
  'ports of a package type': [
    `package p; typedef logic [5:0] t; endpackage\n${useChild()}${child('import p::*; (input t a, output p::t y)')}`,
    ['input p::t a;', 'output p::t y;'],
  ],
  'an inline struct': [useChild() + child('(input struct packed { logic m; logic n; } s)'), ['.s(s)'], ['.m(']],
  'ports from an include and a macro': [
    useChild() + '`define PORT(n) input n\n' + child('(`PORT(m),\n`include "ports.vh"\n)'),
    ['.m(m)', '.included(included)'],
    ['.n(n)'],
  ],
  'a net indexed by a genvar': [
    top(
      '/* leaf AUTO_TEMPLATE (.y (bus[4*k+:4])); */\nfor (genvar k = 0; k < 3; k++) begin : g\nleaf u (/*AUTOINST*/);\nend',
    ),
    ['output [11:0] bus;'],
  ],
  'an instance array': [top('leaf u [1:0] (/*AUTOINST*/);'), ['output [7:0] y;']],
  'a conditional override, and two instances in one statement': [
    top('child #(\n`ifdef A\n.W(2)\n`else\n.W(1)\n`endif\n) u (/*AUTOINST*/), v (/*AUTOINST*/);') +
      child('#(parameter W = 1) (input a)'),
    ['u(.a(a)),v(.a(a));'],
  ],
  'a local of a block hides no net': [
    'module top (input [3:0] a);\n/*AUTOWIRE*/\ninitial begin : b integer y; end\nleaf u (/*AUTOINST*/);\nendmodule\n'.replace(
      'integer y;',
      '/* verilator lint_off VARHIDDEN */ integer y;',
    ),
    ['wire [3:0] y;'],
  ],
  'an assigned net is no input': [top('assign a = 1;\nleaf u (/*AUTOINST*/);'), ['wire [3:0] a;'], ['input']],
  'AUTOREG leaves an output that a pin drives': [
    "module top (y);\noutput [3:0] y;\n/*AUTOREG*/\nleaf u (.a(4'd0), .y(y));\nendmodule\n",
    [],
    ['reg'],
  ],
  'a comment of the user that starts as a banner does': [
    top('// Beginning of the real work\nwire kept = 0;\nleaf u (/*AUTOINST*/);\n// End of automatic pieces'),
    ['wire kept = 0;'],
  ],
  'AUTOINSTPARAM takes the header’s parameters alone': [
    'module top #(parameter A = 1, B = 2);\nchild #(/*AUTOINSTPARAM*/) u ();\nendmodule\n' +
      child('#(A = 1, B = 2) ()', 'parameter C = 3;'),
    ['#(.A(A),.B(B))'],
  ],
  'ranges with $bits and ?:, and an integer port': [
    useChild() + child('(a, b, p)', 'output [$bits(int)-1:0] a;\noutput [(1 ? 3 : 2):0] b;\noutput p;\ninteger p;'),
    ['[$bits(int)-1:0] a', '[31:0] p'],
  ],
  'several resets in a branch without begin and end': [
    'module top (input c, r, output reg a, b);\nalways @(posedge c)\nif (!r) begin a <= 1; b <= a; end\nelse\n/*AUTORESET*/\nendmodule\n',
    ["else begin a <= 1'h0;b <= 1'h0;end endmodule"],
  ],
  'the reset of an ascending range': [
    reset('parameter N = 3, L = 2;\nreg [0:N-1] a;\nreg [L:N] b;\nreg [7:L] d;', 'a <= 1; b <= 1; d <= 1;'),
    ["a <= {N{1'b0}}", 'b <= {(1+(N)-(L))', 'd <= {(1+(7)-(L))'],
  ],
  'two template entries on one line': [
    withTemplate('.a (in[]), .y (@"(concat \\"o\\" (downcase \\"UT\\"))"[]),'),
    ['(.y(out[3:0]),.a(in[3:0]));'],
  ],
  'a header with an import and only interface ports': [
    'module top;\nlink bus ();\nkid u (/*AUTOINST*/);\nendmodule\ninterface link; logic r; endinterface\n`include "p.svh"\n',
    ['.bus(bus)'],
  ],
  'formal arguments of a macro on two lines': [
    '`define BOTH(a,\n  b) (a & b)\nmodule top (/*AUTOARG*/);\ninput p, q;\noutput y;\nassign y = `BOTH(p, q);\nendmodule\n',
    ['top(y,p,q);'],
  ],
  'a range that only a second declaration gives': [
    top('/* child AUTO_TEMPLATE (.b (other[])); */\nchild u (/*AUTOINST*/);') +
      child('(a, b)', 'input a, b;\nwire [2:0] a, b;'),
    ['input [2:0] a;', 'input [2:0] other;', '(.a(a[2:0]),.b(other[2:0]))'],
  ],
  'a range that only a second declaration gives, on nets that are declared by hand': [
    top('wire [2:0] a, other;\n/* child AUTO_TEMPLATE (.b (other[])); */\nchild u (/*AUTOINST*/);') +
      child('(a, b)', 'input a, b;\nwire [2:0] a, b;'),
    ['(.a(a),.b(other))'],
  ],
  'a net of the body is no port of the header': [
    'module top (/*AUTOOUTPUT*/ /*AUTOINOUT*/);\nwire p, q;\nchild u (/*AUTOINST*/);\nendmodule\n' +
      child('(output p, inout q, output r)'),
    ['top(output r)'],
  ],
  'the port of a net that the body declares states no type': [
    top('logic [1:0] p;\nchild u (/*AUTOINST*/);') + child('(output logic [1:0] p, q)'),
    ['output [1:0] p;', 'output logic [1:0] q;'],
  ],
  'a typed port of AUTOOUTPUTEVERY is declared once': [
    'module top (/*AUTOARG*/);\n/*AUTOOUTPUTEVERY*/\n/*AUTOLOGIC*/\nlogic own;\nchild u (/*AUTOINST*/);\nendmodule\n' +
      child('(output p)'),
    ['output own;output logic p;logic own;'],
  ],
};

const others = {
  'ports.vh': 'input included\n',
  'p.svh': 'package p; endpackage\n',
  'kid.sv': 'module kid import p::*; (link bus);\nendmodule\n',
};

describe.for(Object.entries(compiling))('%s', ([, [text, wanted, unwanted = []]]) => {
  test('is expanded to code that compiles', (context) => {
    const tree = { 'top.sv': text, 'leaf.v': leaf, ...others };
    const result = expand(tree);
    for (const piece of wanted) expect(code(result)).toContain(code(piece));
    for (const piece of unwanted) expect(code(result).split('endmodule')[0]).not.toContain(piece);
    expect(runOn({ ...tree, 'top.sv': result }, { reformat: true }).written).toEqual([]);
    expectVerilatorAccepts(context, { ...tree, 'top.sv': result }, 'top.sv');
  });
});

test('a block without its end line is an error, and the code below it stays', () => {
  const expanded = expand({ 'top.v': top('wire mine;\nleaf u (/*AUTOINST*/);'), 'leaf.v': leaf });
  const { exitCode, written, messages } = runOn({
    'top.v': expanded.replace('// End of automatics', ''),
    'leaf.v': leaf,
  });
  expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
  expect(messages).toEqual([expect.stringContaining('end-marker: this AUTOINPUT block has no')]);
});

test('a block with no end line anywhere below it is kept, also once a later marker writes one', () => {
  const text =
    'module top (y2);\noutput y2;\n/*AUTOWIRE*/\n// Beginning of automatic wires\nwire [3:0] a = 0, y;\n/*AUTOREG*/\nleaf u (/*AUTOINST*/);\nendmodule\n';
  const first = runOn({ 'top.v': text, 'leaf.v': leaf }, { lint: false });
  expect(first.diagnostics).toMatchObject([{ code: 'end-marker', severity: 'warning' }]);
  expect(code(first.text)).toContain('wire [3:0] a = 0,y;reg y2;leaf u(.y(y[3:0])');
  expect(runOn(first.tree, { check: true }).exitCode).toBe(0);
});

test.each(['expand', 'trim'] as const)('a second block below the first is hand-written text to %s', (action) => {
  const block = (body: string) => `// Beginning of automatic wires\n${body}// End of automatics\n`;
  const text = `module top;\n/*AUTOWIRE*/\n${block('wire stale;\n')}${block('wire mine;\n')}endmodule\n`;
  const first = runOn({ 'top.v': text }, { action });
  expect(code(first.text)).toBe('module top;wire mine;endmodule');
  expect(runOn(first.tree, { action }).written).toEqual([]);
});

test.each(['input a', 'a,\n  output\n  [3:0] b', 'link.sink bus', 'word_t [1:0] w'])(
  'AUTOARG does not delete `%s`',
  (port) => {
    for (const action of ['expand', 'trim'] as const) {
      expect(runOn({ 'top.sv': `module top (/*AUTOARG*/\n  ${port});\nendmodule\n` }, { action })).toMatchObject({
        written: [],
        messages: [expect.stringContaining('directive: AUTOARG would delete this port declaration')],
      });
    }
  },
);

test('AUTOARG replaces names that lack a comma or stand under a condition', () => {
  const text = 'module top (/*AUTOARG*/\n  a\n  ref,\n`ifdef X b,\n`endif\n c);\ninput d;\nendmodule\n';
  expect(code(expand({ 'top.v': text }))).toContain('top(d);');
});

test('an explicit port is connected by its outer name, with the width of the nets behind it', (context) => {
  const inner = 'input [2:0] pad;\ninput [3:0] high;\ninput low;\noutput [7:0] all;';
  const text = useChild() + child('(.knob(pad), .pair({high, low}), .part(all[5:4]))', inner);
  const result = expand({ 'top.v': text });
  expect(code(result)).toContain('input [2:0] knob;input [4:0] pair;output [1:0] part;');
  expect(code(result)).toContain('u(.part(part[1:0]),.knob(knob[2:0]),.pair(pair[4:0]));');
  expect(simulate(context, { 'top.v': result })).toBe('');
});

test('a checker is connected like a module, and its ports are inputs by default', () => {
  const rule =
    'checker rule (clk, logic [1:0] grant, input sequence start);\nassert property (@(posedge clk) start |-> grant);\nendchecker\n';
  const text = 'module top (input clk, input [1:0] grant, start);\nrule u (/*AUTOINST*/);\nendmodule\n';
  for (const tree of [{ 'top.sv': text, 'rule.sv': rule }, { 'top.sv': rule + text }]) {
    const result = runOn(tree);
    expect(result.messages).toEqual([]);
    expect(code(result.text)).toContain('u(.clk(clk),.grant(grant[1:0]),.start(start));');
  }
});

test('AUTOSENSE lists only signals', () => {
  const text = "module top;\nalways @(z, /*AS*/) y = p::K + t'(a) + 1.5e3 + \\odd.name ;\nendmodule\n";
  expect(code(expand({ 'top.sv': text }))).toContain('@(z,\\odd.name or a)');
});

test('+define+ in the library flags gives a value', () => {
  const flags = '// Local Variables:\n// verilog-library-flags:("+define+CELL=leaf")\n// End:\n';
  expect(code(expand({ 'top.v': top('`CELL u (/*AUTOINST*/);') + flags, 'leaf.v': leaf }))).toContain('.y(y[3:0])');
});

test('a name that a missing include may define keeps the text of Emacs', () => {
  const text = top('`include "gone.vh"\nchild u (/*AUTOINST*/);') + child('#(parameter W = 5) (input [W-1:0] a)');
  expect(code(expand({ 'top.v': text }))).toContain('input [W-1:0] a;');
});
