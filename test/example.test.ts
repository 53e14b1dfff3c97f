import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, launcher, projectRoot, requireTool, scratch, vpts } from './support/tools.js';

const example = join(projectRoot, 'examples/stack-cpu');

function make() {
  const copy = scratch();
  cpSync(example, copy, { recursive: true, filter: (path) => basename(path) !== 'build' });
  const runMake = () => execute(copy, 'make', ['--silent', `VPTS="${process.execPath}" "${launcher}"`]);
  return { copy, runMake };
}

test('the generated text that is checked in is up to date, and the lint is clean', () => {
  expect(vpts(example, ['--check', '-w', 'rtl'])).toMatchObject({ status: 0, stdout: '' });
  expect(vpts(example, ['--lint-only', '-w', '-y', 'rtl', 'soc.vp', 'rtl/rom.vp']).status).toBe(0);
});

test('the system runs its program in Icarus, wired from nothing but its directives', (context) => {
  requireTool(context, 'make', 'iverilog');
  const { copy, runMake } = make();
  expect(vpts(copy, ['--trim', 'rtl']).stderr).toContain('2 changed');
  expect(runMake()).toMatchObject({ status: 0, stdout: 'fib(16) = 987\n' });
});

test('Verilator has no warning about the wiring', (context) => {
  requireTool(context, 'make', 'iverilog', 'verilator');
  const { copy, runMake } = make();
  runMake();
  const args = [
    '--lint-only',
    '-Wall',
    '-Wno-UNUSED',
    '-Wno-PINCONNECTEMPTY',
    '-y',
    'rtl',
    '-y',
    'build',
    'build/soc.v',
  ];
  expect(execute(copy, 'verilator', args)).toMatchObject({ status: 0, stderr: '' });
});
