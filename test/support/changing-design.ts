import { resolve } from 'node:path';
import fc from 'fast-check';
import type { FileSystem } from '../../src/source/file-system.js';
import { memoryRoot, memorySystem } from './memory.js';
import type { FileTree } from './tools.js';

const leaves = (name: string) => [
  `module ${name} (input [3:0] a, output y);\n  assign y = ^a;\nendmodule\n`,
  `// A comment.\nmodule ${name} (input [3:0] a, output y);\n  wire t = a[0];\n  assign y = t;\nendmodule\n`,
  `module ${name} (input [7:0] a, input b, output y);\nendmodule\n`,
  `module ${name} (a, y);\n  parameter N = 2;\n  input [N:0] a;\n  output y;\n  reg signed y;\nendmodule\n`,
  `module ${name} (input [\`W-1:0] a, output y);\n  assign y = ^a;\nendmodule\n`,
  `\`include "sizes.vh"\nmodule ${name} (input [\`W-1:0] a,\n\`ifdef FAST\n  input turbo,\n\`endif\n  output y);\nendmodule\n`,
  `module ${name} import kinds::*; (input word_t a, output [kinds::N:0] y);\nendmodule\n`,
  `module ${name} (input [DEPTH:0] a, output y);\n  assign y = a[5];\nendmodule\n`,
  `module ${name} (input [3: a, output y);\nendmodule\n`,
  `\n\nmodule ${name} (input [3: a, output y);\nendmodule\n`,
  `module ${name} (a, y);\n  input a;\n  output y;\n  \`include "ports.vh"\nendmodule\n`,
  `module other_${name};\nendmodule\n`,
];

const auto = (name: string, ...children: string[]) =>
  [
    `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOWIRE*/`,
    ...children.map((child, index) => `${child} u${index} (/*AUTOINST*/);`),
    'endmodule\n',
  ].join('\n');

const template = (...children: string[]) =>
  `@Module -v2k;\n${children.map((child, index) => `@Instance ${child} u${index};\n`).join('')}@Wires;\nendmodule\n`;

/** The texts that each file may have. The first is the one that it starts with, and `undefined` is no file. */
const variants: Record<string, (string | undefined)[]> = {
  'rtl/leaf.v': [...leaves('leaf'), undefined],
  'lib/part.v': [...leaves('part'), undefined],
  'lib/leaf.v': [undefined, ...leaves('leaf').slice(2, 6)],
  'rtl/old/copy.v': [undefined, ...leaves('part').slice(2, 4), ...leaves('leaf').slice(2, 4)],
  'lib/built.vp': [template('part'), template('leaf'), template('gone'), undefined],
  'rtl/middle.v': [
    auto('middle', 'leaf'),
    auto('middle', 'leaf', 'part'),
    auto('middle', 'top'),
    auto('inner', 'part') + auto('middle', 'inner', 'leaf'),
    auto('middle', 'leaf') + auto('outer', 'top'),
    'module middle (input p, output q);\n  leaf u (.a(p), .turbo(p), .y(q));\nendmodule\n',
    'module middle (/**AUTOINTERFACE**/);\n/**INST leaf.v u\n**/\n/**AUTONET**/\nendmodule\n',
    undefined,
  ],
  'rtl/top.v': [auto('top', 'middle'), auto('top', 'middle', 'built'), `\`ifdef FAST\n\`endif\n${auto('top', 'part')}`],
  'rtl/chip.vp': [template('middle'), template('leaf'), template('part', 'built'), template('-file rtl/leaf.v leaf')],
  'rtl/twin.vp': [template('leaf')],
  'inc/sizes.vh': ['`define W 4\n', '`define W 6\n`define FAST\n', undefined],
  'inc/ports.vh': ['', 'input extra;\n', undefined],
  'rtl/ports.vh': [undefined, 'output spare;\n'],
  'rtl/defines.v': ['', '`define W 5\n', '`define FAST\n', 'localparam DEPTH = 3;\n', 'localparam DEPTH = 9;\n'],
  'lib/kinds.sv': [
    'package kinds;\n  localparam N = widths::N;\n  typedef logic [N:0] word_t;\nendpackage\n',
    'package kinds;\n  localparam N = 1;\n  typedef logic [8:0] word_t;\nendpackage\n',
    undefined,
  ],
  'lib/widths.sv': [2, 3].map((value) => `package widths;\n  localparam N = ${value};\nendpackage\n`),
  '.dir-locals.el': [undefined, '((verilog-mode . ((verilog-auto-inst-vector . nil))))\n'],
  'files.f': ['', 'rtl/defines.v\n', 'rtl/defines.v\nrtl/leaf.v\n', 'lib/part.v\nrtl/defines.v\n', '+define+FAST\n'],
};

export const designOptions = {
  inputs: ['rtl', 'rtl/chip.vp', 'rtl/twin.vp'],
  cwd: memoryRoot,
  libraryDirectories: ['lib'],
  includeDirectories: ['inc'],
  fileLists: [{ flag: '-f' as const, path: 'files.f' }],
  debug: true,
};

export interface Change {
  readonly name: string;
  readonly text: string | undefined;
}

/** An edit, a creation or a deletion. A file with more variants changes more often. */
export const changes: fc.Arbitrary<Change> = fc.constantFrom(
  ...Object.entries(variants).flatMap(([name, texts]) =>
    Array.from({ length: Math.max(texts.length, 6) }, (_, index) => ({ name, text: texts[index % texts.length] })),
  ),
);

/** Each kind of child, as the file that the other modules instantiate. */
export const children: Change[] = leaves('leaf').map((text) => ({ name: 'rtl/leaf.v', text }));

/** Each file that has no module goes through all of its texts, and back to the first. */
export const changesRoundModules: Change[] = Object.entries(variants)
  .filter(([, texts]) => !texts.some((text) => /module /i.test(text ?? '')))
  .flatMap(([name, [first, ...others]]) => [...others, first].map((text) => ({ name, text })));

/** Files in memory that can change between runs. */
export class ChangingDisk implements FileSystem {
  readonly tree: FileTree = {};
  private system = memorySystem({});

  constructor(tree: Record<string, string | undefined> = {}) {
    for (const [name, text] of Object.entries(tree)) this.apply({ name, text });
  }

  static withDesign(first: readonly Change[]) {
    const disk = new ChangingDisk(Object.fromEntries(Object.entries(variants).map(([name, [text]]) => [name, text])));
    for (const change of first) disk.apply(change);
    return disk;
  }

  /** Gives the absolute path of the file. */
  apply({ name, text }: Change) {
    if (text === undefined) Reflect.deleteProperty(this.tree, name);
    else this.tree[name] = text;
    this.system = memorySystem(this.tree);
    return resolve(memoryRoot, name);
  }

  stat = (path: string) => this.system.stat(path);
  read = (path: string) => this.system.read(path);
  list = (path: string) => this.system.list(path);
  realPath = (path: string) => path;
}
