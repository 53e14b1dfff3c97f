import { expect, test } from 'vitest';
import { failure, lines, run } from './harness.js';

test('an include nests, shares macros, and traces to its own lines', () => {
  const tree = { 'a.vh': '@include "b.vh" // sizes\nfrom_a', 'b.vh': '@define W 8\n' };
  const { text, depends, placeOfText } = run('@include "a.vh"\n@depend "map.csv"\nW\n', { tree });
  expect(text).toBe('\nfrom_a\n8\n');
  expect(depends).toEqual(['a.vh', 'b.vh', 'map.csv']);
  expect(['from_a', '8'].map(placeOfText)).toEqual(['a.vh:2', 'top.vp:3']);
});

test('looks in the working directory, then each -i, then beside the including file', () => {
  const tree = {
    'sub/all': '@include "x"\n@include "y"\n@include "z"\n',
    ...Object.fromEntries(['x', 'i/x', 'i/y', 'j/y', 'sub/y', 'sub/z'].map((name) => [name, name])),
  };
  expect(lines('@include "sub/all"', { tree, includeDirectories: ['i', 'j'] })).toEqual(['x', 'i/y', 'sub/z']);
});

test('a missing file is an error, and still a dependency', () => {
  const depends: string[] = [];
  expect(failure('\n@include "none.vh"', { includeDirectories: ['i'], depend: (name) => depends.push(name) })).toEqual({
    code: 'include',
    place: 'top.vp:2',
    message: 'cannot find the include file "none.vh"',
    notes: ['searched ., i; -i adds a directory'],
  });
  expect(depends).toEqual(['none.vh']);
});

test('a file that includes itself ends at the limit, unless it has a guard', () => {
  expect(failure('@include "top.vp"').message).toContain('limit of 64 nested includes');
  expect(lines('@ifndef G\n@define G\n@include "top.vp"\nx\n@endif\n')).toEqual(['x']);
});

test('includes that multiply end at the size limit', () => {
  const tree = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`f${n}`, `@include "f${n + 1}"\n`.repeat(2)]));
  expect(failure('@include "f0"', { tree: { ...tree, f40: '' } }).code).toBe('limit');
});
