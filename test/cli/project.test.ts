import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { execute, isUnderWine, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const leaf = (port = 'a') => `module leaf (input ${port});\ninitial $display(${port});\nendmodule\n`;
const parent = (name = 'top', child = 'leaf') =>
  `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n${child} u (/*AUTOINST*/);\nendmodule\n`;
const config = (value: object) => ({ 'vp-ts.config.json': JSON.stringify(value, null, 2) });
const read = (cwd: string, name: string) => fs.readFileSync(join(cwd, name), 'utf8');

describe('inputs', () => {
  const tree = {
    'rtl/top.v': parent(),
    'rtl/sub/other.sv': parent('other'),
    'rtl/notes.txt': '',
    'lib/leaf.v': leaf(),
  };

  test.each([
    [['-y', 'lib', 'rtl'], '2 files, 2 changed'],
    [['-y', 'lib', 'rtl/**/*.sv'], '1 file, 1 changed'],
    [['-f', 'all.f'], '2 files, 1 changed'],
    [['-F', 'lib/own.f', 'rtl/top.v'], '1 file, 1 changed'],
  ])('%j', (args, summary) => {
    const lists = { 'all.f': '// all of it\n$RTL/top.v\n-F lib/own.f\n', 'lib/own.f': 'leaf.v\n' };
    const { stderr } = vpts(scratch({ ...tree, ...lists }), args, { env: { RTL: 'rtl' } });
    expect(stderr).toMatch(new RegExp(`^vp-ts: ${summary}, 0 warnings, [\\d.]+ s\n$`));
  });

  test('--out-dir repeats the layout, and leaves the inputs', () => {
    const cwd = scratch(tree);
    vpts(cwd, ['-y', 'lib', '--out-dir', 'out', 'rtl']);
    expect([read(cwd, 'out/sub/other.sv'), read(cwd, 'rtl/top.v')]).toEqual([expect.stringContaining('(a)'), parent()]);
  });

  test('standard input goes to standard output, and finds its modules by --stdin-path', () => {
    const result = vpts(scratch(tree), ['--stdin-path', 'lib/top.v', '-'], { input: parent() });
    expect(result).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining('(a)') });
  });

  test('of two files with one module, a library setting decides, or else it is reported', () => {
    const twins = { 'top.v': parent(), 'x/leaf.v': leaf('x'), 'y/leaf.v': leaf('y') };
    expect(runOn(twins, { inputs: ['.'] }).messages).toEqual([
      expect.stringContaining('defined in x/leaf.v and y/leaf.v'),
    ]);
    const decided = `${parent()}// Local Variables:\n// verilog-library-directories:("y")\n// End:\n`;
    expect(runOn({ ...twins, 'top.v': decided }, { inputs: ['.'] })).toMatchObject({
      messages: [],
      text: expect.stringContaining('(y)'),
    });
  });
});

describe('the config file', () => {
  const tree = {
    ...config({
      inputs: ['rtl'],
      ignores: ['rtl/vendor'],
      libraries: ['lib'],
      defines: { FAST: true },
      settings: { 'verilog-auto-inst-dot-name': true, 'conditional-ports': 'active' },
    }),
    'rtl/top.v': parent(),
    'rtl/vendor/theirs.v': parent('theirs'),
    'lib/leaf.v': 'module leaf (\n`ifdef FAST\ninput fast\n`else\ninput slow\n`endif\n);\nendmodule\n',
  };

  test('is found from below, and makes a bare command do the whole project', () => {
    const cwd = scratch(tree);
    expect(vpts(join(cwd, 'rtl/vendor'), ['--check']).status).toBe(1);
    expect(vpts(join(cwd, 'lib'), []).stderr).toContain('1 file, 1 changed');
    expect(read(cwd, 'rtl/top.v')).toContain('.fast);');
    expect(vpts(cwd, ['--check']).status).toBe(0);
  });

  test('gives way to the command line', () => {
    expect(runOn(tree, { inputs: [], settings: { 'verilog-auto-inst-dot-name': 'nil' } }).text).toContain('(fast));');
  });

  test.each([
    [{ librarys: [] }, /:2: usage: .*did you mean `libraries`/],
    [{ lint: { waivers: [{ code: 'widht' }] } }, /:5: usage: .*did you mean `width`/],
    [{ inputs: 'rtl' }, /:2: usage: .*inputs/],
    [{ settings: { 'verilog-auto-inst-srot': true } }, /:3: setting: .*did you mean `verilog-auto-inst-sort`/],
    [{ allowExec: true }, /:2: usage: .*allowExec/],
  ])('%j is an error', (value, message) => {
    expect(runOn({ 'top.v': parent(), ...config(value) })).toMatchObject({
      exitCode: 2,
      messages: [expect.stringMatching(message)],
    });
  });
});

