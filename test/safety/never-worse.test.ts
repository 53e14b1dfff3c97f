import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expand, runOn } from '../support/design.js';
import { hierarchies } from '../support/hierarchies.js';
import { execute, type FileTree, requireTool, scratch } from '../support/tools.js';

const leaf =
  'module leaf #(parameter W = 4) (input clk, input [W-1:0] a, output [W-1:0] y);\nassign y = a;\nendmodule\n';
const module = (body: string, header = '') => `module top${header};\n${body}\nendmodule\n`;

/** The files with the first one expanded, and then edited. */
function edited(tree: FileTree, edit: (text: string) => string) {
  return { ...tree, [Object.keys(tree)[0]]: edit(expand(tree)) };
}

describe('with incomplete facts', () => {
  const wired = {
    'top.sv': module('/*AUTOINPUT*/\n/*AUTOLOGIC*/\nleaf #(.W(4)) u (.*);\nwire w = 1;', ' (/*AUTOARG*/)'),
    'leaf.sv': leaf,
  };

  test('a missing module under `.*` empties no declaration', () => {
    const { exitCode, written, diagnostics } = runOn({ 'top.sv': expand(wired) });
    expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
    expect(diagnostics[0].message).toBe('cannot find module `leaf`; the file is left as it was');
    expect(diagnostics[0].notes[0].message).toMatch(/would lose `(clk|a|y)`/);
  });

  test('a missing module under `.*` is a warning while nothing would be lost', () => {
    expect(runOn({ 'top.sv': wired['top.sv'] }).exitCode).toBe(0);
  });

  const flops = (second: string) =>
    module(`reg p, q, r, clk;
always @(posedge clk) if (r) begin\n/*AUTORESET*/\nend else begin\np <= 1;\nq <= 1;\nend
always @(posedge clk) ${second}`);

  test('a register does not drop out of AUTORESET for a syntax error', () => {
    const { exitCode, messages } = runOn(
      edited({ 'top.v': flops('r <= 0;') }, (text) => text.replace('q <= 1;', 'q 1;')),
    );
    expect(exitCode).toBe(2);
    expect(messages.join()).toMatch(/top.v:\d+: syntax: .*the file is left as it was/);
  });

  test('an error in another block does not hold AUTORESET back', () => {
    const tree = edited({ 'top.v': flops('r <= 0;') }, (text) =>
      text.replace('q <= 1;', '').replace('r <= 0', 'r <= )'),
    );
    expect(expand(tree)).not.toContain("q <= 1'h0");
  });

  test('an error among the ports of a child costs no pin', () => {
    const tree = edited({ 'top.v': module('leaf u (/*AUTOINST*/);'), 'leaf.v': leaf }, String);
    const { exitCode, messages } = runOn({ ...tree, 'leaf.v': leaf.replace('input clk', 'input = clk') });
    expect(exitCode).toBe(2);
    expect(messages.join()).toMatch(/leaf.v:1: syntax: .*the file is left as it was/);
  });

  test('a missing primitive does not hold AUTOWIRE back, but does hold AUTONET', () => {
    const auto = { 'top.v': module('/*AUTOWIRE*/\nleaf u (/*AUTOINST*/);\nBUFG b (.I(y));'), 'leaf.v': leaf };
    expect(expand({ ...edited(auto, String), 'leaf.v': leaf.replaceAll('y', 'z') })).not.toMatch(/wire.* y;/);
    const macro = { 'top.v': module('/**AUTONET**/\nleaf u (.a(p), .y(q), .clk(clk));'), 'leaf.v': leaf };
    expect(runOn({ 'top.v': expand(macro) }).messages).toEqual([
      expect.stringMatching(/cannot find module `leaf`; the/),
    ]);
  });

  test('a parent fails with a child only if a directive needs its ports', () => {
    const broken = { 'child.v': 'module child (input a);\nabsent u (/*AUTOINST*/);\nendmodule\n' };
    const run = (pins: string) =>
      runOn({ 'top.v': module(`input a;\nchild u (${pins});`, ' (/*AUTOARG*/)'), ...broken }, { inputs: ['.'] });
    expect(run('.a(a)').written).toEqual(['top.v']);
    expect(run('/*AUTOINST*/').written).toEqual([]);
  });

  test('a library template that nothing needs may be of any language', () => {
    const tree = {
      'top.v': module('input a;\nchild u (.a(a));', ' (/*AUTOARG*/)'),
      'child.vp': 'module child;\n<% x %>',
    };
    expect(runOn(tree).exitCode).toBe(0);
    expect(runOn({ ...tree, 'top.v': module('child u (/*AUTOINST*/);') }).messages.join()).toContain('child.vp:2');
  });

  const generatedNames = (text: string) =>
    new Set(
      text
        .match(/Beginning of[^]*?End of|PPSTART[^]*?PPSTOP|AUTO(?:INST|ARG)\*\/[^;]*/g)
        ?.join('\n')
        .replace(/\/\/.*/g, '')
        .match(/\b(?:clk|rst_n|go|[a-e]|n\d_[ab])\b/g),
    );

  test.each(['verilog-mode', 'verilogpp', 'vp3'] as const)('%s loses no name without an error', (notation) => {
    const damage = fc.record({
      file: fc.nat(),
      place: fc.nat(),
      junk: fc.constantFrom(undefined, ' = ', ' ) ', ' end '),
    });
    const property = fc.property(
      hierarchies(notation),
      damage,
      fc.boolean(),
      (design, { file, place, junk }, usesStar) => {
        const names = Object.keys(design);
        const given = Object.fromEntries(
          names.map((name) => [name, usesStar ? String(design[name]).replaceAll('/*AUTOINST*/', '.*') : design[name]]),
        );
        const outDir = notation === 'vp3' ? 'out' : undefined;
        const { tree } = runOn(given, { inputs: names, outDir, lint: false });
        const victim = names[file % names.length];
        const text = String(tree[victim]);
        // Generated text is replaced, so only hand-written statements are worth breaking.
        const spots = [...text.matchAll(/(?<=unused_mine|^(?:input|output|inout)|^module m\d \((?:input|output))/gm)];
        const at = spots[place % spots.length]?.index;
        if (junk === undefined || at === undefined) Reflect.deleteProperty(tree, victim);
        else tree[victim] = text.slice(0, at) + junk + text.slice(at);
        const inputs = names.filter((name) => name in tree && /AUTO|INST|@/.test(String(tree[name])));
        const after = runOn(tree, { inputs, outDir, lint: false });
        for (const name of after.written.filter((each) => each in tree)) {
          const namesOf = (files: FileTree) =>
            outDir
              ? new Set(String(files[name]).match(/\b(?:clk|rst_n|go|[a-e])\b/g))
              : generatedNames(String(files[name]));
          expect([...namesOf(after.tree)], name).toEqual(expect.arrayContaining([...namesOf(tree)]));
        }
      },
    );
    fc.assert(property, { seed: 12, numRuns: 120 });
  });
});

describe('generated text that cannot compile', () => {
  const template = (body: string) => ({ 'top.vp': `@Module -v2k;\n@Wires;\n${body}\nendmodule\n`, 'leaf.v': leaf });

  test.each([
    ['@Instance leaf u;\n@Instance leaf u -connect y z;', 'top.vp:4: duplicate: the module has instance `u` twice'],
    [
      "@Instance leaf u -connect y 4'h0;",
      "top.vp:3: direction: output `y` of `u` is tied to `4'h0`, which cannot be driven",
    ],
    [
      '@Instance leaf u -connect y ~n;',
      'top.vp:3: direction: output `y` of `u` is tied to `~n`, which cannot be driven',
    ],
    ['@Instance leaf u -param W WIDE;', 'top.vp:3: undeclared: `WIDE` is not declared in `top`'],
    ['@Instance leaf u -connect clk design;', 'top.vp:1: syntax: `design` is a keyword, so it cannot be a name'],
  ])('%s is an error in a template, under --no-lint too', (body, message) => {
    for (const lint of [true, false]) {
      const { exitCode, messages, written } = runOn(template(body), { lint, output: 'top.v' });
      expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
      expect(messages).toContain(message);
    }
  });

  test('is a warning at the directive in a file that is rewritten, on every run', () => {
    const text = module('/* leaf AUTO_TEMPLATE (.clk (event)); */\nleaf u (/*AUTOINST*/);');
    const first = runOn({ 'top.v': text, 'leaf.v': leaf }, { lint: false });
    const second = runOn({ ...first.tree, 'top.v': first.text.replace(/\t/g, ' ') }, { lint: false });
    for (const { exitCode, messages } of [first, second]) {
      expect(exitCode).toBe(0);
      expect(messages).toEqual(['top.v:3: syntax: `event` is a keyword, so it cannot be a name']);
    }
  });

  test('includes what a text macro writes', () => {
    const { messages } = runOn({ 'top.v': module('/**FOREACH a b a\nwire %;\n**/') }, { lint: false });
    expect(messages).toEqual(['top.v:2: duplicate: the module declares `a` twice']);
  });

  test('does not include a name that a child takes from the compilation unit', () => {
    const tree = {
      'top.v': module('/*AUTOWIRE*/\nc u (/*AUTOINST*/);'),
      'c.v': 'module c (output [N:0] y);\nendmodule',
    };
    expect(runOn(tree, { lint: false }).messages).toEqual([]);
  });

  const renamings = {
    'top.sv': (a: string, y: string) =>
      `module top (\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n);\n/*AUTOWIRE*/\n/* leaf AUTO_TEMPLATE (\n.a (${a}),\n.y (${y})); */\nleaf u (/*AUTOINST*/);\nendmodule\n`,
    'top.svpp': (a: string, y: string) =>
      `module top (\ninput clk,\n/**AUTOINTERFACE**/\n);\n/**AUTONET**/\n/**INST leaf u\n.a(${a})\n.y(${y})\n**/\nendmodule\n`,
    'top.vp': (a: string, y: string) =>
      `@Module -v2k;\n@Wires;\n@Instance leaf u -connect a ${a} -connect y ${y};\nendmodule\n`,
  };

  test.for(Object.entries(renamings))('is reported in %s wherever Verilator rejects it', ([name, write], context) => {
    requireTool(context, 'verilator');
    const words = 'n m u event reg begin input logic signed default this cell use static bit weak or 1 ~n {n,0}'.split(
      ' ',
    );
    const pairs = fc.sample(fc.tuple(fc.constantFrom('j', 'k'), fc.constantFrom(...words), fc.boolean()), {
      seed: 3,
      numRuns: 40,
    });
    const verdicts = pairs.map(([plain, word, isInput]) => {
      const text = isInput ? write(word, plain) : write(plain, word);
      const result = runOn({ [name]: text, 'leaf.sv': leaf }, { lint: false, output: 'out.sv' });
      if (result.messages.length > 0) return 'reported';
      const flags = ['--lint-only', '-Wno-fatal', 'out.sv', 'leaf.sv'];
      expect(execute(scratch(result.tree), 'verilator', flags).stderr, result.text).not.toContain('%Error');
      return 'legal';
    });
    expect(new Set(verdicts)).toEqual(new Set(['reported', 'legal']));
  });
});

test('a module that a directive names by its file is known to the lint', () => {
  const tree = { 'top.vp': '@Module -v2k;\n@Instance leaf u -file cells.v -param W 2;\nendmodule\n', 'cells.v': leaf };
  expect(runOn(tree).messages).toEqual([]);
});

test('AUTOINTERFACE writes an inout as `tri`', () => {
  const tree = {
    'top.sv': module('/**INST pad u**/', ' (\n/**AUTOINTERFACE**/\n)'),
    'pad.sv': 'module pad (inout p);\nendmodule',
  };
  expect(expand(tree)).toMatch(/inout tri +p/);
});
