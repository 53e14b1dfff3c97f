import { describe, expect, test } from 'vitest';
import { code, expand, runOn } from '../support/design.js';

const leaf = (port: string, name = 'leaf') => `module ${name} (input ${port}); endmodule\n`;
const parent = (name: string, child: string) =>
  `module ${name} (/*AUTOARG*/);\n/*AUTOINPUT*/\n${child} u (/*AUTOINST*/);\nendmodule\n`;
const template = '@Module -v2k;\n@Instance leaf u;\nendmodule\n';
const quiet = { lint: false };

describe('finding a module', () => {
  const tree = {
    'rtl/top.vp': template,
    'first/leaf.v': leaf('in_first'),
    'second/leaf.sv': leaf('in_second'),
    'cells.v': leaf('x', 'other') + leaf('in_file'),
    'rtl/leaf.v': leaf('beside'),
    'odd/leaf.vg': leaf('in_odd'),
  };

  test.each([
    [{ libraryDirectories: ['first', 'second'], libraryFiles: ['cells.v'] }, 'in_first'],
    [{ libraryDirectories: ['second', 'first'] }, 'in_second'],
    [{ libraryDirectories: ['odd'], libraryFiles: ['cells.v'] }, 'in_file'],
    [{ libraryDirectories: ['odd'], libraryExtensions: ['.vg'] }, 'in_odd'],
    [{}, 'beside'],
  ])('%j', (options, port) => expect(expand(tree, options)).toContain(`.${port} `));

  test('the other inputs come last, whatever their files are called', () => {
    const tree = { 'a/top.v': parent('top', 'leaf'), 'b/misc.v': leaf('elsewhere') };
    expect(expand(tree, { inputs: ['a', 'b'] })).toContain('.elsewhere');
  });

  test('a miss says where it looked, and what is near', () => {
    const { diagnostics } = runOn({ 'top.vp': template, 'lib/leaf2.v': '' }, { libraryDirectories: ['lib'] });
    expect(diagnostics[0].notes[0].message).toBe('searched lib/, ./ and the inputs; did you mean `leaf2`?');
  });

  test('a library file is read with the defines of the run', () => {
    const tree = { 'top.vp': template, 'leaf.v': leaf('`ifdef WIDE [`WIDE:0] `endif a') };
    expect(code(expand(tree, { defines: { WIDE: '5' } }))).toContain('input wire [5:0] a');
    expect(code(expand(tree))).toContain('input wire a');
  });
});

describe('several files', () => {
  const chain = { 'top.v': parent('top', 'mid'), 'mid.v': parent('mid', 'leaf'), 'leaf.v': leaf('deep') };

  test('one run settles a hierarchy, and writes only what changes', () => {
    const { tree, written } = runOn(chain, { inputs: ['.'], ...quiet });
    expect(tree['top.v']).toMatch(/input\s+deep;/);
    expect(written.sort()).toEqual(['mid.v', 'top.v']);
    expect(runOn(tree, { inputs: ['.'], ...quiet }).written).toEqual([]);
  });

  test('a file that is no input is read as it stands, unless the run is recursive', () => {
    expect(runOn(chain, quiet).written).toEqual([]);
    expect(runOn(chain, { recursive: true, ...quiet }).written.sort()).toEqual(['mid.v', 'top.v']);
  });

  test('a recursive run goes through files without directives', () => {
    const tree = { 'chip.v': 'module chip; top t (); endmodule\n', ...chain };
    expect(runOn(tree, { recursive: true, ...quiet }).written.sort()).toEqual(['mid.v', 'top.v']);
  });

  test('a file with an error is not written, nor is one that needs it; the others are', () => {
    const tree = { ...chain, 'mid.v': parent('mid', 'ghost'), 'side.v': parent('side', 'leaf') };
    const { exitCode, written, messages } = runOn(tree, { inputs: ['.'], ...quiet });
    expect([exitCode, written]).toEqual([2, ['side.v']]);
    expect(messages).toEqual([
      'mid.v:3: unknown-module: cannot find module `ghost`',
      'top.v:3: dependency: this needs mid.v, which has an error',
    ]);
  });

  test('a cycle across files is spelled out', () => {
    const tree = { 'a.v': parent('a', 'b'), 'b.v': parent('b', 'c'), 'c.v': parent('c', 'a') };
    const { messages, written } = runOn(tree, { inputs: ['.'] });
    expect(messages).toEqual(['a.v:3: cycle: these modules need each other: a -> b -> c -> a']);
    expect(written).toEqual([]);
  });

  test('several templates are each built beside themselves, and a stale output is not consulted', () => {
    const tree = {
      'top.vp': template,
      'leaf.vp': '@Module -v2k;\n@Input fresh;\nendmodule\n',
      'leaf.v': leaf('stale'),
    };
    const { tree: after } = runOn(tree, { inputs: ['top.vp', 'leaf.vp'], ...quiet });
    expect(after['top.v']).toContain('.fresh');
    expect(after['leaf.v']).toContain('input wire fresh');
  });
});

