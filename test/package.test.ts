import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, launcher, projectRoot, requireTool, scratch } from './support/tools.js';

const design = {
  'package.json': '{ "private": true }',
  'lib/leaf.v': 'module leaf (input [3:0] a, output y); assign y = ^a; endmodule\n',
  'top.vp': '@Module -v2k;\n@Instance leaf u;\nendmodule\n',
};

function succeed(cwd: string, program: string, ...args: string[]) {
  const { status, stdout, stderr } = execute(cwd, program, args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Packing builds, so it works on a copy: other tests are running the build in dist/. */
function copyOfProject() {
  const copy = scratch();
  const parts = ['package.json', 'package-lock.json', 'tsconfig.json', '.gitignore', '.npmrc', '.config', 'bin', 'src'];
  for (const part of parts) cpSync(join(projectRoot, part), join(copy, part), { recursive: true });
  return copy;
}

function installAndBuild(source: string) {
  const user = scratch(design);
  succeed(user, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  succeed(user, join(user, 'node_modules/.bin/vp-ts'), '-y', 'lib', '-o', 'out.v', 'top.vp');
  expect(readFileSync(join(user, 'out.v'), 'utf8')).toContain('.a (a[3:0])');
  return user;
}

test('the packed tarball gives the command, and an API with types', () => {
  const copy = copyOfProject();
  symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'));
  const tarball = succeed(copy, 'npm', 'pack', '--silent').trim().split('\n').at(-1) as string;
  const user = installAndBuild(join(copy, tarball));

  const notices = readFileSync(join(user, 'node_modules/vp-ts/dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  // Of the main bundle, of a chunk that loads late, and of what only another package needs.
  for (const name of ['chevrotain', 'commander', 'diff', 'lodash-es', 'to-regex-range']) {
    const folder = join(projectRoot, 'node_modules', name);
    const file = readdirSync(folder).find((each) => each.startsWith('LICENSE')) as string;
    expect(notices).toContain(readFileSync(join(folder, file), 'utf8').replaceAll('\r', '').trim());
  }

  const program = `
    import { run, type Result } from 'vp-ts';
    const result: Result = run({ inputs: ['top.vp'], libraryDirectories: ['lib'], output: '-' });
    export const wrong = (): Result => run({ inputs: [], action: ACTION });
    console.log(result.exitCode, result.files[0]?.text.includes('output wire       y'));`;
  const tsc = join(projectRoot, 'node_modules/typescript/bin/tsc');
  const compile = (action: string) => {
    writeFileSync(join(user, 'main.mts'), program.replace('ACTION', action));
    return execute(user, process.execPath, [tsc, '--strict', '--module', 'node16', 'main.mts']);
  };
  expect(compile('"polish"').stdout).toContain('is not assignable');
  expect(compile('"trim"')).toMatchObject({ status: 0, stdout: '' });
  expect(succeed(user, process.execPath, 'main.mjs')).toBe('0 true\n');
}, 300_000);

test('a git URL gives the command', (context) => {
  requireTool(context, 'git');
  const copy = copyOfProject();
  succeed(copy, 'git', 'init', '--quiet');
  succeed(copy, 'git', 'add', '.');
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  succeed(copy, 'git', ...identity, 'commit', '--quiet', '--message', 'Copy');
  installAndBuild(`git+file://${copy}`);
}, 300_000);

const halfOf = (bytes: Buffer) => Math.floor(bytes.length / 2);

test.each([
  ['overwritten in part', (bytes: Buffer) => bytes.fill(0xa5, 1000, 50_000)],
  ['zeroed in its later half', (bytes: Buffer) => bytes.fill(0, halfOf(bytes) - 50_000)],
  ['cut short', (bytes: Buffer) => bytes.subarray(0, halfOf(bytes))],
  ['empty', () => ''],
])('saved bytecode that is %s is passed over', (_, damage) => {
  const cwd = scratch(design);
  cpSync(join(projectRoot, 'dist'), join(cwd, 'dist'), { recursive: true });
  const bytecode = join(cwd, 'dist/cli.bytecode');
  writeFileSync(bytecode, damage(readFileSync(bytecode)));
  expect(succeed(cwd, process.execPath, 'dist/launch.js', '-y', 'lib', 'top.vp')).toContain('.a (a[3:0])');
});

test('saved bytecode that is whole is used', () => {
  const spy = `const vm = require('vm');
    vm.Script = class extends vm.Script { constructor(...args) { super(...args); console.log(this.cachedDataRejected); } };`;
  const cwd = scratch({ 'spy.cjs': spy });
  expect(succeed(cwd, process.execPath, '-r', './spy.cjs', launcher, '--version')).toMatch(/^false\n/);
});
