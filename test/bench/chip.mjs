// The benchmark's design: a top of pipelines, each a row of register stages that feed one another.
// As in real code, each file has directives, and a parameter that sizes some of its ports.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const ranges = ['', '[7:0] ', '[WIDTH-1:0] ', '[31:0] '];
const timescale = '`timescale 1ns / 1ps\n';

function stage(name, feed, ports) {
  const fields = upTo(ports / 2).map((n) => ({ range: ranges[n % 4], d: `${feed}_f${n}`, q: `${name}_f${n}` }));
  const header = [
    'input clk',
    'input rst_n',
    ...fields.map(({ range, d }) => `input ${range}${d}`),
    ...fields.map(({ range, q }) => `output reg ${range}${q}`),
  ];
  const registers = fields.map(
    ({ d, q }) => `  always @(posedge clk or negedge rst_n) begin
    if (!rst_n) ${q} <= 0;
    else if (${fields[0].d}) ${q} <= (${q} >> 1) | ${d};
  end\n`,
  );
  const trace = `\`ifdef TRACE\n  always @(posedge clk) $display("%m %b", ${fields[0].q});\n\`endif\n`;
  const head = `// A pipeline stage.\nmodule ${name} #(parameter WIDTH = 16) (\n  ${header.join(',\n  ')}\n);\n`;
  return `${timescale}${head}${registers.join('')}${trace}endmodule\n`;
}

const parents = {
  'verilog-mode': (name, children) => [
    `module ${name} (/*AUTOARG*/);`,
    '  parameter WIDTH = 16;',
    ...['INPUT', 'OUTPUT', 'WIRE'].map((what) => `  /*AUTO${what}*/`),
    ...children.map((child) => `  ${child} #(.WIDTH(WIDTH)) i_${child} (/*AUTOINST*/);`),
  ],
  verilogpp: (name, children) => [
    `module ${name} #(parameter WIDTH = 16) (\n  input clk,\n  input rst_n,\n  /**AUTOINTERFACE**/\n);\n  /**AUTONET**/`,
    ...children.map((child) => `  /**INST ${child}.v i_${child}\n    parameter WIDTH WIDTH\n  **/`),
  ],
  vp3: (_, children) => ['@Module -v2k;\n  @Wires;', ...children.map((child) => `  @Instance ${child} i_${child};`)],
};

/** Returns the files with directives, children first. */
export function writeChip(directory, { pipelines, stages, ports, notation = 'verilog-mode' }) {
  const writeParent = (name, children) => {
    const file = `${name}.${notation === 'vp3' ? 'vp' : 'v'}`;
    writeFileSync(join(directory, file), `${timescale}${parents[notation](name, children).join('\n')}\nendmodule\n`);
    return file;
  };
  const rows = upTo(pipelines).map((row) => `pipe${row}`);
  const files = rows.map((row) => {
    const names = upTo(stages).map((index) => `${row}s${index}`);
    for (const [index, name] of names.entries()) {
      writeFileSync(join(directory, `${name}.v`), stage(name, names[index - 1] ?? `${row}in`, ports));
    }
    return writeParent(row, names);
  });
  return pipelines > 1 ? [...files, writeParent('chip', rows)] : files;
}

/** A cell library of 50 MB, and a module that uses three of its cells. */
export function writeCellLibrary(directory) {
  const cell = (n) => `\`celldefine
module cell${n} (y${n}, a, b);
  output y${n};
  input a, b;
  nand (y${n}, a, b);
  specify
${'    // A timing arc.\n    (a => y) = (0.012:0.015:0.021, 0.011:0.014:0.019);\n'.repeat(12)}  endspecify
endmodule
\`endcelldefine\n`;
  const count = Math.ceil(50e6 / cell(0).length);
  writeFileSync(join(directory, 'cells.v'), upTo(count).map(cell).join(''));
  const used = [0, count >> 1, count - 1].map((n) => `cell${n}`);
  const user = parents['verilog-mode']('user', used).map((line) => line.replace(/#\S+ /, ''));
  writeFileSync(join(directory, 'user.v'), `${user.join('\n')}\nendmodule\n`);
  return ['user.v'];
}
