import { describe, expect, test } from 'vitest';
import { Source } from '../../src/source/source.js';
import { parse, type ParseOptions, type SyntaxTree } from '../../src/syntax/parse.js';
import { runOn } from '../support/design.js';
import { memoryFiles } from '../support/memory.js';

const headers = {
  'types.svh': 'typedef struct packed { logic [`W-1:0] data; logic valid; } word_t;\nlocalparam K = 3;\n',
  'pack.svh': '`ifndef PACK\n`define PACK\npackage p;\n`include "types.svh"\nendpackage : p\n`endif\n',
  'choice.svh': '`ifdef FAST\nwire fast;\n`else\nwire slow;\n`endif\n`undef W\n`define SEEN 1\n',
  'branch.svh': 'if (K) wire inner;\n',
  'ports.svh': 'input a,\ninput b\n',
  'module.svh': 'module inner; endmodule\n',
  'broken.svh': 'wire [3:0 a;\n',
  'opens.svh': '`ifndef FAST\n',
};

const treeOf = (text: string, files = memoryFiles(headers), options: Partial<ParseOptions> = {}) =>
  parse(new Source('/design/top.sv', text), {
    view: 'compiled',
    files,
    defines: new Map(),
    includeDirectories: [],
    ...options,
  });

const pasted = (text: string): string =>
  text.replace(/`include "(.*?)"/g, (_, name: keyof typeof headers) => pasted(headers[name]));

const withoutPositions = ({ items, definitions, problems }: SyntaxTree) =>
  JSON.stringify([items, definitions, problems.map(({ message }) => message)], (key, value) =>
    ['start', 'end', 'prefixStart'].includes(key) ? undefined : value,
  );

describe('an include gives what its text would give in its place', () => {
  const files = memoryFiles(headers);
  const places = [
    '@',
    '@\n@',
    '`define FAST\n@\n`ifdef SEEN wire seen; `endif\n`ifdef W wire kept; `endif',
    'module m;\n@\nwire after;\nendmodule',
    'module m;\nif (1) begin : g\n@\nend\nendmodule',
    'module m;\n@\nelse wire other;\nendmodule',
    'module m;\nif (1)\n@\nendmodule',
    'module m;\ninitial begin x = 1;\n@\nend\nendmodule',
    'module m;\nfunction f;\n@\nendfunction\nendmodule',
    'module m;\nclass c;\n@\nendclass\nendmodule',
    'module m (\n@\n);\nendmodule',
    'module m;\nwire [3 a;\n@\nendmodule',
    '@\nwire last;\n`endif',
  ];
  test.each(Object.keys(headers))('%s', (name) => {
    for (const width of ['`define W 4\n', '`define W 8\n', '`define W 4\n', '']) {
      for (const place of places) {
        const text = width + place.replaceAll('@', `\`include "${name}"`);
        expect(withoutPositions(treeOf(text, files)), text).toBe(withoutPositions(treeOf(pasted(text), files)));
      }
    }
  });
});

test('files that give an include the same macros share its nodes', () => {
  const files = memoryFiles(headers);
  const packageWith = (lines: string) => treeOf(`${lines}\n\`include "pack.svh"`, files).definitions[0];
  const first = packageWith('`define W 4');
  expect(first?.name).toBe('p');
  expect(packageWith('`define OTHER\nwire a;\n`define W 4')).toBe(first);
  expect(packageWith('`define W 8')).not.toBe(first);
});

test('each includer finds the inner includes and the missing macros in its own way', () => {
  const files = memoryFiles({
    'outer.svh': '`include "inner.svh"\n',
    'a/inner.svh': 'wire a;',
    'b/inner.svh': 'wire `B;',
  });
  const netWith = (folder: string, body = 'b') =>
    treeOf('`include "outer.svh"', files, { includeDirectories: [`/design/${folder}`], findMacro: () => ({ body }) });
  const trees = [netWith('a'), netWith('b'), netWith('b', 'c'), netWith('none'), netWith('other')];
  expect(trees.map(({ items }) => items.map((item) => 'name' in item && item.name))).toEqual([
    ['a'],
    ['b'],
    ['c'],
    [],
    [],
  ]);
  expect(trees[4]?.problems[0]?.message).toContain('searched other');
});

test('a finding in a shared include is placed there, and a waiver at each `include serves that file alone', () => {
  const user = (name: string, waiver: string) =>
    `module ${name} (output y);\nassign y = 0;\n${waiver}\n\`include "drive.svh"\nendmodule\n`;
  const drive = '\nassign y = 1;\n';
  const messagesWith = (waiver: string) =>
    runOn(
      { 'a.sv': user('a', '// vp-ts waive multi-driven'), 'b.sv': user('b', waiver), 'drive.svh': drive },
      { inputs: ['a.sv', 'b.sv'] },
    ).diagnostics.map(({ file, line, code, notes }) => `${file}:${line} ${code} ${notes[0]?.place?.file}`);
  expect(messagesWith('')).toEqual(['drive.svh:2 multi-driven b.sv']);
  expect(messagesWith('// vp-ts waive multi-driven')).toEqual([]);
});
