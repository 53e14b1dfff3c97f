import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { requireIntact } from '../../src/workspace/expansion/text-checks.js';
import { Source } from '../../src/source/source.js';
import { execute, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const parent = (name = 'top') => `module ${name};\nleaf u (/*AUTOINST*/);\nendmodule\n`;
const leafWith = (count: number) =>
  `module leaf (${Array.from({ length: count }, (_, index) => `input p${index}`).join(', ')});\nendmodule\n`;
const design = { 'top.v': parent(), 'leaf.v': leafWith(2) };
const read = (cwd: string, name = 'top.v') => fs.readFileSync(join(cwd, name), 'utf8');

test('a rewrite keeps the mode and a symbolic link, and an up-to-date file is not touched', () => {
  const cwd = scratch({ 'real/top.v': parent(), 'leaf.v': design['leaf.v'] });
  const real = join(cwd, 'real/top.v');
  fs.chmodSync(real, 0o640);
  fs.symlinkSync('real/top.v', join(cwd, 'top.v'));
  vpts(cwd, ['top.v']);
  expect(read(cwd, 'real/top.v')).toContain('(p1)');
  expect([fs.lstatSync(join(cwd, 'top.v')).isSymbolicLink(), fs.statSync(real).mode & 0o777]).toEqual([true, 0o640]);
  fs.utimesSync(real, 1000, 1000);
  vpts(cwd, ['top.v']);
  expect(fs.statSync(real).mtimeMs).toBe(1_000_000);
});

test('a read-only file is refused by name, and the others are written', () => {
  const cwd = scratch({ ...design, 'free.v': parent('free') });
  fs.chmodSync(join(cwd, 'top.v'), 0o444);
  expect(vpts(cwd, ['-q', '.'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('top.v: it is read-only'),
  });
  expect([read(cwd), read(cwd, 'free.v')]).toEqual([parent(), expect.stringContaining('(p1)')]);
});

test('a file that changes during the run is refused', () => {
  const cwd = scratch({ ...design, 'top.v': `${parent()}/**EXEC echo '// saved meanwhile' >> top.v**/\n` });
  const { status, stderr } = vpts(cwd, ['--allow-exec', 'top.v']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('top.v: it changed on disk during the run')]);
  expect(read(cwd)).toMatch(/\(\/\*AUTOINST\*\/\);[^]*\n\/\/ saved meanwhile\n$/);
});

test.each([
  ['-o', 'top.v', 'top.v'],
  ['-o', 'leaf.v', 'top.v'],
  ['-o', 'out.v', '--depfile', 'leaf.v', 'top.v'],
])('an output that is also an input is refused: %s %s %s', (...args) => {
  const cwd = scratch(design);
  expect(vpts(cwd, args)).toMatchObject({ status: 2, stderr: expect.stringContaining('it is also an input') });
  expect([read(cwd), read(cwd, 'leaf.v')]).toEqual(Object.values(design));
});

test('a result that lost hand-written text is refused at the place', () => {
  const [before, after] = ['wire a;\nwire b;\n', 'wire a;\n'].map((text) => new Source('/top.v', text));
  expect(() => requireIntact(before, after, (text) => text)).toThrow('would change hand-written text');
  expect(() => requireIntact(before, new Source('/top.v', 'wire a; wire b;'), (text) => text)).not.toThrow();
});

test('after a kill in the middle of writing, each file is wholly old or wholly new', async () => {
  const names = Array.from({ length: 150 }, (_, index) => `p${index}`);
  const files = { ...Object.fromEntries(names.map((name) => [`${name}.v`, parent(name)])), 'leaf.v': leafWith(400) };
  const [cwd, finished] = [scratch(files), scratch(files)];
  vpts(finished, ['--no-lint', '.']);
  const child = spawn(process.execPath, [launcher, '--no-lint', '.'], { cwd, stdio: 'ignore' });
  const deadline = Date.now() + 60_000;
  // Polling without a pause is what lands the signal between the first write and the last.
  while (read(cwd, 'p0.v') === parent('p0') && Date.now() < deadline);
  child.kill('SIGKILL');
  await once(child, 'exit');
  const states = names.map((name) => [parent(name), read(finished, `${name}.v`)].indexOf(read(cwd, `${name}.v`)));
  expect(new Set(states)).toEqual(new Set([0, 1]));
});

test('when a write runs out of room, the file stays whole and nothing is left beside it', () => {
  const cwd = scratch({ ...design, 'leaf.v': leafWith(2000) });
  // A limit on file size fails the write midway, as a full disk does, and needs no privilege.
  const { status, stderr } = execute(cwd, 'sh', [
    '-c',
    'trap "" XFSZ; ulimit -f 8; exec "$@"',
    'sh',
    process.execPath,
    launcher,
    '-q',
    'top.v',
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('cannot write top.v: file too large')]);
  expect([read(cwd), fs.readdirSync(cwd)]).toEqual([parent(), ['leaf.v', 'top.v']]);
});

test('on a full disk, the file stays whole and nothing is left beside it', (context) => {
  const cwd = scratch({ ...design, 'leaf.v': leafWith(2000), 'disk/.keep': '' });
  const script =
    'mount -t tmpfs -o size=16k none disk && cp top.v disk && { "$@"; echo $?; ls -A disk; cat disk/top.v; }';
  const command = [process.execPath, launcher, '-q', '-y', '.', 'disk/top.v'];
  const { stdout, stderr } = execute(cwd, 'unshare', [
    '--map-root-user',
    '--mount',
    'sh',
    '-c',
    script,
    'sh',
    ...command,
  ]);
  if (!stdout) context.skip('this machine does not let a user mount a small disk');
  expect([stdout, stderr]).toEqual([`2\ntop.v\n${parent()}`, expect.stringContaining('no space left on device')]);
});

test('a full device is an error', () => {
  const { status, stderr } = vpts(scratch(design), ['-q', '-o', '/dev/full', 'top.v']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('no space left on device')]);
});

test.for(['ends', 'is killed'])('no child process outlives a run that %s', async (way, context) => {
  requireTool(context, 'ps');
  const wait = way === 'ends' ? '' : 'wait';
  const cwd = scratch({ 'top.vpp': `/**EXEC sleep 300 >/dev/null 2>&1 & echo $! > new; mv new pid; ${wait}**/\n` });
  const child = spawn(process.execPath, [launcher, 'top.vpp'], { cwd, stdio: 'ignore' });
  const ended = once(child, 'exit');
  const pid = await vi.waitFor(() => read(cwd, 'pid').trim(), 30_000);
  if (way !== 'ends') child.kill('SIGKILL');
  await ended;
  await vi.waitFor(() => expect(execute(cwd, 'ps', ['-o', 'stat=', '-p', pid]).stdout).toMatch(/^(?:Z|$)/), 30_000);
});
