import { describe, expect, test } from 'vitest';
import { runOn } from '../support/design.js';

const library = {
  'leaf.sv': 'module leaf #(parameter W = 4) (input [W-1:0] a, output [W-1:0] y);\nassign y = a;\nendmodule\n',
  'open_drain.sv': "module open_drain (input e, output y);\nassign y = e ? 1'b0 : 1'bz;\nendmodule\n",
  'types.sv': 'package types;\ntypedef struct packed { logic [2:0] tag; logic ok; } word_t;\nendpackage\n',
};

/** The findings in a module that has these items, as `code signal`. Its own ports are in use. */
function lint(body: string, options = {}) {
  const header = 'module top (input clk, input [7:0] i, output [7:0] o);\nwire unused = ^{clk, i};';
  const text = `${header}\n${body}\n${/\bo\b/.test(body) ? '' : 'assign o = 0;'}\nendmodule\n`;
  const { diagnostics } = runOn({ 'top.sv': text, ...library }, { action: 'lint', ...options });
  return diagnostics.map(({ code, signal = '' }) => `${code} ${signal}`.trim());
}

test.each([
  ['wire w; assign o = w;', 'undriven w'],
  ['assign o[3:0] = 0;', 'undriven o'],
  ['for (genvar k = 0; k < 7; k++) assign o[k] = 0;', 'undriven o'],
  ['if (0) assign o = 0;', 'undriven o'],
  ['types::word_t w; assign w.ok = 1; assign o = w;', 'undriven w'],
  ['wire w = i[0];', 'unloaded w'],
  ['assign o = 0; assign o[2] = 1;', 'multi-driven o'],
  ['reg r; always @(posedge clk) r <= 0; always @(negedge clk) r <= 1; assign o = r;', 'multi-driven r'],
  ['for (genvar k = 0; k < 2; k++) assign o = k;', 'multi-driven o'],
  ['assign o = {i, i};', 'width o'],
  ['reg [3:0] r = 0; always @(posedge clk) r |= i; assign o = r;', 'width r'],
  ["types::word_t w; assign w = '{tag: i, ok: 1}; assign o = w;", 'width w'],
  ['leaf u (.a(i), .y());', 'width a'],
  ['leaf #(9) u (i, );', 'width a'],
  ['leaf u [2:0] (.a(i), .y());', 'width a'],
  ['wire [2:0] a = 0; leaf u (.a, .y());', 'width a'],
  ['wire [3:0] a = 0; wire [4:0] y; leaf u (.*); assign o = y;', 'width y'],
  ['leaf u (.a(0), .y(), .z(0));', 'unknown-port z'],
  ['leaf u (.y());', 'missing-pin a'],
  ['parameter ON = 0; if (ON) leaf u (.y());', 'missing-pin a'],
  ['parameter ON = 0; if (ON) assign o = {i, i}; else assign o = 0;', 'width o'],
  ['wire w; ghost u (w); ghost v (w);', 'unknown-module'],
  ['parameter ON = 0; if (ON) leaf u (.a(typo[0+:4]), .y());', 'undriven typo'],
  ['wire = ;', 'syntax'],
])('%s gives %s', (body, finding) => expect(lint(body)).toEqual([finding]));

test.each([
  'for (genvar k = 0; k < 8; k++) assign o[k] = 0;',
  'parameter W = 16; wire [W-1:0] w = 0; if (W <= 8) assign o = w; else assign o = w[7:0];',
  'localparam P = 1; if (P) assign o = 0; else assign o = 1;',
  'reg [7:0] n = 0; always @(posedge clk) n <= n + 1; assign o = n;',
  'wire [8:0] sum = i + i; assign o = sum[8:1];',
  "assign o = i[0] ? i : 'z; assign o = i[1] ? ~i : 8'bz;",
  'wire w; open_drain u (i[0], w), v (i[1], w); assign o = w;',
  'wor w; assign w = i[0]; assign w = i[1]; assign o = w;',
  'leaf #(.W(8)) u (.a(i), .y(o));',
  'leaf u [1:0] (.a(i), .y(o));',
  'types::word_t w; leaf u (.a(0), .y(w)); assign o = w.tag;',
  'wire w; and (w, i[0], i[1]); assign o = w;',
  'reg r; task t (output x); x = 1; endtask initial begin t(r); $display(r); end',
  'reg [7:0] m [0:3]; initial $readmemh("m.hex", m); assign o = m[i[1:0]];',
  'wire w = i[0]; assert property (@(posedge clk) w);',
  'wire w, v; `FLOP(w, v)',
  'class c; int n; extern task t; endclass task c::t; n = n + 1; endtask',
  'if (1) begin : g wire w = i[0]; end assign o = g.w;',
  'wire [`UNKNOWN:0] w = i; assign o = w;',
])('%s is clean', (body) => expect(lint(body)).toEqual([]));

test('a message gives the bits, and points into the file', () => {
  const { messages } = runOn({ 'top.v': 'module top (\n  output [7:0] o);\nassign o[5:2] = 0;\nendmodule\n' });
  expect(messages).toEqual(['top.v:2: undriven: nothing drives `o[7:6]`, `o[1:0]`']);
});

test('a module is also checked with the parameters that it is given', () => {
  const text = `module inner #(W = 4) (input [W-1:0] a, output [3:0] y); assign y = a; endmodule
    module top (input [7:0] a, output [3:0] y); inner #(8) u (a, y); endmodule`;
  expect(runOn({ 'top.sv': text }).diagnostics).toMatchObject([
    { code: 'width', line: 1, notes: [{ place: { line: 2 } }] },
  ]);
});

describe('waivers', () => {
  const both = 'wire v = 0;\nwire w = 0;';

  test.each([
    ['wire v = 0; // vp-ts waive unloaded\nwire w = 0;', {}],
    [`// vp-ts waive unloaded: kept for the debugger\n${both}`, {}],
    [`${both}\n// vp-ts waive unloaded v`, {}],
    ['/* verilator lint_off UNUSED */ wire v = 0; /* verilator lint_on UNUSED */\nwire w = 0;', {}],
  ])('%j leaves just the other net', (body, options) => expect(lint(body, options)).toEqual(['unloaded w']));

  test('-W turns codes off and on', () => {
    expect(lint(`${both} wire idle;`, { warnings: { unloaded: false, unused: true } })).toEqual(['unused idle']);
  });

  test('the config file waives by file and signal', () => {
    const waivers = [{ code: 'unloaded', file: 'rtl/*.v', signal: 'dbg_*' }];
    const text = 'module top (input dbg_a, b);\nendmodule\n';
    const tree = { 'rtl/top.v': text, 'vp-ts.config.json': JSON.stringify({ lint: { waivers } }) };
    expect(runOn(tree).diagnostics).toMatchObject([{ signal: 'b' }]);
  });

  test('one that matches nothing is reported on request, and a misspelt one always', () => {
    const body = '// vp-ts waive width w\n// vp-ts waive widht';
    expect(lint(body)).toEqual(['directive']);
    expect(lint(body, { warnings: { 'unused-rule': true } })).toEqual(['unused-rule w', 'directive']);
  });

  test('under -w a warning fails the run, and nothing is written', () => {
    const tree = { 'top.v': 'module top (/*AUTOARG*/);\ninput idle;\nendmodule\n' };
    expect(runOn(tree, { warningsFail: true })).toMatchObject({ exitCode: 1, written: [] });
  });
});
