import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

// V8 compiles a function when it is first called, so the bytecode is saved after a run through all three notations.
const sample = {
  'leaf.v': `module leaf #(parameter W = 8) (input clk, input [W-1:0] d, output reg [7:0] q);
    always @(posedge clk) if (d[0]) q <= d + 8'd1; else q <= {q[6:0], 1'b0};\nendmodule\n`,
  'auto.v': `module auto (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOWIRE*/\nleaf u (/*AUTOINST*/);\nendmodule\n`,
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
