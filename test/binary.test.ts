// The single-file binary for Linux, and the Bazel example, which needs it. It is built once, since that takes a while.
import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { codesOf } from './support/editor.js';
import { buildExample, examples } from './support/examples.js';
import { Editor } from './support/lsp-client.mjs';
import { execute, launcher, projectRoot, requireTool, scratch } from './support/tools.js';

const env = { PATH: '' };
const parent = 'module top (/*AUTOARG*/);\n/*AUTOINPUT*/\nleaf u (/*AUTOINST*/);\nendmodule\n';
const leaf = (port: string) => `module leaf (input ${port});\nendmodule\n`;

describe.skipIf(`${process.platform}-${process.arch}` !== 'linux-x64')('the binary', () => {
  let binary: string;

  beforeAll(() => {
    const folder = fs.mkdtempSync(join(tmpdir(), 'vp-ts-'));
    const args = ['.config/binary.mjs', '--out', folder, 'linux-x64'];
    execFileSync(process.execPath, args, { cwd: projectRoot, stdio: 'pipe' });
    binary = join(folder, 'vp-ts-linux-x64');
    return () => fs.rmSync(folder, { recursive: true });
  }, 600_000);

  test.for(examples)('builds the example %s with an empty PATH, as the package does', (name, context) => {
    requireTool(context, 'make');
    expect(buildExample(name, [binary], env)).toEqual(buildExample(name, [process.execPath, launcher]));
  });

  test('holds what loads late: the config reader, globs and colours', () => {
    const cwd = scratch({ 'vp-ts.config.json': '{ "inputs": ["*.v"], }', 'top.v': parent, 'leaf.v': leaf('a') });
    const result = execute(cwd, binary, ['--check'], { env: { ...env, NO_COLOR: undefined, FORCE_COLOR: '1' } });
    expect(result).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('+++ b/top.v'),
      stderr: expect.stringContaining('\x1b[35m'),
    });
  });

  test('runs the JavaScript of a template, with what that requires', () => {
    const code = `vprint('// ', require('./sum.js')(1, 2), require('node:path').sep, '\\n');`;
    const cwd = scratch({ 'top.vp': `@js_begin\n${code}\n@js_end\n`, 'sum.js': 'module.exports = (a, b) => a + b;' });
    const result = execute(cwd, binary, ['top.vp'], { env });
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining('// 3/'), stderr: '' });
  });

  test('watches', async () => {
    const cwd = scratch({ 'top.v': parent, 'leaf.v': leaf('early') });
    const child = spawn(binary, ['--watch', '.'], { cwd, env, stdio: 'ignore' });
    onTestFinished(() => void child.kill());
    const sees = (port: string) =>
      vi.waitFor(() => expect(fs.readFileSync(join(cwd, 'top.v'), 'utf8')).toContain(`(${port})`), 30_000);
    await sees('early');
    fs.writeFileSync(join(cwd, 'leaf.v'), leaf('late'));
    await sees('late');
  });

  test.each([[[]], [['--allow-exec']]])('serves an editor: %s', async (flags) => {
    const editor = new Editor([binary, '--lsp', ...flags], scratch({ 'leaf.v': leaf('a') }), env);
    onTestFinished(() => void editor.child.kill());
    await editor.start();
    expect(codesOf(await editor.open('top.v', parent))).toContain('pending');
    expect(await editor.stop()).toBe(0);
  });

  test('takes verilogpp’s flags under that name', () => {
    const cwd = scratch({ 'a.v': '' });
    fs.symlinkSync(binary, join(cwd, 'verilogpp'));
    expect(execute(cwd, './verilogpp', ['a.v'], { env }).stderr).toContain('Processed 1 files');
  });

  test(
    'serves Bazel, which rebuilds just the parents of a leaf and shares its results',
    { timeout: 600_000 },
    (context) => {
      requireTool(context, 'bazel');
      const state = scratch();
      const checkOut = () => {
        const cwd = scratch();
        const filter = (path: string) => !/\/(?:bazel-[^/]+|vp-ts-linux-x64)$/.test(path.slice(projectRoot.length));
        fs.cpSync(join(projectRoot, 'examples/bazel'), cwd, { recursive: true, filter });
        fs.copyFileSync(binary, join(cwd, 'tools/vp-ts-linux-x64'));
        return cwd;
      };
      const bazelTest = (cwd: string) => {
        // With --batch, no server starts.
        const startup = ['--batch', '--nohome_rc', `--output_user_root=${state}/output`];
        const flags = ['--experimental_repository_disable_download', '--spawn_strategy=sandboxed', '--nosandbox_debug'];
        const shown = ['--subcommands', '--test_output=errors', `--disk_cache=${state}/cache`];
        const { status, stdout, stderr } = execute(cwd, 'bazel', [...startup, 'test', ...flags, ...shown, '//...']);
        return { status, said: stdout + stderr, built: stderr.match(/(?<=action 'Building rtl\/)[\w.]+/g)?.sort() };
      };
      // Bazel leaves folders that only root could empty.
      onTestFinished(() => void execute(state, 'chmod', ['-R', 'u+w', '.']));
      const addInput = (path: string) =>
        fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace('input clk', 'input clk, input added'));

      const cwd = checkOut();
      expect(bazelTest(cwd)).toMatchObject({ status: 0, built: ['chip.v', 'keypad.v', 'timer.v'] });
      addInput(join(cwd, 'rtl/counter.v'));
      expect(bazelTest(cwd)).toMatchObject({ status: 0, built: ['chip.v', 'timer.v'] });
      expect(fs.readFileSync(join(cwd, 'bazel-bin/rtl/chip.v'), 'utf8')).toContain('(added)');

      // In another folder, as on another machine, the templates come from the cache. Only the check runs, and fails.
      const other = checkOut();
      addInput(join(other, 'rtl/debounce.v'));
      const { status, said } = bazelTest(other);
      expect([status, said]).toEqual([
        3,
        expect.stringMatching(/^\+\s+input\s+added;[^]* 3 (?:remote|disk) cache hit/m),
      ]);
    },
  );

  test('prints its own licence, those of the bundled packages, and Node’s', () => {
    const { stdout } = execute('.', binary, ['--licenses'], { env });
    for (const file of ['LICENSE', 'dist/THIRD-PARTY-LICENSES.txt'])
      expect(stdout).toContain(fs.readFileSync(join(projectRoot, file), 'utf8').trim());
    expect(stdout).toContain('Copyright Node.js contributors');
  });
});
