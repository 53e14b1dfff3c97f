import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished, type TestContext } from 'vitest';

export type FileTree = Record<string, string | Buffer>;

export const projectRoot = resolve(import.meta.dirname, '../..');
/** The script that starts the CLI. `npm run test:windows` puts in one that starts the Windows binary. */
export const launcher = process.env.VP_TS_LAUNCHER ?? join(projectRoot, 'bin/vp-ts.js');
export const isUnderWine = process.env.WINDOWS_BINARY !== undefined;

/** Skips the test if a program is not installed; under CI that is a failure. */
export function requireTool(context: TestContext, ...programs: string[]) {
  if (isUnderWine && programs.includes('perl')) context.skip('vp-ts cannot run Perl on Windows');
  const missing = programs.filter((program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0);
  if (missing.length === 0) return;
  const message = `${missing.join(', ')} is not installed`;
  if (process.env.CI) throw new Error(message);
  context.skip(message);
}

/** A directory with these files, which goes when the test ends. */
export function scratch(files: FileTree = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'vp-ts-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
  return directory;
}

export function execute(
  cwd: string,
  program: string,
  args: string[],
  options: { input?: string | Buffer; env?: object } = {},
) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...options.env };
  return spawnSync(program, args, { cwd, env, input: options.input, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** Runs the built CLI. */
export function vpts(cwd: string, args: string[], options: Parameters<typeof execute>[3] = {}) {
  return execute(cwd, process.execPath, [launcher, ...args], options);
}
