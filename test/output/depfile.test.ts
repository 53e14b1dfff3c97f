import { existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, isUnderWine, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const parent = (child: string) => `@Module -v2k;\n@Instance ${child} u;\nendmodule\n`;
const leaf = (ports = 'a') => `module leaf (input ${ports});\nendmodule\n`;
const command = `"${process.execPath}" "${launcher}" -q`;

/** The first rule of the depfile that a run writes, on one line. */
function ruleOf(cwd: string, args: string[], input?: string) {
  expect(vpts(cwd, ['-q', '--depfile', 'x.d', ...args], { input })).toMatchObject({ status: 0, stderr: '' });
  return readFileSync(join(cwd, 'x.d'), 'utf8').replaceAll('\\\n  ', '').split('\n')[0];
}

function growLeaf(path: string) {
  writeFileSync(path, leaf('a, b'));
  const later = new Date(Date.now() + 5000);
  utimesSync(path, later, later);
}

test.for(['$(CURDIR)/build', '../../../build', '../c/build', './build'])(
  'Make rebuilds a parent and a grandparent in %s',
  (directory, context) => {
    requireTool(context, 'make');
    const rule = (name: string, order = '') =>
      `$B/${name}.v: ${name}.vp ${order}\n\t${command} -y $B -y lib --depfile $@.d -o $@ $<\n`;
    const makefile = `B := ${directory}\n${rule('top', '| $B/mid.v')}${rule('mid')}-include $B/*.d\n`;
    const tree = { Makefile: makefile, 'top.vp': parent('mid'), 'mid.vp': parent('leaf'), 'lib/leaf.v': leaf() };
    const files = Object.entries(tree).map(([name, text]) => [`a/b/c/${name}`, text]);
    const cwd = join(scratch(Object.fromEntries(files)), 'a/b/c');
    const built = () => execute(cwd, 'make', []).stdout.match(/\w+\.vp/g);
    expect([built(), built()]).toEqual([['mid.vp', 'top.vp'], null]);
    growLeaf(join(cwd, 'lib/leaf.v'));
    expect(built()).toEqual(['mid.vp', 'top.vp']);
  },
);

test('Make rebuilds a target with a percent sign', (context) => {
  requireTool(context, 'make');
  const makefile = `5\\%.v: top.vp\n\t${command} --depfile x.d -o $@ $<\n-include x.d\n`;
  const cwd = scratch({ Makefile: makefile, 'top.vp': parent('leaf'), 'leaf.v': leaf() });
  execute(cwd, 'make', ['5%.v']);
  growLeaf(join(cwd, 'leaf.v'));
  execute(cwd, 'make', ['5%.v']);
  expect(readFileSync(join(cwd, '5%.v'), 'utf8')).toMatch(/\.b\b/);
});

test.each([
  [['z.vp', 'sub/a.vp'], 'z.v sub/a.v: leaf.v sub/a.vp z.vp'],
  [['--out-dir', 'sub/../out/', 'z.vp', 'sub/a.vp'], 'sub/../out/z.v sub/../out/a.v: leaf.v sub/a.vp z.vp'],
  [['sub/../sub/*.vp'], 'sub/../sub/a.v: leaf.v sub/../sub/a.vp'],
  [['sub/a.vp'], 'sub/a.v: leaf.v sub/a.vp'],
  [['-o', '-', 'z.vp'], 'z.v: leaf.v z.vp'],
  [['--stdin-path', 'new.vp', '-'], 'new.v: leaf.v'],
])('the targets of %j', (args, rule) => {
  const cwd = scratch({ 'z.vp': parent('leaf'), 'sub/a.vp': parent('leaf'), 'leaf.v': leaf() });
  expect(ruleOf(cwd, ['-y', '.', ...args], parent('leaf'))).toBe(rule);
});

test('the paths of the config file stay relative', () => {
  const tree = { 'vp-ts.config.json': '{"libraries": ["lib"]}', 'top.vp': parent('leaf'), 'lib/leaf.v': leaf() };
  expect(ruleOf(scratch(tree), ['top.vp'])).toBe('top.v: lib/leaf.v top.vp vp-ts.config.json');
});

test.each(['=', ';', ...(isUnderWine ? [] : ['|'])])(
  'a path with %s is refused by name, before anything is written',
  (character) => {
    const library = `a${character}b`;
    const cwd = scratch({ 'top.vp': parent('leaf'), [`${library}/leaf.v`]: leaf() });
    const { status, stderr } = vpts(cwd, ['-y', library, '--depfile', 'x.d', '-o', 'top.v', 'top.vp']);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`cannot name ${library}/leaf.v`)]);
    expect(['x.d', 'top.v'].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  },
);

test('it lists the files of @depend, found or not, and what JavaScript requires, however late', () => {
  const cwd = scratch({
    'rtl/top.vp': `@depend "map.csv"\n@depend "later.csv"\n@js_begin\nrequire('node:fs'); require('./a.js')();\n@js_end\n`,
    'rtl/map.csv': '',
    'rtl/a.js': `module.exports = () => require('./b.json');`,
    'rtl/b.json': '{}',
  });
  expect(ruleOf(cwd, ['rtl/top.vp'])).toBe('rtl/top.v: later.csv rtl/a.js rtl/b.json rtl/map.csv rtl/top.vp');
});

test('it lists what Perl requires, uses and does', (context) => {
  requireTool(context, 'perl');
  const cwd = scratch({
    'top.vp': '@perl_begin\nBEGIN { push @INC, "pm" } use Widths; require "./a.pl";\n@perl_end\n',
    'pm/Widths.pm': '1;',
    'a.pl': 'do "./b.pl"; 1;',
    'b.pl': '1;',
  });
  expect(ruleOf(cwd, ['top.vp'])).toBe('top.v: a.pl b.pl pm/Widths.pm top.vp');
});
