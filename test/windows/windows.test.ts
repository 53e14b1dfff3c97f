// What is special to Windows. Wine shows the root of Linux as the drive Z:, and has a drive C: of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { buildExample, examples } from '../support/examples.js';
import { launcher, projectRoot, requireTool, scratch, vpts } from '../support/tools.js';

const leaf = 'module leaf (input a);\ninitial $display(a);\nendmodule\n';
const parent = (name: string, child: string) =>
  `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n${child} u (/*AUTOINST*/);\nendmodule\n`;
const design = { 'rtl/top.v': parent('top', 'mid'), 'rtl/ip (2)/mid.v': parent('mid', 'leaf'), 'lib/leaf.v': leaf };
const read = (cwd: string, name: string) => fs.readFileSync(join(cwd, name), 'utf8');
const onDriveZ = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

test.for(examples)('the example %s is built to the same bytes as on Linux', (name, context) => {
  requireTool(context, 'make');
  const onLinux = buildExample(name, [process.execPath, join(projectRoot, 'bin/vp-ts.js')]);
  expect(buildExample(name, [process.execPath, launcher])).toEqual(onLinux);
});

test.each([
  [() => ['rtl\\*.v', 'rtl\\ip (2)\\*.v']],
  [() => ['rtl/**/*.v']],
  [() => ['.\\RTL\\**\\*.V']],
  [(cwd: string) => [`${onDriveZ(cwd).toLowerCase()}\\rtl\\**\\*.v`]],
  [(cwd: string) => ['RTL\\TOP.V', 'rtl', `${onDriveZ(cwd)}\\rtl\\top.v`]],
])('each file is rewritten once, and keeps its name: %s', (inputsIn) => {
  const cwd = scratch(design);
  const { stderr } = vpts(cwd, ['--verbose', '-y', 'LIB\\', ...inputsIn(cwd)]);
  expect(stderr.match(/^.*: \w+$/gm)?.sort()).toEqual(['rtl/ip (2)/mid.v: written', 'rtl/top.v: written']);
  expect([fs.readdirSync(join(cwd, 'rtl')), read(cwd, 'rtl/top.v')]).toEqual([
    ['ip (2)', 'top.v'],
    expect.stringContaining('(a)'),
  ]);
});

