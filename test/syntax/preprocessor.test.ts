import { describe, expect, test } from 'vitest';
import { Source } from '../../src/source/source.js';
import { newTokenStore } from '../../src/syntax/token-list.js';
import { lex, lexInto } from '../../src/syntax/lexer.js';
import { Origins } from '../../src/syntax/origins.js';
import { parse } from '../../src/syntax/parse.js';
import { Preprocessor, type PreprocessorOptions } from '../../src/syntax/preprocessing/preprocessor.js';
import type { Token } from '../../src/syntax/tokens.js';
import { memoryFiles } from '../support/memory.js';
import { execute, requireTool, scratch } from '../support/tools.js';

const included = { 'inc/head.vh': 'from_head\n', 'lib/only.vh': 'from_lib\n', 'lib/inc/head.vh': 'hidden\n' };

const optionsWith = (options: Partial<PreprocessorOptions>): PreprocessorOptions => ({
  view: 'compiled',
  files: memoryFiles(included),
  defines: new Map(),
  includeDirectories: [],
  ...options,
});

const textOf = (tokens: Token[]) =>
  tokens.map(({ image }) => (image[0] === '"' ? image : image.replace(/\s/g, ''))).join(' ');

function preprocess(text: string, options: Partial<PreprocessorOptions> = {}) {
  const origins = new Origins(new Source('/design/top.sv', text));
  const store = newTokenStore();
  lexInto(store.lexed, text);
  const { problems } = new Preprocessor(store, origins, optionsWith(options)).run();
  const output = store.output.slice();
  expect(problems).toEqual([]);
  return textOf(output);
}

/** A tilde stands for a backtick, which would be hard to read here. */
const verilog = (text: string) => `${text.replaceAll('~', '`')}\n`;

const prelude = `~define L left
~define L_q other
~define N 2
~define CAT(a, b) a~~b
~define ID(a) a
~define STR(a) ~"a~"
`;

const agreed = [
  ['~CAT(~L, _q) ~CAT(q_, ~L) ~CAT(~L, ~N)', 'left_q q_left left2'],
  ['~define M x_~~~L~~_y ~L~N~~_z\n~M', 'x_left_y left2_z'],
  ['~CAT(~ID(a), b) ~CAT(a, ~CAT(b, c))', 'ab abc'],
  ['lane~N ~L~N ~ID(a)b ~ID(<)= ~L ~N', 'lane2 left2 ab <= left 2'],
  ['~define E\na~E;b ~E c', 'a ; b c'],
  ["~N'd1 8'h~ID(0f) 4'd1~N 1.~N ~N.5", "2'd1 8'h0f 4'd12 1.2 2.5"],
  ["~define B 'h\n~define V ~N\n8~B 3 8'h ~V", "8'h3 8'h2"],
  ['~STR(~L/x.vh) ~STR(~CAT(~L, 1) + 1)', '"left/x.vh" "left1 + 1"'],
  ['~define M(a) ~"a=~\\~"~L~\\~" a~~_x~"\n~M(k)', '"k=\\"left\\" k_x"'],
  ['~define M(a) "a ~L"\n~M(k)', '"k `L"'],
  ['~define U 1ns\n~timescale ~U / 1ps\n~timescale 1us/~U\nx', 'x'],
  ['~define NET none\n~default_nettype ~NET\nx', 'x'],
  ['~define HEAD "inc/head.vh"\n~include ~HEAD\nx', 'from_head x'],
  ['~define M(a,\n  b) b a\n~M(1, 2)', '2 1'],
  ['~define NOTE /~~/\na ~NOTE b\nc', 'a c'],
  ['~define delay_mode_mine 1\n~delay_mode_mine', '1'],
  ['~ID(\n~__LINE__\n) ~STR(~__LINE__)', '9 "9"'],
];

/** Icarus refuses these. */
const verilatorOnly = [
  ['~define W_2 wide\n~define M(n) ~W_~~n\n~M(2) ~M(~N)', 'wide wide'],
  ['~define NAME L\n~ifdef ~NAME a ~endif\n~undef ~NAME\n~ifdef L b ~endif\n~define ~NAME c\n~L', 'a c'],
  ['~define DIR inc\n~include ~STR(~DIR/head.vh)', 'from_head'],
  ['~define M(a) ~"//a~" b\n~M(k)', '"//k" b'],
];

test.for([...agreed, ...verilatorOnly])('%j gives %s', ([text, expected]) => {
  expect(preprocess(verilog(prelude + text))).toBe(expected);
});

