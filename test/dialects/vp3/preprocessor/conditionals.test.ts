import { expect, test } from 'vitest';
import { failure, lines, noExec, run } from './harness.js';

test('takes the first true branch, and keeps the count of lines', () => {
  const text = '@define W 8\n@if W > 8\na\n@elsif W % 4 == 0\nb\n@elsif 1\nc\n@else\nd\n@endif\ne\n';
  expect(run(text, noExec).text).toBe('\n\n\n\nb\n\n\n\n\n\ne\n');
});

test('substitutes macros inside the strings of a condition', () => {
  expect(lines('@define MODE fast\n@if "MODE" eq "fast"\nyes\n@endif', noExec)).toEqual(['yes']);
});

test('an undefined name is true alone and 0 in arithmetic; an empty macro is false', () => {
  const text = '@define E\n@if X\na\n@endif\n@if X + 0\nb\n@endif\n@if E\nc\n@endif';
  expect(lines(text, noExec)).toEqual(['a']);
});

test('@elsif with a name asks whether it is defined, and with a number evaluates it', () => {
  expect(lines('@define Z 0\n@if 0\n@elsif NONE\na\n@elsif Z\nb\n@endif')).toEqual(['b']);
  expect(lines('@if 0\n@elsif 0\na\n@elsif 1\nb\n@endif')).toEqual(['b']);
});

test('a comment may follow any of the directives', () => {
  const text =
    '@define A\n@ifdef A // set\na\n@endif // A\n@ifndef A /* no */\n@elsif 2 > 1 // it is\nb\n@else c\n@endif';
  expect(lines(text, noExec)).toEqual(['a', 'b']);
});

test('a false branch has no effect, and leaves only empty lines', () => {
  const branch = [
    ...['@define A 1', '@macro M(x) x', '@include "none"', '@depend "d"', '// comment', '@Module;', '@nonsense'],
    ...['@perl_begin', '@else = (); # /*', '@perl_end', '@js_begin', 'fail(', '@js_end', '@vprint x'],
    ...['@if die', '@elsif 1 / 0', '@else', 'x', '@endif'],
  ];
  const { text, depends } = run(`@if 0\n${branch.join('\n')}\n@endif\nA M`, noExec);
  expect(text).toBe(`${'\n'.repeat(branch.length + 2)}A M`);
  expect(depends).toEqual([]);
});

test('selects among the lines of a VP3 directive', () => {
  const text = '@define W 8\n@Instance m u\n@if 0\n;\n@endif\n-connect (d) $1\\[W]\n;';
  expect(lines(text)).toEqual(['@Instance m u', '-connect (d) $1\\[8]', ';']);
});

test('long and deep chains are fine', () => {
  expect(lines(`@if 0\n${'@elsif 0\n'.repeat(5000)}@else\nx\n@endif`)).toEqual(['x']);
  expect(lines(`${'@if 1\n'.repeat(5000)}x\n${'@endif\n'.repeat(5000)}`)).toEqual(['x']);
});

test.for([
  ['\n@else', '@else without @if'],
  ['\n@elsif 1', '@elsif without @if'],
  ['\n@endif', '@endif without @if'],
  ['\n@ifdef A\n@if 1\n@endif', '@ifdef has no @endif'],
  ['\n@ifdef A B', 'malformed @ifdef: write `@ifdef NAME`'],
  ['\n@if', 'malformed @if: write `@if EXPRESSION`'],
  ['\n@if 1 / 0', 'division by zero'],
  ['\n@perl_begin\n1;', '@perl_begin has no @perl_end'],
  ['\n@js_end', '@js_end without @js_begin'],
])('%j is an error', ([text = '', message]) => {
  expect(failure(text, noExec)).toMatchObject({ place: 'top.vp:2', message });
});

test.for(['else', 'elsif'])('@%s may not follow @else', (name) => {
  expect(failure(`@if 1\n@else\n@${name} 1\n@endif`)).toMatchObject({
    place: 'top.vp:3',
    message: `@${name} after @else`,
  });
});

test('a condition beyond constants needs permission to run Perl', () => {
  expect(failure('@if $x\n@endif', noExec).code).toBe('exec-refused');
});
