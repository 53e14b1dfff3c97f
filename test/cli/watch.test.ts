import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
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
