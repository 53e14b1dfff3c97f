import { describe, expect, test } from 'vitest';
import { Source } from '../../src/source/source.js';
import { Grammar } from '../../src/syntax/grammar/grammar.js';
import { lex } from '../../src/syntax/lexer.js';
import { TokenList } from '../../src/syntax/token-list.js';
import { Origins } from '../../src/syntax/origins.js';
import { parse } from '../../src/syntax/parse.js';
import { memoryFiles } from '../support/memory.js';

function treeOf(text: string, view: 'compiled' | 'written' = 'compiled', path = '/design/top.sv') {
  const files = memoryFiles({ 'inc.vh': 'wire included;\n' });
  return parse(new Source(path, text), { view, files, defines: new Map([['GIVEN', '1']]), includeDirectories: [] });
}

const namesIn = ({ definitions }: ReturnType<typeof treeOf>) =>
  definitions.flatMap(({ items }) => items.flatMap((item) => (item.kind === 'declaration' ? item.name : []))).join(' ');

const legal = [
  'module m import p::*; #(parameter type T = int, int N = 2) (input wire logic [7:0] a, b, output reg [3:0] c = 0, bus.m d); endmodule : m',
  'module m (a, .b({c, d})); input [7:0] a, c; input d; wire [1:0] e, f [0:1]; wire [ 3:0] g; tri1 (weak1, weak0) #2 h = a[1:0]; endmodule',
  'module m; sub #(.W(8)) u [1:0] (.a(b[3:0]), .c( d /* why */), .e(), .f, .g(1), .h(x[3:0][1]), .*), v (a, , b); nand #1 (y, a, b); endmodule',
  'module m; always_ff @(posedge c iff e or negedge r) unique case (s) inside [0:3], 4: q <= #1 ~a[3:0] + -b; default: q++; endcase endmodule',
  "module m; assign {a, b[i+:2]} = c ? {2{d}} : e inside {1, 2} ? t'(f) : '{x: 1, default: 0}; endmodule",
  'module m; for (genvar i = 0; i < 2; i++) begin : g if (i) wire w; else case (i) 0: ; endcase end endmodule',
  'package p; typedef enum logic [1:0] {A, B = 2} e; typedef struct packed { e m; } s; function automatic int f(int a); return a; endfunction endpackage',
  'interface bus (input clk); logic r; modport m (output r); clocking cb @(posedge clk); input r; endclocking endinterface',
  'module m; class k; rand int a; constraint c { a < 1; } endclass specify (a => b) = 1; endspecify a1: assert property (@(posedge c) a |=> b); endmodule',
  'primitive p (output y, input a); table 0 : 1; endtable endprimitive',
];

test.each(legal)('reads %s', (text) => expect(treeOf(text)).toMatchObject({ problems: [], definitions: [{}] }));

test('the engine gives the trees that chevrotain’s own gives', () => {
  const grammars = [new Grammar(), new Grammar(true)];
  const damaged = legal.flatMap((text) => [
    text,
    ...[7, 11, 13].map((step) =>
      text
        .split(' ')
        .filter((_, index) => (index + 1) % step)
        .join(' '),
    ),
  ]);
  for (const text of damaged) {
    const [quick, plain] = grammars.map((grammar) =>
      grammar.parseFile(new TokenList(lex(text).tokens), new Origins(new Source('', text))),
    );
    expect(JSON.parse(JSON.stringify(quick)), text).toEqual(JSON.parse(JSON.stringify(plain)));
  }
});

test('a bad item costs that item alone, and is said once', () => {
  const tree = treeOf('module m;\nwire a;\nassign = + ;\nwire b;\nendmodule\nmodule n; wire c; endmodule');
  expect(namesIn(tree)).toBe('a b c');
  expect(tree.problems.map(({ message }) => message)).toEqual(['expected a name, found `=`']);
});

test('a Verilog file may use the keywords of SystemVerilog as names', () => {
  expect(namesIn(treeOf('module m (input do, output bit); endmodule', 'compiled', '/design/top.v'))).toBe('do bit');
});

describe('the backtick preprocessor', () => {
  const branches = '`ifdef GIVEN wire a; `elsif OTHER wire b; `else wire c; `endif';

  test.each([
    [branches, 'a'],
    ['`define W(n, s = _q) wire n``s;\n`W(a) `W(b, _d)', 'a_q b_d'],
    ['`define TWO wire a; \\\n wire b;\n`TWO', 'a b'],
    ['`define X\n`undef X\n`ifndef X wire a; `endif', 'a'],
    ['`include "inc.vh"', 'included'],
  ])('%j declares %s', (body, names) => expect(namesIn(treeOf(`module m;\n${body}\nendmodule`))).toBe(names));

  test('as written, every branch is read', () => {
    expect(namesIn(treeOf(`module m; ${branches} endmodule`, 'written'))).toBe('a b c');
  });
});

test.each([
  ['module m; sub u (.a(b)), .c(d)); endmodule', 'expected `(`, found `.`'],
  ['module m; and #1 ; endmodule', 'expected a name, found `;`'],
])('%s says what the instance lacks', (text, message) => expect(treeOf(text).problems[0]?.message).toBe(message));
