import { expect, test } from 'vitest';
import { expand, runOn } from '../../support/design.js';
import { emacsResult } from '../../support/peers.js';

const library = {
  'fifo.v': `module fifo #(parameter DEPTH = 4, parameter W = 8) (
  input clk, input [7:0] wr_data, input wr_en, inout [1:0] pad, output signed [7:0] rd_data, output full);
endmodule\n`,
  'ram.v': 'module ram #(parameter W = 8) (input [W-1:0] d, output [W*2-1:0] q, input [3:0] m [0:1]);\nendmodule\n',
  'probed.v': 'module probed (input a,\n`ifdef PROBES\n  `PROBE_PORTS ,\n`endif\n  output y);\nendmodule\n',
  'few.vh': 'parameter // auto enum st\n  FIRST = 0,\n  SECOND = 1;\n',
  'more.vh': 'parameter // auto enum st\n  THIRD = 2;\n',
  'link.v': `interface link;
  logic [3:0] req;
  logic ack;
  modport source (output req, input ack);
endinterface\n`,
};

const inModule = (body: string, ...locals: string[]) =>
  `module top (/*AUTOARG*/);\n${body.replace(/^/gm, '   ')}\nendmodule\n` +
  (locals.length > 0 ? `// Local Variables:\n${locals.map((line) => `// ${line}\n`).join('')}// End:\n` : '');
const wired = '/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOINOUT*/\n/*AUTOWIRE*/\n';
const fifo = 'fifo u0 (/*AUTOINST*/);';
const templated = (entries: string) => `${wired}/* fifo AUTO_TEMPLATE (\n${entries}\n); */\nfifo u3 (/*AUTOINST*/);`;

const helperForms = [
  '(verilog-string-replace-matches "heat" "flame" nil nil "HEAT_heat")',
  '(list (verilog-string-replace-matches "^a" "" t t "aab") (verilog-string-replace-matches "o" "oo" t t "foo"))',
  '(list (verilog-string-remove-spaces " a b ") (verilog-string-match-fold "A" "ba") (verilog-typedef-name-p "a_t"))',
  `(mapcar 'verilog-make-width-expression '("[3:0]" "W-1:0" "[W:1]" "[4]" nil))`,
  `(list (mapcar 'verilog-clog2 '(0 1 5 8)) (mapcar 'verilog-is-number '("12" "4'hF" "a1" "3:0")))`,
  '(list (verilog-simplify-range-expression "[(4)-1:0]") (verilog-enum-ascii "SM_IDLE" "sm_"))',
  '(list (verilog-symbol-detick "`N" nil) (verilog-symbol-detick "`Z" nil) (verilog-symbol-detick "`Z" t))',
  `(mapcar 'verilog-symbol-detick-denumber '("\`N" "\`Z" "x"))`,
  '(progn (verilog-set-define "Q" "7") (verilog-insert "// ") (list vh-Q (verilog-substitute-file-name-path "x" "/d")))',
];

/** Each text, with a piece of what it gives. */
const cases: Record<string, [text: string, piece: string]> = {
  'AUTOARG wraps its lines': [
    inModule(`input ${[...'abcdefghij'].map((c) => c.repeat(9)).join(', ')};`),
    'fffffffff,\n',
  ],
  'AUTOINST with all four declaring markers': [inModule(wired + fifo), 'inout [1:0]'],
  'AUTOINST after hand-written pins': [inModule('fifo u0 (.clk(slow),\n/*AUTOINST*/);'), '.wr_en'],
  'AUTOINST with a filter': [inModule('fifo u0 (/*AUTOINST("^wr_")*/);'), '(wr_en));'],
  AUTOINSTPARAM: [inModule('parameter DEPTH = 2, W = 8;\nfifo #(/*AUTOINSTPARAM*/) u0 (/*AUTOINST*/);'), '(DEPTH)'],
  '.* that is saved': [inModule('fifo u0 (.*);', 'verilog-auto-star-save:t'), '// Implicit .*'],
  AUTOLOGIC: [inModule(`/*AUTOLOGIC*/\n${fifo}`), 'logic signed [7:0]'],
  AUTOREG: [inModule('output [2:0] a;\noutput b;\n/*AUTOREG*/\nassign b = 0;'), 'reg [2:0]'],
  AUTOREGINPUT: [inModule(`/*AUTOREGINPUT*/\n${fifo}`), 'reg [7:0]'],
  AUTOOUTPUTEVERY: [inModule('/*AUTOOUTPUTEVERY*/\nwire [1:0] seen = 0;'), 'output [1:0]'],
  AUTOINOUTMODULE: [inModule('/*AUTOINOUTMODULE("fifo")*/'), 'output signed [7:0]'],
  AUTOINOUTCOMP: [inModule('/*AUTOINOUTCOMP("fifo", "^wr")*/'), 'output [7:0]'],
  AUTOINOUTIN: [inModule('/*AUTOINOUTIN("fifo")*/'), 'input signed [7:0]'],
  AUTOINOUTPARAM: [inModule('/*AUTOINOUTPARAM("fifo")*/'), 'DEPTH;'],
  'AUTOINOUTMODPORT and AUTOASSIGNMODPORT': [
    inModule('/*AUTOINOUTMODPORT("link", "source")*/\nlink l ();\n/*AUTOASSIGNMODPORT("link", "source", "l")*/'),
    'assign req = l.req;',
  ],
  'AUTOSENSE with AUTO_CONSTANT': [
    inModule('/* AUTO_CONSTANT(K) */\nalways @(/*AUTOSENSE*/) begin t = a; if (s) y = t | b[i] | K; end'),
    'a or b or i or s',
  ],
  'AS lists a delay inside an assignment alone': [inModule('always @(/*AS*/) #d1 s <= #d2 x;'), 'd2 or x'],
  AUTORESET: [
    inModule(
      'reg [3:0] n;\nreg on_l;\nalways @(posedge c)\n  if (r) begin\n    /*AUTORESET*/\n  end else begin n <= 1; on_l <= 0; end',
      'verilog-active-low-regexp:"_l$"',
    ),
    "~1'h0",
  ],
  'AUTOTIEOFF and AUTOUNUSED': [
    inModule("output [3:0] y;\ninput a;\n/*AUTOTIEOFF*/\nwire unused = &{1'b0,\n  /*AUTOUNUSED*/\n  1'b0};"),
    "4'h0",
  ],
  AUTOUNDEF: [inModule('`define A 1\n`define B 2\n`undef B\n/*AUTOUNDEF*/'), '`undef A'],
  AUTOASCIIENUM: [
    inModule(
      'parameter [1:0] // auto enum st\n  S_IDLE = 0, S_BUSY = 1;\nreg [1:0] /* auto enum st */ state;\n/*AUTOASCIIENUM("state", "name", "S_")*/',
    ),
    '"busy"',
  ],
  'AUTOINSERTLISP and AUTOINSERTLAST': [
    inModule(
      '/*AUTOINSERTLISP(insert "input made;\\n")*/\n/*AUTOINSERTLAST(dotimes (i 2) (insert (format "// %d\\n" i)))*/',
    ),
    '// 1',
  ],
  'a template with @, [] and a regexp': [inModule(templated('.wr_\\(.*\\) (w@_\\1[]),\n.full (),')), 'w3_data[7:0]'],
  'a template with Lisp': [
    inModule(`/*AUTO_LISP(setq base 4)*/\n${templated('.full (flags[@"(+ base @)"]),\n.clk (@"(upcase vl-name)"),')}`),
    'flags[7]',
  ],
  AUTONOHOOKUP: [inModule(templated('.full (hidden), // AUTONOHOOKUP')), 'Templated AUTONOHOOKUP'],
  'slices of one net merge': [
    inModule(`${wired}/* fifo AUTO_TEMPLATE (.full (all[@])); */\nfifo u0 (/*AUTOINST*/);\nfifo u1 (/*AUTOINST*/);`),
    '[1:0]\t\tall',
  ],
  'parameter values': [
    inModule(`${wired}ram #(.W(4)) u0 (/*AUTOINST*/);`, 'verilog-auto-inst-param-value:t'),
    'q[7:0]',
  ],
  'sorted dot names without tabs': [
    inModule(fifo, 'verilog-auto-inst-sort:t', 'verilog-auto-inst-dot-name:t', 'indent-tabs-mode:nil'),
    '.full,',
  ],
  'numbered templates in another column': [
    inModule(templated('.clk (c),'), 'verilog-auto-inst-template-numbers:t', 'verilog-auto-inst-column:56'),
    '// Templated 2',
  ],
  'the port of a dot name has the pin’s range': [
    inModule(
      `/*AUTOOUTPUT*/\nwire signed [7:0] rd_data;\n${fifo}`,
      'verilog-auto-inst-dot-name:t',
      'verilog-auto-inst-vector:nil',
    ),
    'output signed [7:0]',
  ],
  'of two symbolic ranges, the one under `// Inputs` wins': [
    inModule(`${wired}fifo u0 (// Inputs\n.wr_data (n[P:0]),\n// Outputs\n.clk (n[Q:0]),\n/*AUTOINST*/);`),
    'input [P:0]',
  ],
  'a module that a macro names takes the macro’s template': [
    inModule(
      '`define CELL fifo\n/* `CELL AUTO_TEMPLATE (.clk (mine)); */\n/* fifo AUTO_TEMPLATE (.clk (other)); */\n`CELL u0 (/*AUTOINST*/);',
      'verilog-auto-read-includes:t',
    ),
    '(mine)',
  ],
  'AUTORESET as the whole branch of an if': [
    inModule('reg [1:0] n;\nalways @(posedge c)\n  if (r)\n    /*AUTORESET*/\n  else n <= 1;'),
    "n <= 2'h0;",
  ],
  'AUTORESET after delays of every spelling': [
    inModule(
      '`define D #2\nalways @(posedge c)\n  if (r) begin\n    /*AUTORESET*/\n  end else begin\n' +
        "    a <= #1 'h0; b <= `D 'b1 + a; c <= `UNKNOWN b; d <= #4'd2 c; e <= #1 '0;\n  end",
    ),
    "e <= 1'h0;",
  ],
  'AUTOASCIIENUM with labels from two includes': [
    inModule(
      '`include "few.vh"\n`include "more.vh"\nparameter /* auto enum st */ OWN = 4;\nreg [2:0] /* auto enum st */ state;\n/*AUTOASCIIENUM("state", "name")*/',
      'verilog-auto-read-includes:t',
    ),
    '"third "',
  ],
  'a macro for the ports of a branch': [inModule('probed u (/*AUTOINST*/);'), '(y)'],
  'the helpers of verilog-mode': [
    inModule(
      `\`define N 3\n${helperForms.map((form) => `/*AUTOINSERTLISP(insert (format "// %S\\n" ${form}))*/`).join('\n')}\n` +
        templated('.clk (@"(concat (verilog-read-inst-module) \\"_\\" (verilog-read-inst-name))"),'),
      'verilog-auto-read-includes:t',
      'verilog-typedef-regexp:"_t$"',
    ),
    '"FLAME_flame"',
  ],
  'an ANSI header': [`module top (\n   /*AUTOINPUT*/\n   /*AUTOOUTPUT*/\n   );\n   ${fifo}\nendmodule\n`, 'wr_en,'],
};

test.for(Object.entries(cases))('%s, as in Emacs', ([, [text, piece]], context) => {
  const tree = { 'top.v': text, ...library };
  const result = expand(tree);
  expect(result).toContain(piece);
  expect(runOn({ ...tree, 'top.v': result }, { reformat: true }).written).toEqual([]);
  expect(expand({ ...tree, 'top.v': expand({ ...tree, 'top.v': result }, { action: 'trim' }) })).toBe(result);
  expect(result).toBe(emacsResult(context, tree));
});

test('injecting keeps the pins that differ from their ports', () => {
  const text = 'module top;\n   fifo u0 (.clk(slow),\n\t    .wr_en(wr_en));\nendmodule\n';
  const result = expand({ 'top.v': text, ...library }, { action: 'inject' });
  expect(result).toMatch(/\.clk\(slow\),\s*\/\*AUTOINST\*\/[^]*\.wr_en\s+\(wr_en\)/);
});

test.each([
  ['ghost u (/*AUTOINST*/);', 'top.v:2: unknown-module: cannot find module `ghost`'],
  ['/*AUTOINST*/', 'top.v:2: directive: AUTOINST must stand among the pins of an instance'],
  [
    'fifo u (/*AUTOARG*/);',
    'top.v:2: directive: AUTOARG must stand in the port list of a module’s header: in an instance, use AUTOINST',
  ],
  ['/*AUTOINSERTLISP(verilog-string-replace-matches "" "" t t "a")*/', 'top.v:2: limit: '],
  ['/*AUTOINSERTLISP(frobnicate)*/', 'top.v:2: script: '],
  ['/*AUTOINOUTMODULE*/', 'top.v:2: directive: AUTOINOUTMODULE takes 1 to 4 quoted arguments, not 0'],
])('%s is an error, and nothing is written', (body, message) => {
  const { exitCode, messages, written } = runOn({ 'top.v': inModule(body), ...library });
  expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
  expect(messages[0]).toContain(message);
});