describe('output', () => {
  test('has colour only where it is wanted', () => {
    const cwd = scratch({ 'top.v': parent() });
    const isColoured = (env: object) =>
      vpts(cwd, ['top.v'], { env: { NO_COLOR: undefined, FORCE_COLOR: undefined, ...env } }).stderr.includes('\x1b[');
    expect([{}, { FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map(isColoured)).toEqual([
      false,
      true,
      false,
    ]);
  });

  test('may go to a closed pipe', async () => {
    const cwd = scratch({ 'top.v': parent(), 'leaf.v': leaf() });
    const child = spawn(process.execPath, [launcher, '-o', '-', 'top.v'], { cwd });
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('depends on no place, locale, zone or user', () => {
    const tree = {
      'top.vp': '@Module -v2k;\n@Instance leaf u;\nendmodule\n',
      'leaf.v': 'module leaf (input b, I, a, i);\nendmodule\n',
    };
    const build = (env: object) => {
      const cwd = scratch(tree);
      vpts(cwd, ['-o', join(cwd, 'out.v'), '--depfile', 'out.d', join(cwd, 'top.vp')], { env });
      return read(cwd, 'out.v') + read(cwd, 'out.d').replaceAll(cwd, '');
    };
    expect(build({ LC_ALL: 'tr_TR.UTF-8', TZ: 'Asia/Tokyo', USER: 'other' })).toBe(build({ LC_ALL: 'C' }));
  });

  test('--check prints a diff that Git applies, and the machine formats list the pending file', (context) => {
    requireTool(context, 'git');
    const cwd = scratch({ 'top.v': parent(), 'leaf.v': leaf() });
    const report = (format: string) => vpts(cwd, ['--check', '--format', format, 'top.v']).stdout;
    expect(JSON.parse(report('json'))).toEqual([
      {
        file: 'top.v',
        line: 1,
        column: 24,
        endLine: 1,
        endColumn: 25,
        severity: 'warning',
        code: 'pending',
        message: 'top.v is not up to date',
      },
    ]);
    expect(JSON.parse(report('sarif'))).toMatchObject({
      version: '2.1.0',
      runs: [{ results: [{ ruleId: 'pending' }] }],
    });
    expect(report('github')).toMatch(/^::\w+ file=top.v,line=1,/);
    execute(cwd, 'git', ['apply'], { input: report('text') });
    expect(vpts(cwd, ['--check', '--reformat', 'top.v']).status).toBe(0);
  });

  test('--help fits a screen', () => {
    const lines = vpts('.', ['--help']).stdout.split('\n');
    expect(lines.length).toBeLessThanOrEqual(50);
    expect(lines).toContainEqual(expect.stringContaining('vp-ts --check rtl/'));
  });
});

const command = `"${process.execPath}" "${launcher}" -y "my lib #1"`;
const buildFiles = {
  make: { Makefile: `all: a.v b.v\n%.v: %.vp\n\t${command} --depfile $@.d -o $@ $<\n-include *.d\n` },
  ninja: {
    'build.ninja': `rule vp\n  command = ${command} --depfile $out.d -o $out $in\n  depfile = $out.d\n  deps = gcc\nbuild a.v: vp a.vp\nbuild b.v: vp b.vp\n`,
  },
};

test.for(Object.entries(buildFiles))(
  '%s rebuilds just the parents of a leaf that is touched',
  ([tool, files], context) => {
    requireTool(context, tool);
    const template = (child: string) => `@Module -v2k;\n@Instance ${child} u;\nendmodule\n`;
    const leaves = { 'my lib #1/leaf.v': leaf(), 'my lib #1/twig.v': leaf().replace('leaf', 'twig') };
    const cwd = scratch({ ...files, ...leaves, 'a.vp': template('leaf'), 'b.vp': template('twig') });
    const built = () =>
      execute(cwd, tool, [])
        .stdout.match(/(?<=-o )\w\.v/g)
        ?.sort() ?? [];
    expect([built(), built()]).toEqual([['a.v', 'b.v'], []]);
    fs.utimesSync(join(cwd, 'my lib #1/twig.v'), new Date(), new Date());
    expect([built(), built()]).toEqual([['b.v'], []]);
  },
);

// Wine does not show a program that a file of Linux is a link.
test.skipIf(isUnderWine).each([
  ['file', '../rtl/mid.v', 'lib/mid.v', 'lib'],
  ['directory', 'rtl', 'linked', 'linked'],
])('an input that a library reaches through a linked %s gives its expanded ports', (_, target, link, library) => {
  const cwd = scratch({ 'top.v': parent('top', 'mid'), 'rtl/mid.v': parent('mid'), 'lib/leaf.v': leaf() });
  fs.symlinkSync(target, join(cwd, link));
  expect(vpts(cwd, ['-y', library, '-y', 'lib', 'top.v', 'rtl/mid.v']).status).toBe(0);
  expect(read(cwd, 'top.v')).toMatch(/\.a\s+\(a\)/);
});