test.for([
  { program: 'verilator', flags: ['-E', '-P'], cases: [...agreed, ...verilatorOnly] },
  { program: 'iverilog', flags: ['-E', '-o', '-'], cases: agreed },
])('$program gives the same', ({ program, flags, cases }, context) => {
  requireTool(context, program);
  const directory = scratch(included);
  for (const [text, expected] of cases) {
    const path = `${scratch({ 'top.sv': verilog(prelude + text) })}/top.sv`;
    expect(textOf(lex(execute(directory, program, [...flags, path]).stdout).tokens), text).toBe(expected);
  }
});

test('an argument with quotes does not break a string that names its parameter', () => {
  expect(preprocess(verilog('~define M(a) f("a is", a)\n~M("x")'))).toBe('f ( "a is" , "x" )');
});

test('a macro that names itself in a string or a paste meets the limit', () => {
  for (const body of ['~"~M~"', '~M~~x']) {
    expect(() => preprocess(verilog(`~define M ${body}\n~M`))).toThrow('nested macro expansions');
  }
});

test('as written, a value keeps its name, also in a number', () => {
  const text = verilog(`${prelude}~L ~N'd1 8'h~N 8'h0~N`);
  expect(preprocess(text, { view: 'written' })).toBe(verilog("~L ~N'd1 8'h~N 8'h0~N").trim());
});

test('a library directory is the last place for an include', () => {
  const text = verilog('~include "only.vh"\n~include "inc/head.vh"');
  expect(preprocess(text, { libraryDirectories: ['/design/lib'] })).toBe('from_lib from_head');
});

describe.for(['compiled', 'written'] as const)('in a compilation unit, as %s', (view) => {
  const treeOf = (text: string, options: Partial<PreprocessorOptions> = {}) =>
    parse(new Source('/design/top.sv', verilog(text)), optionsWith({ view, ...options }));
  const declared = ({ items }: ReturnType<typeof treeOf>) => items.map((item) => 'name' in item && item.name);

  test('a file starts from the macros that the one before it left', () => {
    const defines = new Map(Object.entries({ KEPT: '1', GONE: '1' }));
    const first = treeOf('~define NET(n) wire n;\n~undef GONE\n~ifdef OFF\n~define OTHER\n~endif', { defines });
    const macrosAtStart = first.macros.allDefined();
    const second = treeOf('~NET(a)', { defines, macrosAtStart });
    expect(declared(second)).toEqual(['a']);
    expect(second.macros.allDefined()).toBe(macrosAtStart);
    expect([...treeOf('~undef NET', { macrosAtStart }).macros.allDefined().keys()]).toEqual(['KEPT']);
    expect([...macrosAtStart.keys()]).toEqual(['KEPT', 'NET']);
  });

  test('a macro without a definition is asked for once, and stays undefined', () => {
    const asked: string[] = [];
    const findMacro = (name: string) => (asked.push(name), { body: 'wire a;' });
    const tree = treeOf('~define OWN wire b;\n~OWN ~NET ~NET\n~ifdef NET ~endif', { findMacro });
    expect(declared(tree)).toEqual(['b', 'a', 'a']);
    expect([asked, [...tree.undefinedTests], [...tree.macros.allDefined().keys()]]).toEqual([
      ['NET'],
      ['NET'],
      ['OWN'],
    ]);
  });

  test('the tests of undefined names are recorded if they decided something', () => {
    const tree = treeOf('~define ON\n~ifdef A ~ifdef B ~endif ~elsif ON ~elsif C ~endif ~ifndef D ~endif');
    expect([...tree.undefinedTests]).toEqual(['A', 'D']);
  });
});

describe('an include that several files read', () => {
  const many = Array.from({ length: 40 }, (_, index) => `~define M${index} ${index}`).join('\n');
  const files = memoryFiles({ 'many.vh': verilog(`${many}\n~define M1 again\n~ifdef ON\n~define M2 on\n~endif`) });
  const after = (before: string, text: string) =>
    preprocess(verilog(`${before}\n~include "many.vh"\n${text}`), { files });

  test('gives each of them its own macros', () => {
    expect(after('~define M0 early', '~M0 ~M1 ~M2')).toBe('0 again 2');
    expect(after('~define ON', '~undef M0\n~define M3 late\n~ifndef M0 gone ~endif ~M2 ~M3')).toBe('gone on late');
    expect(after('', '~M0 ~M2 ~M3')).toBe('0 2 3');
  });

  test('ranges that are spelled alike keep the values of their own macros', () => {
    const rangeWith = (width: number) => {
      const text = verilog(`~define W ${width}\nwire [~W-1:0] a;`);
      return parse(new Source('/design/top.sv', text), optionsWith({})).items[0];
    };
    for (const width of [4, 8])
      expect(rangeWith(width)).toMatchObject({ type: { packed: [{ left: { first: { text: `${width}` } } }] } });
  });
});
