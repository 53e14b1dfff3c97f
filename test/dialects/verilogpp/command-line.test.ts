import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, launcher, scratch, vpts } from '../../support/tools.js';

const register = 'module top;\n/**REG\n q <- d\n**/\nendmodule\n';
const as = (cwd: string, ...args: string[]) => vpts(cwd, ['--as', 'verilogpp', ...args]);
const read = (cwd: string, name: string) => readFileSync(join(cwd, name), 'utf8');

test('a .vpp builds its .v, a check compares with that, and no other file appears', () => {
  const cwd = scratch({ 'top.vpp': register });
  expect(as(cwd, '-k', 'top.vpp').status).toBe(1);
  expect(as(cwd, 'top.vpp').stderr).toContain('top.v: UPDATED');
  expect(as(cwd, '-k', 'top.vpp').status).toBe(0);
  expect(readdirSync(cwd)).toEqual(['top.v', 'top.vpp']);
  expect(read(cwd, 'top.vpp')).toBe(register);
});

test('flags beat the config file, whose values may have quotes and comments', () => {
  const cwd = scratch({ 'top.v': register, 'pp.cfg': 'clock = "tick"\nreset_n = low\nsynchronous_reset = 1 # last' });
  as(cwd, '-c', 'pp.cfg', '--reset=clear_n', 'top.v');
  expect(read(cwd, 'top.v')).toContain('always_ff @(posedge tick) begin\n  if (!clear_n)');
  writeFileSync(join(cwd, 'pp.cfg'), 'systemverilog = false\n');
  expect(as(cwd, '-c', 'pp.cfg', 'top.v')).toMatchObject({ status: 2, stderr: expect.stringContaining('pp.cfg:1') });
});

test('--outputfile takes the one named file, also under -r', () => {
  const cwd = scratch({
    'top.v': 'module top;\n/**INST sub.v u**/\nendmodule\n',
    'sub.v': register.replace('top', 'sub'),
  });
  expect(as(cwd, '-r', '--outputfile', 'out.v', 'top.v').status).toBe(0);
  expect(read(cwd, 'out.v')).toContain('sub u (');
  expect(read(cwd, 'sub.v')).toContain('always_ff');
  expect(as(cwd, '--outputfile', 'out.v', 'top.v', 'sub.v').status).toBe(2);
});

test('the manifest has the sum of each file', () => {
  const cwd = scratch({ 'top.v': register });
  as(cwd, '--manifest', 'sums.txt', 'top.v');
  expect(read(cwd, 'sums.txt')).toBe(`${createHash('md5').update(read(cwd, 'top.v')).digest('hex')}  top.v\n`);
});

test('a link named verilogpp takes that tool’s flags', () => {
  const cwd = scratch({ 'top.v': register });
  symlinkSync(launcher, join(cwd, 'verilogpp'));
  const { stderr } = execute(cwd, process.execPath, ['verilogpp', '-v', '-p', 'top.v']);
  expect(stderr).toContain('Processed 1 files and made 1 change.');
  execute(cwd, process.execPath, ['verilogpp', '-t', 'top.v']);
  expect(read(cwd, 'top.v')).toBe(register);
});
