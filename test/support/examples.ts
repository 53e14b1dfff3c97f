import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { execute, projectRoot, scratch } from './tools.js';

/** The examples that have a Makefile. Each of those calls vp-ts as `$(VPTS)`. */
export const examples = readdirSync(join(projectRoot, 'examples')).filter((name) =>
  readdirSync(join(projectRoot, 'examples', name)).includes('Makefile'),
);

/**
 * Removes the generated text from a copy of an example, and runs the calls of vp-ts that its Makefile would. Returns
 * all the files that are there then. `program` is the start of a command line.
 */
export function buildExample(name: string, program: string[], env: object = {}) {
  const cwd = scratch();
  cpSync(join(projectRoot, 'examples', name), cwd, { recursive: true, filter: (path) => basename(path) !== 'build' });
  const plan = execute(cwd, 'make', ['--dry-run', '--always-make', 'VPTS=VPTS']).stdout;
  const calls = plan.match(/(?<=^VPTS ).*/gm) ?? [];
  expect(calls.length).toBeGreaterThan(0);
  for (const call of ['--trim .', ...calls]) {
    const { status, stderr } = execute(cwd, '/bin/sh', ['-c', `"$@" ${call}`, 'sh', ...program], { env });
    expect(status, `${call}\n${stderr}`).toBe(0);
  }
  const files = readdirSync(cwd, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path.slice(cwd.length + 1), readFileSync(path, 'latin1')]));
}
