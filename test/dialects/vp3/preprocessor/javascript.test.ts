import { expect, test } from 'vitest';
import { granted, openScripts } from '../../../support/scripts.js';
import { failure, lines, noExec, run } from './harness.js';

const js = (code: string) => `@js_begin\n${code}\n@js_end\n`;

test('vprint generates text, and console.log goes to the console', () => {
  const { text, printed, placeOfText } = run(`@define W 8\n${js('console.log("%d!", W);\nvprint("w", W, "\\n");')}end`);
  expect(text).toBe('\nw8\nend');
  expect(printed.output).toBe('8!\n');
  expect(placeOfText('w8')).toBe('top.vp:4');
});

test('@vprint needs no interpreter', () => {
  expect(run('@define W 8\n@vprint  "W" // W\n', noExec).text).toBe('\n"8" // 8\n');
});

test('top-level functions are directives', () => {
  const code = 'function a(text) { vprint(`<${text}>`); }\nconst b = (text) => a(text + text);';
  expect(run(`${js(code)}@a  x y \n@b z\n`).text).toBe('<x y><zz>');
  expect(failure(`${js('')}@parseInt 1\n`).message).toContain('unknown directive');
});

test('conditions see top-level variables', () => {
  const tests = ['depth > 8', 'mode eq "fast"', 'off', 'unset', 'Object eq "Object"', 'class eq "class"'];
  const text = tests.map((condition, index) => `@if ${condition}\n${index}\n@endif\n`).join('');
  const code = 'const depth = 16; var mode = "fast"; let off = false, unset;';
  expect(lines(`${js(code)}${text}@if 0\n@elsif off\nno\n@elsif depth\nyes\n@endif`)).toEqual([
    '0',
    '1',
    '4',
    '5',
    'yes',
  ]);
});

test('vexpr, vports and require are there', () => {
  const code = `const p = vports('fifo');
    vprint(vexpr('2') + 1, ' ', p.location, ' ', p.q.msb, ' ', p.__proto__.direction, ' ', p.constructor, ' ');
    vprint(p.all_ports.map(({ name, dir }) => name + dir), ' ', require('node:path').basename('a/b'));`;
  expect(run(js(code)).text).toBe('3 fifo.v:1 7 inout  clk1,q2,__proto__1 b');
});

test('templates share no variables', () => {
  const { scripts } = openScripts();
  run(js('var kept = 1'), { scripts });
  expect(run(js('vprint(typeof kept)'), { scripts }).text).toBe('undefined');
});

test.for([
  ['1;\nthrow new Error("boom");', 'JavaScript: Error: boom'],
  ['1;\nlet = = 2;', "JavaScript: SyntaxError: Unexpected token '='"],
  ['1;\nthrow "text";', 'JavaScript: text', 'top.vp:1'],
  ['1;\nvports("nope");', 'no module nope'],
  ['1;\nconst f = () => f(); f();', 'JavaScript: RangeError: Maximum call stack size exceeded'],
  [
    '(async () => { throw 1; })()',
    'JavaScript: the code gives a promise, but a template cannot wait for one',
    'top.vp:1',
  ],
])('%j is an error', ([code = '', message, place = 'top.vp:3']) => {
  expect(failure(js(code))).toMatchObject({ message, place });
});

test('an error in a directive names the function’s line', () => {
  expect(failure(`${js('function f() {\n  null.x;\n}')}@f`)).toMatchObject({
    place: 'top.vp:3',
    notes: ['run from here'],
  });
});

test('endless code ends at a limit', () => {
  const policy = { ...granted, seconds: 0.2 };
  expect(failure(js('for (;;);'), { policy })).toMatchObject({ code: 'limit', place: 'top.vp:1' });
  expect(failure(`${js('function f() { for (;;); }')}@f`, { policy })).toMatchObject({
    code: 'limit',
    place: 'top.vp:4',
  });
  expect(failure(js('for (;;) vprint("wire w;")')).message).toContain('characters of expanded text');
});

test('needs permission', () => {
  expect(failure(js('1'), noExec).code).toBe('exec-refused');
});
