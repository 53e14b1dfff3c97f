import { describe, expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import type { FileTree } from '../support/tools.js';

const parents = {
  'top.v': '// NOTE\nmodule top (input [3:0] a);\n/*AUTOWIRE*/\nleaf u (/*AUTOINST*/); // NOTE\nendmodule\n',
  'top.sv': '// NOTE\nmodule top (input [3:0] a);\n/**AUTONET**/\n/**INST leaf u**/ // NOTE\nendmodule\n',
  'top.vp': '// NOTE\n@define N 3\n@Module -v2k;\n@Wires;\n@Instance leaf u; // NOTE\nendmodule\n',
};
const others = {
  'vp-ts.config.json': '{\n  "fileLists": ["files.f"]\n}\n',
  'files.f': '// NOTE\n-y lib\n+incdir+inc\n',
  'inc/ports.vh': '`define PORTS input [3:0] a, // NOTE\n`define MORE output y\n',
  'lib/leaf.v': '`include "ports.vh"\nmodule leaf (`PORTS // NOTE\n`MORE);\ninitial $display("NOTE");\nendmodule\n',
};

const withNote = (bytes: number[]) => (text: string) =>
  Buffer.from(text.replaceAll('NOTE', String.fromCharCode(...bytes)), 'latin1');
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

const savings: Record<string, (text: string) => Buffer> = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with CRLF': (text) => utf16(text.replaceAll('\n', '\r\n')),
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'UTF-8': (text) => Buffer.from(text.replaceAll('NOTE', 'größe 時計')),
  'Latin-1': withNote([0x67, 0xf6, 0xdf]),
  GBK: withNote([0xca, 0xb1, 0xd6, 0xd3]),
  'Shift-JIS that ends in a backslash': withNote([0x95, 0x5c]),
  'form feeds and tabs': (text) => Buffer.from(text.replaceAll('// NOTE', '\f\t// NOTE')),
};

describe.each(Object.entries(parents))('%s', (name, text) => {
  const clean: FileTree = { [name]: text, ...others };
  const resultOf = (tree: FileTree, options = {}) => {
    const { files, messages } = runOn(tree, options);
    expect(files[0].status, messages.join('\n')).not.toBe('failed');
    return Buffer.from(files[0].bytes());
  };

  test.each(Object.entries(savings))('saved with %s gives the clean result, saved alike', (way, save) => {
    const saved = Object.fromEntries(Object.entries(clean).map(([path, content]) => [path, save(String(content))]));
    const [result, expected] = [resultOf(saved), save(String(resultOf(clean)))];
    if (way.startsWith('form')) expect(code(String(result))).toBe(code(String(expected)));
    else expect(result.toString('latin1')).toBe(expected.toString('latin1'));
  });

  test('with mixed line ends, each line keeps its own', () => {
    const result = String(resultOf({ ...clean, [name]: text.replace('NOTE\n', 'NOTE\r\n') }));
    expect(result).toBe(String(resultOf(clean)).replace('NOTE\n', 'NOTE\r\n'));
  });

  test('without a final newline, it gains none', () => {
    expect(String(resultOf({ ...clean, [name]: text.trimEnd() }))).toBe(String(resultOf(clean)).trimEnd());
  });

  test('an upper-case extension, and a path with a space and an accent, make no difference', () => {
    const path = `mon répertoire/${name.replace(/\..*/, (extension) => extension.toUpperCase())}`;
    const { 'lib/leaf.v': leaf, ...rest } = others;
    const result = resultOf({ [path]: text, ...rest, 'lib/leaf.V': leaf });
    expect(code(String(result))).toBe(code(String(resultOf(clean))));
  });
});

test('an empty file is up to date, and a binary one is refused', () => {
  expect(runOn({ 'empty.v': '' })).toMatchObject({ exitCode: 0, written: [], messages: [] });
  expect(runOn({ 'core.v': Buffer.from([1, 10, 2, 0, 3]) }).messages).toEqual([
    'core.v:2: file: this is a binary file: it holds a zero byte',
  ]);
});

describe.each(['top.v', 'top.sv'] as const)('a merge conflict in %s', (name) => {
  const expanded = String(runOn({ [name]: parents[name], ...others }).tree[name]);
  const inConflict = (line: RegExp) =>
    expanded.replace(
      line,
      (ours) => `<<<<<<< HEAD\n${ours}||||||| base\n=======\n${ours.replace(/\b[ay]\b/g, 'other')}>>>>>>> topic\n`,
    );

  test.each([/^.* y;.*\n|^.*\ty;.*\n/m, /^\s*\.y.*\n/m, /^\s*\.a.*\n/m])('on the generated line %s goes', (line) => {
    const text = inConflict(line);
    expect(text).toContain('<<<<<<<');
    expect(runOn({ [name]: text, ...others }).tree[name]).toBe(expanded);
  });

  test('on a hand-written line is an error', () => {
    const { messages, written } = runOn({ [name]: inConflict(/^module.*\n/m), ...others });
    expect(written).toEqual([]);
    expect(messages).toEqual([expect.stringContaining(`${name}:2: merge-conflict`)]);
  });
});
