import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WatchSession } from '../../src/driver/watch-session.js';
import { launcher, scratch } from '../support/tools.js';

const leaf = (port: string, name = 'leaf') => `module ${name} (input ${port});\nendmodule\n`;
const parent = (name: string, child: string) =>
  `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n${child} u (/*AUTOINST*/);\nendmodule\n`;
const tree = {
  'leaf.v': leaf('a'),
  'middle.v': parent('middle', 'leaf'),
  'top.v': parent('top', 'middle'),
  'twig.v': leaf('t', 'twig'),
  'aside.v': parent('aside', 'twig'),
};

test('a save reaches just the parents, and what a run wrote sets nothing off', () => {
  const cwd = scratch(tree);
  const session = new WatchSession({ inputs: ['.'], cwd });
  const paths = Object.keys(tree).map((name) => join(cwd, name));
  expect(session.update([])?.files).toHaveLength(5);
  expect(session.update(paths)).toBeUndefined();
  writeFileSync(join(cwd, 'leaf.v'), leaf('b'));
  const result = session.update(paths);
  expect(result?.files.map(({ input, status }) => `${input} ${status}`)).toEqual([
    'leaf.v unchanged',
    'middle.v written',
    'top.v written',
  ]);
  expect(result?.diagnostics).toMatchObject([{ file: 'leaf.v', code: 'unloaded', signal: 'b' }]);
  expect(session.update(paths)).toBeUndefined();
});

test('a changed include redoes its readers alone, also one that was missing', () => {
  const cwd = scratch({ ...tree, 'twig.v': 'module twig (\n`include "ports.h"\n);\nendmodule\n' });
  const session = new WatchSession({ inputs: ['.'], cwd });
  session.update([]);
  for (const port of ['first', 'second']) {
    writeFileSync(join(cwd, 'ports.h'), `input ${port}\n`);
    expect(session.update([join(cwd, 'ports.h')])?.files.map(({ input }) => input)).toEqual(['aside.v', 'twig.v']);
    expect(readFileSync(join(cwd, 'aside.v'), 'utf8')).toContain(`(${port})`);
  }
});

test('a template is built again when the code that it requires changes', () => {
  const template = '@js_begin\nvprint(require("./name.cjs"));\n@js_end\n';
  const cwd = scratch({ 'top.vp': template, 'name.cjs': 'module.exports = "// first";' });
  const session = new WatchSession({ inputs: ['top.vp'], output: 'top.v', cwd });
  expect(session.update([])?.files[0].text).toContain('// first');
  writeFileSync(join(cwd, 'name.cjs'), 'module.exports = "// second";');
  expect(session.update([join(cwd, 'name.cjs')])?.files[0].text).toContain('// second');
});

test('--watch ends on the last of some quick saves, and follows a library folder that is made again', async () => {
  const cwd = scratch({ 'rtl/top.v': parent('top', 'leaf'), 'ip/lib/leaf.v': leaf('a') });
  const child = spawn(process.execPath, [launcher, '--watch', '-y', 'ip/lib', 'rtl'], { cwd });
  onTestFinished(() => void child.kill());
  const hasPin = (name: string) =>
    vi.waitFor(() => expect(readFileSync(join(cwd, 'rtl/top.v'), 'utf8')).toContain(`(${name})`), 30_000);
  const save = (port: string) => writeFileSync(join(cwd, 'ip/lib/leaf.v'), leaf(port));
  await hasPin('a');
  for (const pause of [1, 5, 12, 35]) {
    save(`early${pause}`);
    await new Promise((done) => setTimeout(done, pause));
    save(`late${pause}`);
    await hasPin(`late${pause}`);
  }
  for (const pause of [0, 200]) {
    rmSync(join(cwd, 'ip'), { recursive: true });
    if (pause > 0) await new Promise((done) => setTimeout(done, pause));
    mkdirSync(join(cwd, 'ip/lib'), { recursive: true });
    for (const port of [`back${pause}`, `again${pause}`]) {
      save(port);
      await hasPin(port);
    }
  }
});

test('--watch outlives an error, and takes up a new file', async () => {
  const cwd = scratch(tree);
  const child = spawn(process.execPath, [launcher, '--watch', '.'], { cwd });
  onTestFinished(() => void child.kill());
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  const eventually = (get: () => string, piece: string) => vi.waitFor(() => expect(get()).toContain(piece), 30_000);
  await eventually(() => said, '3 changed');
  writeFileSync(join(cwd, 'middle.v'), parent('middle', 'fresh'));
  await eventually(() => said, 'cannot find module `fresh`');
  writeFileSync(join(cwd, 'fresh.v'), leaf('novel', 'fresh'));
  await eventually(() => readFileSync(join(cwd, 'top.v'), 'utf8'), '(novel)');
});