describe('results', () => {
  const tree = { 'top.v': parent('top', 'leaf'), 'leaf.v': leaf('a') };

  test('a change of white space alone is written only on request', () => {
    const squeezed = { ...tree, 'top.v': expand(tree).replaceAll('\t', ' ') };
    expect(runOn(squeezed, { check: true }).exitCode).toBe(0);
    expect(runOn(squeezed).written).toEqual([]);
    expect(runOn(squeezed, { reformat: true }).tree['top.v']).toBe(expand(tree));
  });

  test('a pin that has slid into a comment is more than white space', () => {
    const broken = { ...tree, 'top.v': expand(tree).replace(/(\/\/ Inputs)\n(\s+\.a\s+\(a\))/, '$1 $2\n') };
    expect(runOn(broken, { check: true }).exitCode).toBe(1);
  });

  test('a check compares a template with its output', () => {
    const sources = { 'top.vp': template, 'leaf.v': leaf('a') };
    expect(runOn(sources, { check: true }).files[0]).toMatchObject({ status: 'pending', output: 'top.v' });
    const { tree: built } = runOn(sources, { output: 'top.v' });
    expect(runOn(built, { check: true }).exitCode).toBe(0);
  });

  test('a diagnostic points into the file as it stands after the run', () => {
    const source = { ...tree, 'top.v': tree['top.v'].replace('endmodule', 'ghost g ();\nendmodule') };
    const lineOfGhost = (text: unknown) => String(text).split('\n').indexOf('ghost g ();') + 1;
    const lineIn = ({ diagnostics }: ReturnType<typeof runOn>) =>
      diagnostics.find(({ code }) => code === 'unknown-module')?.line;
    const rewritten = runOn(source);
    expect(lineIn(rewritten)).toBe(lineOfGhost(rewritten.tree['top.v']));
    expect(lineIn(runOn(source, { check: true }))).toBe(lineOfGhost(source['top.v']));
    expect(lineOfGhost(rewritten.tree['top.v'])).toBeGreaterThan(lineOfGhost(source['top.v']));
  });

  test('only linting takes an ordinary file as it stands, and writes nothing', () => {
    const { written, text } = runOn(tree, { action: 'lint' });
    expect([written, text]).toEqual([[], tree['top.v']]);
  });
});

test('a leaf serves each of its parents alike, although the first one lets go of its ports', () => {
  const names = ['a', 'b', 'c'];
  const parents = Object.fromEntries(names.map((name) => [`${name}.v`, parent(name, 'leaf')]));
  const { tree, messages } = runOn({ ...parents, 'leaf.v': leaf('[3:0] d') }, { inputs: Object.keys(parents) });
  expect(messages).toEqual([]);
  for (const name of names) expect(code(tree[`${name}.v`])).toContain('input [3:0] d;leaf u(.d(d[3:0]));');
});
