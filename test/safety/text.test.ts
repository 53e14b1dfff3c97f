import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import { execute, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const awkward = 'it\'s "$HOME" 100%, #1:\nnext';
const unloaded = 'module top (input idle);\nendmodule\n';

test('a path is escaped in each format', () => {
  const name = `${awkward}.v`;
  const cwd = scratch({ [name]: unloaded });
  const report = (format: string) => vpts(cwd, ['--format', format, name]).stdout;
  expect(JSON.parse(report('json'))[0].file).toBe(name);
  const { uri } = JSON.parse(report('sarif')).runs[0].results[0].locations[0].physicalLocation.artifactLocation;
  expect([decodeURIComponent(uri), /[\s"#]/.test(uri)]).toEqual([name, false]);
  expect(report('github')).toMatch(/^::warning file=it's "\$HOME" 100%25%2C #1%3A%0Anext.v,line=1,[^\n]*\n$/);
});

test('a path and a value reach Perl as text', (context) => {
  requireTool(context, 'perl');
  const name = `${awkward}/top.vp`;
  const cwd = scratch({
    [name]:
      '@perl_begin\nsub echo { vprint("// @_\\n") }\n@perl_end\n@echo \'"$x @{[1+1]}\\\n\n@Module;\nendmodule\n'.replace(
        '\\\n\n',
        '\n',
      ),
  });
  expect(vpts(cwd, [name])).toMatchObject({ status: 0, stdout: expect.stringContaining('// \'"$x @{[1+1]}') });
});

test('a depfile escapes what Make reads, and refuses a newline, which it cannot', () => {
  const top = 'module top;\nleaf u (/*AUTOINST*/);\nendmodule\n';
  const leaf = 'module leaf;\nendmodule\n';
  const cwd = scratch({ 'top.v': top, 'a $b #c 5%/leaf.v': leaf, 'two\nlines/leaf.v': leaf });
  vpts(cwd, ['-y', 'a $b #c 5%', '-o', 'out.v', '--depfile', 'out.d', 'top.v']);
  expect(readFileSync(join(cwd, 'out.d'), 'utf8')).toContain('  a\\ $$b\\ \\#c\\ 5%/leaf.v');
  const { status, stderr } = vpts(cwd, ['-y', 'two\nlines', '-o', 'out.v', '--depfile', 'bad.d', 'top.v']);
  expect([status, stderr, existsSync(join(cwd, 'bad.d'))]).toEqual([2, expect.stringContaining('line break'), false]);
});

test('control characters never reach the terminal', (context) => {
  requireTool(context, 'script');
  const text =
    'module top (input idle); // \x1b[2J\x07\x9b\nleaf u (/*AUTOINST*/); // \x1b]0;title\x07\nendmodule\nmodule leaf (input a);\nendmodule\n';
  const command = `"${process.execPath}" "${launcher}" --check --verbose .`;
  const cwd = scratch({ 'a\x1b[31m.v': text });
  const { stdout } = execute(cwd, 'script', ['-qc', command, '/dev/null'], { env: { NO_COLOR: '1' } });
  expect(stdout).toMatch(/^\+.*title[^]*\[2J/m);
  expect([...stdout].filter((character) => /\p{Cc}/u.test(character) && !'\r\n\t'.includes(character))).toEqual([]);
});

test.each([
  ['top.v', 'module top;\n/*AUTOWIRE*/\nconstructor toString (/*AUTOINST*/);\nendmodule\n'],
  ['top.sv', 'module top;\n/**AUTONET**/\n/**INST constructor toString**/\nendmodule\n'],
  ['top.vp', 'module top;\n@Wires;\n@Instance constructor toString;\nendmodule\n'],
])('in %s, the names of JavaScript are names like any other', (name, text) => {
  const names = ['__proto__', 'constructor', 'hasOwnProperty'];
  const child = `module constructor (${names.map((each) => `output [1:0] ${each}`).join(', ')});\nendmodule\n`;
  const result = runOn({ [name]: text, 'constructor.v': child });
  for (const each of names) expect(code(result.text)).toContain(`[1:0] ${each};`);
  expect(result.diagnostics.map(({ code: kind, signal }) => `${kind} ${signal}`).sort()).toEqual(
    names.map((each) => `unloaded ${each}`),
  );
});
