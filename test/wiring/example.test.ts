import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, launcher, projectRoot, requireTool, scratch, vpts } from '../support/tools.js';

const example = join(projectRoot, 'examples/level-meter');

test('the lint of the level meter is clean', () => {
  expect(vpts(example, ['--lint-only', '-w', '-y', 'rtl', 'meter.sv.vp']).status).toBe(0);
});

test('one built level meter works with two lanes and with five', (context) => {
  requireTool(context, 'make', 'verilator', 'g++');
  const copy = scratch();
  cpSync(example, copy, { recursive: true, filter: (path) => basename(path) !== 'build' });
  const { status, stdout, stderr } = execute(copy, 'make', ['--silent', `VPTS="${process.execPath}" "${launcher}"`]);
  expect(status, stderr).toBe(0);
  // The last two samples of lane i are 50(i+1)+2 and 50(i+1)+3.
  expect(stdout).toContain('lane 1 of 2 is loudest: 205, after 4 samples');
  expect(stdout).toContain('lane 4 of 5 is loudest: 505, after 4 samples');
});
