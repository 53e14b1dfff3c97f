// Under conditional-ports=guarded, the markers that read a module's own code follow its `ifdef branches.
import { expect, test } from 'vitest';
import { code, expand, runOn } from '../../support/design.js';
import { expectVerilatorAccepts } from '../../support/peers.js';
import { execute, scratch } from '../../support/tools.js';

const settings = { 'conditional-ports': 'guarded' };
const either = (macro: string, withIt: string, without = '') =>
  `\n\`ifdef ${macro}\n${withIt}\n${without && `\`else\n${without}\n`}\`endif\n`;

/** Each module, with a piece of its code for each set of macros. */
const cases: Record<string, [text: string, pieces: Record<string, string>]> = {
  'AUTOTIEOFF ties an output that two branches declare, and one that only a branch drives': [
    `module top (y, z);${either('A', 'output [3:0] y;', 'output [7:0] y;')}output z;${either('B', 'assign z = 1;')}/*AUTOTIEOFF*/\nendmodule\n`,
    { '': "wire [7:0] y = 8'h0;wire z = 1'h0;endmodule", A: "wire [3:0] y = 4'h0;wire z", 'A B': "4'h0;endmodule" },
  ],
  'AUTORESET resets what each configuration assigns, at its width there': [
    `module top (input c, r);${either('A', 'reg [3:0] n;\nreg extra;', 'reg [7:0] n;')}always @(posedge c)\nif (r) begin\n/*AUTORESET*/\nend else begin\nn <= 1;${either('A', 'extra <= 1;')}end\nendmodule\n`,
    { '': "begin n <= 8'h0;end", A: "begin extra <= 1'h0;n <= 4'h0;end" },
  ],
  'AUTORESET as a whole branch stays one statement': [
    `module top (input c, r);${either('A', 'reg q;')}always @(posedge c)\nif (r)\n/*AUTORESET*/\nelse begin${either('A', 'q <= 1;')}end\nendmodule\n`,
    { '': 'if(r)begin end else', A: "if(r)begin q <= 1'h0;end else" },
  ],
  'AUTOSENSE lists what each configuration reads and does not assign': [
    `module top (input s, output reg y);${either('A', 'reg t;\nwire a = s;', 'wire t = s;')}always @(/*AUTOSENSE*/) begin${either('A', 't = a;')}y = t & s;\nend\nendmodule\n`,
    { '': '@(s or t)', A: '@(s or a)' },
  ],
  'AUTOSENSE is legal when each of its names is conditional': [
    `module top (input a, b, output reg y);\nalways @(/*AS*/) begin\ny = 0;${either('A', 'y = a;')}${either('B', 'y = y | b;')}end\nendmodule\n`,
    { '': '@(*)', A: '@(a)', B: '@(b)', 'A B': '@(a or b)' },
  ],
  'a marker inside a branch does not repeat its condition': [
    `module top (input a, output reg y);${either('A', 'always @(/*AS*/) y = a;')}endmodule\n`,
    { A: '@(a)' },
  ],
};

test.for(Object.entries(cases))('%s', ([, [text, pieces]], context) => {
  const tree = { 'top.v': expand({ 'top.v': text }, { settings }) };
  expect(runOn(tree, { settings, reformat: true }).written).toEqual([]);
  expect(tree['top.v']).not.toMatch(/`ifdef A\s+`ifdef A|\*\/\s*`ifdef A\s+a\s+`endif\s*\)/);
  for (const [macros, piece] of Object.entries(pieces)) {
    const flags = macros.split(' ').flatMap((name) => (name ? `-D${name}` : []));
    expectVerilatorAccepts(context, tree, 'top.v', flags);
    expect(code(execute(scratch(tree), 'verilator', ['-E', '-P', ...flags, 'top.v']).stdout)).toContain(piece);
  }
});