test.each([
  [['-o', 'LIB\\Leaf.V', 'rtl/ip (2)/mid.v'], 'it is also an input'],
  [['--depfile', 'RTL\\TOP.V', 'rtl'], 'it is also an input'],
  [['--out-dir', 'out', 'x/same.v', 'y/SAME.v'], 'goes there too'],
])('letter case hides no clash: %j', (args, message) => {
  const tree = { ...design, 'x/same.v': '', 'y/SAME.v': '' };
  const cwd = scratch(tree);
  expect(vpts(cwd, ['-y', 'lib', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(Object.keys(tree).map((name) => read(cwd, name))).toEqual(Object.values(tree));
});

test('the config file may spell its paths with backslashes, and in any case', () => {
  const config = { inputs: ['Rtl'], ignores: ['RTL\\IP (2)\\*.V'], libraries: ['lib', 'rtl\\ip (2)'] };
  const cwd = scratch({ ...design, 'vp-ts.config.json': JSON.stringify(config) });
  expect(vpts(cwd, ['--verbose']).stderr.match(/^.*: \w+$/gm)).toEqual(['rtl/top.v: unchanged']);
});

test('diffs, reports and generated includes have slashes, and the names that the disk has', () => {
  const cwd = scratch({ ...design, 'rtl/inc.sv': '/**AUTOINC**/\nmodule inc;\n/**INST leaf u**/\nendmodule\n' });
  const check = (...args: string[]) => vpts(cwd, ['--check', '-y', 'lib', ...args, 'RTL\\IP (2)\\MID.V']).stdout;
  expect(check()).toContain('--- a/rtl/ip (2)/mid.v\t\n');
  expect(check('--format', 'sarif')).toContain('"uri": "rtl/ip%20(2)/mid.v"');
  expect(check('--format', 'github')).toContain('file=rtl/ip (2)/mid.v,');
  expect(vpts(cwd, ['-y', 'lib', '-o', '-', 'rtl\\inc.sv']).stdout).toContain('`include "../lib/leaf.v"');
});

test('a file on another drive keeps its drive letter', () => {
  const cwd = scratch(design);
  const folder = fs.mkdtempSync(join(process.env.WINEPREFIX as string, 'drive_c/lib-'));
  const name = basename(folder);
  fs.writeFileSync(join(folder, 'leaf.v'), 'module leaf (input idle);\nendmodule\n');
  vpts(cwd, ['-y', `c:\\${name}`, '--depfile', 'x.d', '-o', 'out\\mid.v', 'rtl\\ip (2)\\mid.v']);
  expect(read(cwd, 'x.d')).toContain(`out\\mid.v: \\\n  c:\\${name}/leaf.v \\\n  rtl\\ip\\ (2)\\mid.v\n`);
  expect(vpts(cwd, ['--format', 'sarif', `c:\\${name}\\*.v`]).stdout).toContain(`"file:///C:/${name}/leaf.v"`);
});

test('what a .vpp builds is replaced though it is read-only, and any other read-only file is refused', () => {
  const cwd = scratch({ ...design, 'a.vpp': '// new\n', 'a.v': '// old\n' });
  for (const name of ['a.v', 'rtl/top.v']) fs.chmodSync(join(cwd, name), 0o444);
  const { stderr } = vpts(cwd, ['-y', 'lib', 'a.vpp', 'rtl']);
  expect(stderr.match(/error: .*/g)).toEqual(['error: cannot write rtl/top.v: it is read-only [file]']);
  expect([read(cwd, 'a.v'), fs.statSync(join(cwd, 'a.v')).mode & 0o222]).toEqual([expect.stringContaining('new'), 0]);
});

/** Has another program of Windows hold a file open, as a virus scanner does. Returns what ends that. */
async function lock(cwd: string, name: string) {
  const script = `const fs = require('fs'); fs.openSync(${JSON.stringify(name)}, 0x10000000 /* share with nobody */);
    fs.writeFileSync('locked', ''); setInterval(() => fs.existsSync('release') && process.exit(), 20);`;
  const holder = spawn('wine', [process.env.WINDOWS_NODE as string, '-e', script], { cwd, stdio: 'ignore' });
  onTestFinished(() => void holder.kill());
  await vi.waitFor(() => read(cwd, 'locked'), 60_000);
  return () => fs.writeFileSync(join(cwd, 'release'), '');
}

const temporaryFiles = (cwd: string) => fs.readdirSync(cwd).filter((name) => name.endsWith('.tmp'));

test('a file that is locked for a moment is replaced after that', async () => {
  const cwd = scratch({ 'a.vp': '// new\n', 'a.v': '' });
  const release = await lock(cwd, 'a.v');
  const ended = once(spawn(process.execPath, [launcher, '-o', 'a.v', 'a.vp'], { cwd, stdio: 'ignore' }), 'exit');
  await vi.waitFor(() => expect(temporaryFiles(cwd)).toHaveLength(1), 60_000);
  setTimeout(release, 300);
  expect([await ended, read(cwd, 'a.v')]).toEqual([[0, null], expect.stringContaining('// new')]);
});

test.each(['', '// old\n'])('a file that stays locked is an error, and stays %j', async (old) => {
  const cwd = scratch({ 'a.vp': '// new\n', 'a.v': old });
  await lock(cwd, 'a.v');
  const { status, stderr } = vpts(cwd, ['-o', 'a.v', 'a.vp']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/a.v: another program has it open.*\[file\]/)]);
  expect([read(cwd, 'a.v'), temporaryFiles(cwd)]).toEqual([old, []]);
});

test('--watch follows saves and new folders, however its paths are spelled', async () => {
  const cwd = scratch(design);
  const args = ['--watch', '-y', 'LIB', `${onDriveZ(cwd).toLowerCase()}\\RTL\\**\\*.V`];
  const child = spawn(process.execPath, [launcher, ...args], { cwd, stdio: 'ignore' });
  onTestFinished(() => void child.kill());
  const sees = (name: string, port: string) => vi.waitFor(() => expect(read(cwd, name)).toContain(`(${port})`), 60_000);
  await sees('rtl/top.v', 'a');
  fs.writeFileSync(join(cwd, 'lib/leaf.v'), leaf.replaceAll(/\ba\b/g, 'saved'));
  await sees('rtl/top.v', 'saved');
  fs.mkdirSync(join(cwd, 'rtl/new'));
  fs.writeFileSync(join(cwd, 'rtl/new/other.v'), parent('other', 'leaf'));
  await sees('rtl/new/other.v', 'saved');
});

test('-o NUL writes no file', () => {
  const cwd = scratch({ 'a.vp': '// new\n' });
  expect([vpts(cwd, ['-o', 'nul', 'a.vp']).status, fs.readdirSync(cwd)]).toEqual([0, ['a.vp']]);
});

test.each([
  ['a.vp', '\n@perl_begin\n1;\n@perl_end\n'],
  ['a.vpp', '\n/**EXEC echo hello**/\n'],
])('the code in %s says that it cannot run', (name, text) => {
  expect(vpts(scratch({ [name]: text }), [name])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/:2:\d+: error: Perl and shell commands cannot run on Windows/),
  });
});
