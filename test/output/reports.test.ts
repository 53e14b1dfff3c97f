import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, isUnderWine, launcher, scratch, vpts } from '../support/tools.js';

const wide =
  'module leaf (input c); endmodule\nmodule top (input [3:0] a);\n  /* 😀 */ leaf u (.c({a, a}));\nendmodule\n';
const outsideActions = { GITHUB_ACTIONS: undefined, GITHUB_WORKSPACE: undefined };

function sarifRun(cwd: string, args: string[], env: object = outsideActions) {
  return JSON.parse(vpts(cwd, ['--format', 'sarif', ...args], { env }).stdout).runs[0];
}

test('SARIF has what the standard and GitHub require', () => {
  const { columnKind, results, tool } = sarifRun(scratch({ 'top.v': wide }), ['top.v']);
  const { message, locations } = results.find(({ ruleId }: { ruleId: string }) => ruleId === 'width');
  expect(message.text).toContain('{{a, a}}');
  const { startLine, startColumn, endLine, endColumn } = locations[0].physicalLocation.region;
  expect([columnKind, startLine, endLine]).toEqual(['utf16CodeUnits', 3, 3]);
  expect(wide.split('\n')[2].slice(startColumn - 1, endColumn - 1)).toMatch(/^(?:\.?c|\.c\(\{a, a\}\)|\{a, a\})$/);
  const text = { text: expect.stringMatching(/\w/) };
  for (const { ruleId: id } of results)
    expect(tool.driver.rules).toContainEqual(
      expect.objectContaining({ id, shortDescription: text, fullDescription: text, help: text }),
    );
});

test('in SARIF, an error that concerns no file stands at the first input', () => {
  const { results } = sarifRun(scratch({ 'top.v': wide }), ['-v', 'gone.v', 'top.v']);
  const physicalLocation = { artifactLocation: { uri: 'top.v' }, region: { startLine: 1 } };
  expect(results).toMatchObject([{ level: 'error', locations: [{ physicalLocation }] }]);
});

test.each([
  ['a checkout in the workspace', { '.git/HEAD': '' }, 'hw/rtl/top.v'],
  ['a submodule', { '.git/HEAD': '', 'hw/.git': '' }, 'hw/rtl/top.v'],
  ['a checkout below the workspace', { 'hw/.git/HEAD': '' }, 'rtl/top.v'],
  ['a checkout without Git', {}, 'hw/rtl/top.v'],
])('in GitHub Actions, paths start at the root of %s', (_, marks, path) => {
  const workspace = scratch({ ...marks, 'hw/rtl/top.v': wide, 'hw/sim/Makefile': '' });
  const [cwd, env] = [join(workspace, 'hw/sim'), { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: workspace }];
  const uris = JSON.stringify(sarifRun(cwd, ['../rtl'], env)).match(/(?<="uri":")[^"]+/g);
  expect([...new Set(uris)]).toEqual([path]);
  expect(vpts(cwd, ['--format', 'github', '../rtl'], { env }).stdout).toContain(` file=${path},line=3,`);
  expect(JSON.parse(vpts(cwd, ['--format', 'json', '../rtl'], { env }).stdout)[0].file).toBe('../rtl/top.v');
});

test.each([[['top.vp']], [['-o', '-', 'top.v']], [['-']]])('with %j, the Verilog has standard output alone', (args) => {
  const cwd = scratch({ 'top.v': wide, 'top.vp': wide });
  const { stdout, stderr } = vpts(cwd, ['--format', 'json', ...args], { input: wide });
  expect(stdout.slice(-wide.length)).toBe(wide);
  expect(JSON.parse(stderr)).toContainEqual(expect.objectContaining({ code: 'width' }));
  const failed = vpts(cwd, ['--format', 'json', '-v', 'gone.v', ...args], { input: wide });
  expect([failed.stdout, JSON.parse(failed.stderr)[0].code]).toEqual(['', 'file']);
});

test.skipIf(isUnderWine)('-o /dev/stdout has standard output alone too', () => {
  const command = '"$0" "$1" --format json -o /dev/stdout top.v | cat';
  const { stdout, stderr } = execute(scratch({ 'top.v': wide }), 'sh', ['-c', command, process.execPath, launcher]);
  expect([stdout, JSON.parse(stderr).length > 0]).toEqual([wide, true]);
});
