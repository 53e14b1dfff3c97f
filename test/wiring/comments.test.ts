import { describe, expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import { fileOf, instance, notations, type Parent, parentText } from '../support/parents.js';
import { library } from './library.js';
import { inSeries, parameters, testInEachNotation } from './shapes.js';

describe('local and export', () => {
  const marked = (expected: Record<string, string>, ...comments: string[]) => ({
    parameters,
    body: inSeries('stage', { W: 'N' }, ...comments.map((comment) => `// vp-ts ${comment}`)),
    at: '.N(5)',
    expected,
  });
  testInEachNotation({
    'a local output stays inside': marked({ d: 'input [4:0]', q: '[4:0]' }, 'local q*'),
    'a local input stays inside': marked({ d: '[4:0]', q: 'output [4:0]' }, 'local [a-e]'),
    'an exported net is an output': marked({ mid: 'output [4:0]' }, 'export m?d'),
    'export makes no output of an input': marked({ d: 'input [4:0]', mid: 'output [4:0]' }, 'export *'),
    'the later comment wins': marked({ mid: 'output [4:0]', q: '[4:0]' }, 'local {mid,q}', 'export mid'),
  });
});

const commented = `module commented (
  input a, // the first
  input b, c, /* both */
\`ifdef DEBUG
  output [1:0] trace, // only for debugging
\`endif
  input d, // verilator lint_off UNUSED
  output y // the last (of all); really
);
endmodule\n`;

describe.each(notations)('in the notation %s', (notation) => {
  const file = fileOf('top', notation);
  const run = (parent: Parent, options = {}) =>
    runOn({ [file]: parentText('top', parent, notation), 'commented.sv': commented, ...library }, options);

  test.each(['local', 'export', 'local a[', 'export {a,b', 'local /^a/'])(
    '`vp-ts %s` is an error at its line',
    (text) => {
      const parent = { body: inSeries('stage', {}, `// vp-ts ${text}`) };
      const line = parentText('top', parent, notation).split('\n').indexOf(`// vp-ts ${text}`) + 1;
      const { exitCode, written, messages } = run(parent);
      expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
      expect(messages.join('\n')).toContain(`${file}:${line}: directive:`);
    },
  );

  test.each(['default', 'guarded'])('pin-comments=port, with conditional-ports=%s', (conditional) => {
    const settings = [`pin-comments=port`, `conditional-ports=${conditional}`].map((each) => `// vp-ts set ${each}`);
    const parent = { body: [...settings, '// vp-ts local trace', instance('commented', 'u', {}, { a: 'first' })] };
    const { text, tree, exitCode } = run(parent);
    expect(exitCode).toBe(0);
    const lineOf = (port: string) => text.split('\n').findLast((line) => new RegExp(`\\.${port}\\s*\\(`).test(line));
    expect(lineOf('a')).toMatch(/first.*\/\/.*the first/);
    expect(lineOf('c')).toMatch(/\/\/.*both/);
    expect(lineOf('y')).toMatch(/\/\/.*the last \(of all\); really/);
    expect(lineOf('d')).not.toContain('verilator');
    if (conditional === 'guarded') expect(code(text)).toMatch(/`ifdef DEBUG (?:wire|logic) \[1:0\] trace;`endif/);

    expect(runOn(tree, { reformat: true }).written).toEqual([]);
    if (notation === 'template') return;
    expect(runOn(tree, { check: true }).exitCode).toBe(0);
    const trimmed = runOn(tree, { action: 'trim' });
    expect(trimmed.text).not.toMatch(/the first|the last|both/);
    expect(runOn(trimmed.tree).text).toBe(text);
  });

  test('pins have no comments unless they are asked for', () => {
    expect(run({ body: [instance('commented', 'u')] }).text).not.toContain('the first');
  });
});

test('a comment holds for its own module, and one outside modules for all', () => {
  const module = (name: string, comment = '') =>
    `@Module -v2k ${name};\n${comment}\n@Wires;\n@Instance stage u;\nendmodule\n`;
  const template = `// vp-ts local d\n${module('a', '// vp-ts local q')}${module('b')}`;
  const text = code(runOn({ 'top.sv.vp': template, ...library }).text);
  expect(text).toMatch(/module a(?:\(\))?;/);
  expect(text).toContain('module b(output wire [3:0] q);');
});

test('AUTOOUTPUTEVERY leaves out a local net', () => {
  const text = 'module top (/*AUTOARG*/);\n// vp-ts local z\n/*AUTOOUTPUTEVERY*/\nwire y = 0, z = 1;\nendmodule\n';
  expect(code(runOn({ 'top.v': text }).text)).toContain('module top(y);output y;wire');
});
