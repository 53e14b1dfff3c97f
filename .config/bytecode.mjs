import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// V8 compiles a function when it is first called, so the bytecode is saved after a run through all three notations,
// and through the SystemVerilog, the directives and the warnings that most real designs have.
const sample = {
  'leaf.v': `module leaf #(parameter W = 8) (input clk, input [W-1:0] d, output reg [7:0] q);
    always @(posedge clk) if (d[0]) q <= d + 8'd1; else q <= {q[6:0], 1'b0};\nendmodule\n`,
  'words.svh': "`ifndef WORDS\n`define WORDS\n`define BITS 4\n`define ONES(n) {(n){1'b1}}\n`endif\n",
  'core.sv': `\`include "words.svh"
    package kinds;
      typedef enum logic [1:0] {IDLE, BUSY = 2'd2} state_t;
      typedef struct packed { state_t state; logic [\`BITS-1:0] data; } word_t;
      function automatic int half(input int n);
        for (int i = 0; i < 1; i++) if (n > 1) return n / 2;
        return n;
      endfunction
    endpackage
    module core import kinds::*; #(parameter int N = $clog2(half(8))) (input logic clk, input word_t a, output word_t y);
      logic [N*8-1:0] bytes;
      logic idle, twice;
      for (genvar i = 0; i < N; i++) begin : lane
        if (i == 0 && N > 1) leaf #(.W(4)) u (.clk, .d(a.data), .q(bytes[8*i+:8]));
        else leaf u (.clk, .d({2{a.data}}), .q(bytes[8*i+:8]));
      end
      always_comb unique case (a.state)
        IDLE: y = '{state: BUSY, data: \`ONES(4)};
        default: y = !idle ? word_t'(bytes) : a;
      endcase
      assign twice = bytes[1:0], twice = ~clk;
      assert property (@(posedge clk) idle |-> !twice) else $error("busy");
    endmodule\n`,
  'auto.v': `module auto (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOWIRE*/\n/* leaf AUTO_TEMPLATE (.d (d@[]),); */\nleaf u0 (/*AUTOINST*/);\nendmodule\nmodule old (/*AUTOARG*/\n// Inputs\na\n);\ninput a;\nreg b;\nalways @(/*AUTOSENSE*/a) b = a;\nendmodule\n`,
  'macro.v': `module macro (\n/**AUTOINTERFACE**/\n);\n/**AUTONET**/\n/**INST auto.v u**/\nendmodule\n`,
  'top.vp': `@Module -v2k;\n@Wires;\n@Instance macro u -connect /^d/ e;\nendmodule\n`,
};

/** Writes `cli.bytecode` beside the bundle in `folder`, for the Node at the path `node`. */
export function saveBytecode(node, folder) {
  const cwd = mkdtempSync(join(tmpdir(), 'vp-ts-build-'));
  try {
    for (const [name, text] of Object.entries(sample)) writeFileSync(join(cwd, name), text);
    const env = { ...process.env, VP_TS_SAVE_BYTECODE: '1' };
    execFileSync(node, [resolve(folder, 'launch.js'), ...Object.keys(sample)], { cwd, env, stdio: 'pipe' });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
