import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { requireTool, scratch, vpts } from '../support/tools.js';

const design = {
  'top.vp': '@Module -v2k;\n@Instance leaf u;\nendmodule\n',
  'lib/leaf.v': 'module leaf (input [3:0] a, output y); assign y = ^a; endmodule\n',
};

test('a template goes to -o, or else to standard output, and is the same each time', () => {
  const directory = scratch(design);
  expect(vpts(directory, ['-y', 'lib', '-o', 'out.v', 'top.vp'])).toMatchObject({ status: 0, stdout: '' });
  const text = readFileSync(join(directory, 'out.v'), 'utf8');
  expect(text).toContain('.a (a[3:0])');
  expect(vpts(directory, ['-y', 'lib', 'top.vp'])).toMatchObject({ status: 0, stdout: text, stderr: '' });
  expect(vpts(join(directory, 'lib'), ['-y', '.', '-o', '-', join(directory, 'top.vp')]).stdout).toBe(text);
});

test('an error shows its line and a caret, exits with 2, and leaves the output and no other file', () => {
  const directory = scratch({ ...design, 'out.v': 'old' });
  const { status, stderr } = vpts(directory, ['-q', '-o', 'out.v', 'top.vp']);
  expect(status).toBe(2);
  expect(stderr).toBe(
    'top.vp:2:11: error: cannot find module `leaf` [unknown-module]\n@Instance leaf u;\n          ^\n  note: searched ./ and the inputs\n',
  );
  expect(readFileSync(join(directory, 'out.v'), 'utf8')).toBe('old');
  expect(readdirSync(directory).sort()).toEqual(['lib', 'out.v', 'top.vp']);
});

test('a Perl die names its line', (context) => {
  requireTool(context, 'perl');
  const directory = scratch({ 'top.vp': '@Module;\n@perl_begin\n1;\ndie "no good";\n@perl_end\nendmodule\n' });
  expect(vpts(directory, ['top.vp'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^top.vp:4:\d+: error: .*no good/),
  });
});

test('without Perl, conditions and JavaScript work, and a Perl section says what is missing', () => {
  const directory = scratch({
    'js.vp': '@if W > 4 && "M" eq "fast"\n@js_begin\nvprint("// yes\\n")\n@js_end\n@endif\n',
    'perl.vp': '\n@perl_begin\n1;\n@perl_end\n',
  });
  const bare = { env: { PATH: directory } };
  expect(vpts(directory, ['--define', 'W=8', '--define', 'M=fast', 'js.vp'], bare).stdout).toContain('// yes');
  expect(vpts(directory, ['perl.vp'], bare)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^perl.vp:2:\d+: error: .*perl/i),
  });
});

test.each([
  [['--define', 'A=b=c', '--vdefine', 'V=7']],
  [['-def', 'A=b=c', '-vdef=V=7']],
  [['--defi=A=b=c', '+define+U+V=7']],
  [['-define', 'A=b=c', '-DV=7']],
])('flags may be spelled as VP3 and simulators spell them: %j', (flags) => {
  const directory = scratch({ 'top.vp': '@Module -v2k;\nassign y[`V:0] = 0;\nassign A;\nendmodule\n' });
  const { stdout } = vpts(directory, [...flags, 'top.vp']);
  expect(stdout).toContain('assign b=c;');
  expect(stdout).toContain('[7:0] y');
});

test.each([
  [['--chek', 'top.vp'], /unknown option '--chek'.*--check/],
  [['top.v'], /cannot read top.v: no such file; did you mean `top.vp`\?/],
  [['-o', './top.vp', '-y', 'lib', 'top.vp'], /cannot write top.vp: it is also an input/],
  [['-o', 'x.v', 'top.vp', 'lib'], /-o takes one input/],
  [['--set', 'auto-inst-sort=t', 'lib'], /did you mean `verilog-auto-inst-sort`/],
  [['-Wno-widht', 'lib'], /did you mean `width`/],
  [['-v', 'none.v', 'top.vp'], /cannot read none.v/],
  [[], /no input files/],
])('bad usage exits with 2: %j', (args, message) => {
  const directory = scratch(design);
  expect(vpts(directory, args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(directory, 'top.vp'), 'utf8')).toBe(design['top.vp']);
});

test('--version gives that of the package', () => {
  const { version } = JSON.parse(readFileSync(join(import.meta.dirname, '../../package.json'), 'utf8'));
  expect(vpts(scratch(), ['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` });
});
