import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';

const runWith = (config: string) =>
  runOn({ 'vp-ts.config.json': config, 'a//b.v': 'module b (input idle);\nendmodule\n' }, { inputs: ['a/b.v'] });

test('the config file may have comments and trailing commas', () => {
  const config = `// ours\n{\n  "libraries": ["a//", /* more later */],\n  "lint": { "warnings": { "unloaded": false, }, },\n}`;
  expect(runWith(config).messages).toEqual([]);
  expect(runWith('// nothing yet\n').messages).toEqual([expect.stringContaining('unloaded')]);
});

test.each([
  ['{\n  "inputs": []\n  "ignores": []\n}', 3, 3, 'expected `,`'],
  ['{\n  "inputs": ["rtl\\core"]\n}', 2, 14, 'write a path with `/`'],
  ['{\n  "inputs": [\n', 2, 14, 'expected `]`'],
  ['{} /* open', 1, 4, 'a comment is not closed'],
  ['{\n  // "input" was wrong\n  "input": []\n}', 3, 3, 'unknown key `input`'],
  ['{ "inputs": [\n"a",\n7] }', 3, 1, 'expected string for `inputs`'],
  ['{ "lint": { "waivers": [\n{ "code": "width" },\n{ "file": "a" }] } }', 3, 1, 'needs `code`'],
  ['// "wdith"\n{ "lint": { "warnings": { "wdith": true } } }', 2, 27, 'unknown warning'],
  ['{ "__proto__": {} }', 1, 3, 'unknown key `__proto__`'],
])('the fault in %j is shown where it stands', (config, line, column, message) => {
  expect(runWith(config).diagnostics).toMatchObject([{ line, column, message: expect.stringContaining(message) }]);
});
