import { describe, expect, test } from 'vitest';
import { code, expand, runOn } from '../support/design.js';
import { execute, requireTool, scratch } from '../support/tools.js';

const parents = {
  'auto.v':
    'module auto (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n/*AUTOWIRE*/\nchild u (/*AUTOINST*/);\nendmodule\n',
  'ansi.v': 'module ansi (\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n);\nchild u (/*AUTOINST*/);\nendmodule\n',
  'nets.v': 'module nets;\n/*AUTOWIRE*/\n/*AUTOREGINPUT*/\nchild u (/*AUTOINST*/);\nendmodule\n',
  'macros.v': 'module macros (\n/**AUTOINTERFACE**/\n);\n/**AUTONET**/\n/**INST child u**/\nendmodule\n',
  'pretty.v': 'module pretty;\n/**AUTONET**/\n/**INST --pretty child u**/\nendmodule\n',
  'v2k.vp': '@Module -v2k;\n@Wires;\n@Instance child u;\nendmodule\n',
  'v1995.vp': '@Module;\n@Ports;\n@Instance child u;\nendmodule\n',
};
const nested = (text: (name: string) => string) =>
  `\`ifdef A\n${text('a')}\n\`ifndef B\n${text('b')}\n\`ifdef C\n${text('c')}\n\`else\n${text('d')}\n\`endif\n\`endif\n\`endif\n`;

/** Outputs come first in an AUTOINST and names sort in a header, so these put the conditional ports at each place. */
const children = {
  first: `${nested((name) => `output [1:0] ${name},`)}input m, input n`,
  middle: `output a0,\n${nested((name) => `input [1:0] ${name}1,`)}input z`,
  last: `output m, input n\n${nested((name) => `, input [1:0] z${name}`)}`,
  alone: nested((name) => `${name === 'a' ? '' : ','} input [1:0] ${name}`),
};
const configurations = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [...'ABC'].filter((_, index) => bits & (1 << index)));

describe('conditional-ports=guarded', () => {
  test.for(Object.entries(children))('compiles in every configuration, with those ports %s', ([, ports], context) => {
    requireTool(context, 'verilator');
    const options = { inputs: Object.keys(parents), settings: { 'conditional-ports': 'guarded' } };
    const { tree, exitCode, messages } = runOn(
      { ...parents, 'child.v': `module child (\n${ports}\n);\nendmodule\n` },
      options,
    );
    expect(exitCode, messages.join('\n')).toBe(0);
    expect(runOn(tree, { ...options, reformat: true }).written).toEqual([]);
    const cwd = scratch(tree);
    const files = [...Object.keys(parents).map((name) => name.replace(/p$/, '')), 'child.v'];
    for (const defined of configurations) {
      const flags = ['--lint-only', '-Wno-MULTITOP', '-Wwarn-PINMISSING', ...defined.map((name) => `-D${name}`)];
      expect({ defined, said: execute(cwd, 'verilator', [...flags, ...files]).stderr }).toEqual({ defined, said: '' });
    }
  });

  test('tie-offs and unused inputs exist just where their ports do, and nothing else drives or reads them', (context) => {
    requireTool(context, 'verilator');
    const stubs = {
      'copy.v':
        'module copy (/*AUTOARG*/);\n/*AUTOINOUTMODULE("child")*/\n/*AUTOTIEOFF*/\nwire unused = &{1\'b0,\n/*AUTOUNUSED*/\n1\'b0};\nendmodule\n',
      'part.v':
        "module part (input i, j, output y, z);\n/*AUTOTIEOFF*/\nchild u (/*AUTOINST*/);\nwire unused = &{1'b0,\n/*AUTOUNUSED*/\n1'b0};\nendmodule\n",
      'tied.v':
        'module tied (input i, j, output y, z\n`ifdef B\n, output w\n`endif\n);\n/**INST child u**/\n/**TIEOUTPUTSTOZERO**/\nwire unused = j;\nendmodule\n',
    };
    const child =
      'module child (input i, output y\n`ifdef A\n, input j, output z\n`endif\n);\nassign y = i;\n`ifdef A\nassign z = j;\n`endif\nendmodule\n';
    const options = { inputs: Object.keys(stubs), settings: { 'conditional-ports': 'guarded' } };
    const { tree, exitCode } = runOn({ ...stubs, 'child.v': child }, options);
    expect(exitCode).toBe(0);
    expect(runOn(tree, { ...options, reformat: true }).written).toEqual([]);
    expect(code(tree['part.v'])).toContain("`ifndef A assign z = 1'h0;`endif");
    expect(code(tree['tied.v'])).toContain("`ifdef B assign w = '0;`endif `ifndef A assign z = '0;`endif");
    const cwd = scratch(tree);
    for (const defined of [[], ['-DA'], ['-DB'], ['-DA', '-DB']]) {
      const flags = ['--lint-only', '-Wall', '-Wno-MULTITOP', '-Wno-EOFNEWLINE', ...defined];
      expect({ defined, said: execute(cwd, 'verilator', [...flags, ...Object.keys(tree)]).stderr }).toEqual({
        defined,
        said: '',
      });
    }
  });

  test('a net and a port get the condition of their pin', () => {
    const child = 'module child (\ninput a\n`ifdef DEBUG\n, output [3:0] trace\n`endif\n);\nendmodule\n';
    const text = expand({ 'auto.v': `// vp-ts set conditional-ports=guarded\n${parents['auto.v']}`, 'child.v': child });
    expect(code(text)).toContain('`ifdef DEBUG output [3:0] trace;`endif');
    expect(code(text)).toContain('`ifdef DEBUG .trace(trace[3:0]),`endif .a(a));');
  });
});

describe.each(['auto.v', 'macros.v', 'v2k.vp'] as const)('in %s', (name) => {
  const pinsOf = (ports: string, options: object) =>
    code(expand({ [name]: parents[name], 'child.v': `module child (\n${ports}\n);\nendmodule\n` }, options))
      .match(/(?<=\.)\w+(?=\()/g)
      ?.join(' ');

  test('conditional-ports=active connects what the defines select', () => {
    const settings = { 'conditional-ports': 'active' };
    expect(pinsOf(children.first, { settings })).toBe('m n');
    expect(pinsOf(children.first, { settings, defines: { A: '1' } })).toBe('a b d m n');
  });

  test('pin-order=declaration keeps the order of the child', () => {
    expect(pinsOf('input z, output y, inout b, input a', { settings: { 'pin-order': 'declaration' } })).toBe('z y b a');
  });
});

test('a bad value in a comment names its line', () => {
  const { messages } = runOn({ 'top.v': '\n// vp-ts set pin-order=random\nmodule top;\nendmodule\n' });
  expect(messages).toEqual(['top.v:2: setting: pin-order takes default, declaration; not `random`']);
});
