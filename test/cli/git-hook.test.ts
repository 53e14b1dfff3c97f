import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, launcher, projectRoot, requireTool, scratch, vpts } from '../support/tools.js';

test('the Git hook of the recipes judges what is staged, and finds the modules of a submodule', (context) => {
  requireTool(context, 'git');
  const hook = /```sh file=pre-commit\n([^]*?)```/.exec(
    readFileSync(join(projectRoot, 'docs/recipes.md'), 'utf8'),
  )?.[1];
  const stale = 'module top;\nleaf u (/*AUTOINST*/);\nendmodule\n';
  const cwd = scratch({
    'lib/top.v': stale,
    'ip/leaf.v': 'module leaf (input a);\nendmodule\n',
    'vp-ts.config.json': '{ "libraries": ["ip"] }',
  });
  const tools = scratch();
  writeFileSync(join(tools, 'pre-commit'), hook as string, { mode: 0o755 });
  writeFileSync(join(tools, 'vp-ts'), `#!/bin/sh\nexec "${process.execPath}" "${launcher}" "$@"\n`, { mode: 0o755 });
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  const git = (...args: string[]) =>
    execute(cwd, 'git', [...settings.flatMap((each) => ['-c', each]), ...args], {
      env: { PATH: `${tools}:${process.env.PATH}` },
    });
  for (const command of ['-C ip init', '-C ip add .', '-C ip commit -m Leaf', 'init', 'submodule add ./ip ip', 'add .'])
    expect(git(...command.split(' ')).status, command).toBe(0);
  const commit = (...flags: string[]) => git('-c', `core.hooksPath=${tools}`, 'commit', '-m', 'Top', ...flags);

  vpts(cwd, ['lib']);
  expect(commit()).toMatchObject({ status: 1, stderr: expect.stringContaining('+++ b/lib/top.v') });
  git('add', '.');
  writeFileSync(join(cwd, 'lib/top.v'), stale);
  expect([commit().status, commit('--all').status]).toEqual([0, 1]);
});
