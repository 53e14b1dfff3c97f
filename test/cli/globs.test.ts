import { expect, test } from 'vitest';
import { scratch, vpts } from '../support/tools.js';

const names = ['ip (2)/a.v', 'ip 2/b.v', 'ip[3]/c.v', 'deep/ip (2)/d.v', 'deep/e (1).v', 'x{1}+/f.v'];
const tree = Object.fromEntries(names.map((name, index) => [name, `module m${index};\nendmodule\n`]));

function inputsOf(args: string[], config: object = {}) {
  const cwd = scratch({ ...tree, 'vp-ts.config.json': JSON.stringify(config) });
  return vpts(cwd, ['--verbose', ...args]).stderr.match(/^.*(?=: unchanged)/gm);
}

test.each([
  ['ip (2)/*.v', ['ip (2)/a.v']],
  ['**/ip (2)/*.v', ['deep/ip (2)/d.v', 'ip (2)/a.v']],
  ['*/? (1).v', ['deep/e (1).v']],
  ['ip[3]/*.v', ['ip[3]/c.v']],
  ['x{1}+/*.v', ['x{1}+/f.v']],
  ['ip*/(a|b).v', ['ip (2)/a.v', 'ip 2/b.v']],
  ['ip*/!(a).v', ['ip 2/b.v', 'ip[3]/c.v']],
  ['{ip 2,deep}/*.v', ['deep/e (1).v', 'ip 2/b.v']],
  ['./deep/../ip 2//*.v', ['ip 2/b.v']],
])('the glob %s', (pattern, wanted) => {
  expect(inputsOf([pattern])).toEqual(wanted);
  expect(inputsOf(['.'], { ignores: [pattern] })?.sort()).toEqual(
    names.filter((name) => !wanted.includes(name)).sort(),
  );
});

test('a folder with such a name is ignored whole', () => {
  expect(inputsOf(['.'], { ignores: ['ip (2)', 'ip[3]', 'deep', 'x{1}+'] })).toEqual(['ip 2/b.v']);
});

test('a glob that ends in a slash matches no file', () => {
  expect(vpts(scratch(tree), ['deep/*/'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no file matches'),
  });
});
