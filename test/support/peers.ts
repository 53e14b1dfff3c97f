import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, type TestContext } from 'vitest';
import { execute, type FileTree, requireTool, scratch } from './tools.js';

/** The first file as Emacs leaves it. */
export function emacsResult(context: TestContext, tree: FileTree, command = 'verilog-batch-auto') {
  requireTool(context, 'emacs');
  const directory = scratch(tree);
  const [name] = Object.keys(tree);
  execute(directory, 'emacs', ['-Q', '--batch', name, '-f', command]);
  return readFileSync(join(directory, name), 'utf8');
}

/** Verilator must accept the design without a warning about widths, pins or undeclared nets. */
export function expectVerilatorAccepts(context: TestContext, tree: FileTree, top: string, flags: string[] = []) {
  requireTool(context, 'verilator');
  const lenient = ['UNUSED', 'UNDRIVEN', 'DECLFILENAME', 'PINCONNECTEMPTY', 'LITENDIAN', 'MULTITOP', 'EOFNEWLINE'];
  const options = ['--lint-only', '-Wall', ...lenient.map((code) => `-Wno-${code}`), '-y', '.', '+libext+.v+.sv'];
  const { status, stderr } = execute(scratch(tree), 'verilator', [...options, ...flags, top]);
  expect({ status, stderr }, String(tree[top])).toEqual({ status: 0, stderr: '' });
}

/** What Icarus prints when it runs these files. */
export function simulate(context: TestContext, tree: FileTree) {
  requireTool(context, 'iverilog');
  const directory = scratch(tree);
  const compiled = execute(directory, 'iverilog', ['-g2012', '-o', 'simulation', ...Object.keys(tree)]);
  expect(compiled.status, compiled.stderr).toBe(0);
  return execute(directory, 'vvp', ['-n', 'simulation']).stdout;
}
