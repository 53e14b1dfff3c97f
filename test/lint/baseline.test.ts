import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import type { FileTree } from '../support/tools.js';

const module = (body: string, name = 'top') =>
  `module ${name} (input [7:0] a, output reg [3:0] y);\n${body}\nendmodule\n`;
const design = {
  'rtl/top.v': module('always @* if (a[0])\ny = a;\nelse y = 0;\nwire idle = 0;\nghost g ();'),
  'rtl/other.v': module('ghost g ();', 'other'),
};
const lint = (tree: FileTree, options = {}) =>
  runOn(tree, { inputs: ['rtl'], action: 'lint', warningsFail: true, baseline: 'lint/accepted', ...options });
const accepted = lint(design, { updateBaseline: true }).tree;
const edited = (from: string, to: string) => ({ ...accepted, 'rtl/top.v': design['rtl/top.v'].replace(from, to) });

test('an update writes sorted entries from its own directory, and then -w passes', () => {
  expect(lint(design, { baseline: undefined }).exitCode).toBe(1);
  expect(
    String(accepted['lint/accepted'])
      .replace(/\t\w{8}$/gm, '')
      .split('\n'),
  ).toEqual([
    'vp-ts baseline 1',
    '*\tunknown-module\tghost',
    '../rtl/other.v\tundriven\ty',
    '../rtl/other.v\tunloaded\ta',
    '../rtl/top.v\tunloaded\tidle',
    '../rtl/top.v\twidth\ty',
    '',
  ]);
  expect(lint(accepted)).toMatchObject({ exitCode: 0, diagnostics: [] });
  expect(lint(accepted, { inputs: ['rtl/top.v'] }).exitCode).toBe(0);
});

test('it survives moved and edited lines', () => {
  expect(lint(edited('y = a;', '\n\n  y = ~a; // inverted')).messages).toEqual([]);
});

test('a second warning of the same kind is new, and is the one reported', () => {
  const { exitCode, messages } = lint(edited('if (a[0])', 'if (a[1]) y = ~a; else if (a[0])'));
  expect({ exitCode, messages }).toEqual({ exitCode: 1, messages: [expect.stringContaining('rtl/top.v:2: width')] });
});

test('an update on some files keeps the entries of the others', () => {
  const { tree } = lint(edited('wire idle = 0;', ''), { inputs: ['rtl/top.v'], updateBaseline: true });
  expect(tree['lint/accepted']).toBe(String(accepted['lint/accepted']).replace(/.*idle.*\n/, ''));
});

test('the config file can name it', () => {
  const config = JSON.stringify({ lint: { baseline: 'lint/accepted' } });
  expect(lint({ ...accepted, 'vp-ts.config.json': config }, { baseline: undefined }).exitCode).toBe(0);
});

test.each([
  [undefined, 'cannot read the baseline lint/accepted: no such file'],
  ['', 'lint/accepted:1: usage: this is no baseline'],
  ['vp-ts baseline 2\n', 'has format 2'],
  ['vp-ts baseline 1\n\n<<<<<<< HEAD\n', 'lint/accepted:3: usage: the baseline is damaged'],
])('the baseline %j is an error', (text, message) => {
  const { exitCode, messages } = lint(text === undefined ? design : { ...design, 'lint/accepted': text });
  expect({ exitCode, messages }).toEqual({ exitCode: 2, messages: [expect.stringContaining(message)] });
});

test('an update mends a conflict, but replaces no other kind of file', () => {
  const conflicted = { ...design, 'lint/accepted': 'vp-ts baseline 1\n<<<<<<< HEAD\n' };
  expect(lint(conflicted, { updateBaseline: true }).tree).toEqual(accepted);
  expect(lint(design, { baseline: 'rtl/top.v', updateBaseline: true })).toMatchObject({ exitCode: 2, written: [] });
});

test('it accepts no error', () => {
  const tree = { 'rtl/top.v': module('ghost g (/*AUTOINST*/);') };
  expect(lint(tree, { action: 'expand', updateBaseline: true }).exitCode).toBe(2);
});
