import { expect, test } from 'vitest';
import { scratch, vpts } from '../support/tools.js';

const idle = (count: number) => Array.from({ length: count }, (_, n) => `wire w${n} = 0;`).join('\n');
const tree = {
  'a_plain.v': `module a_plain;\n${idle(120)}\nendmodule\n`,
  'b_broken.v': 'module b_broken (input x);\nabsent u (/*AUTOINST*/);\nendmodule\n',
  'c_parent.v': 'module c_parent;\nb_broken u (/*AUTOINST*/);\nendmodule\n',
  'd_auto.v': `module d_auto (/*AUTOARG*/);\n${idle(3)}\nendmodule\n`,
};
const count = (text: string, code: string) => text.split(`[${code}]`).length - 1;

test('many warnings are sampled, and the errors and the summary come last', () => {
  const { stderr, status } = vpts(scratch(tree), ['--check', '.']);
  expect(status).toBe(2);
  expect([count(stderr, 'unloaded'), count(stderr, 'dependency')]).toEqual([10, 0]);
  expect(stderr).toMatch(/^(d_auto.v.*\n){3}a_plain.v[^]* 123 {2}unloaded .*\nb_broken.v:2:\d+: error/);
  expect(stderr.split('\n').slice(-4, -1)).toEqual([
    'vp-ts: failed: b_broken.v; 1 file failed only through a child',
    expect.stringMatching(/^vp-ts: next: .* -y/),
    expect.stringMatching(/1 error, 123 warnings/),
  ]);
});

test('all warnings are shown where they are more than advice, and in machine formats', () => {
  const directory = scratch({ ...tree, 'strict.json': '{"lint": {"warningsFail": true}}' });
  for (const flags of [['-w'], ['--verbose'], ['-c', 'strict.json']])
    expect(count(vpts(directory, ['--check', ...flags, '.']).stderr, 'unloaded')).toBe(123);
  expect(count(vpts(directory, ['--lint-only', 'a_plain.v']).stderr, 'unloaded')).toBe(120);
  expect(JSON.parse(vpts(directory, ['--check', '--format', 'json', '.']).stdout)).toHaveLength(125);
});
