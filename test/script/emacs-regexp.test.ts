import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emacsRegexp, expandReplacement } from '../../src/script/emacs-regexp.js';
import { Source } from '../../src/source/source.js';
import { findingOf, ourValuesAndEmacs } from '../support/lisp.js';
import { requireTool } from '../support/tools.js';

const here = new Source('/design/top.v', '').at(0);
const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;

describe('Emacs regexps', () => {
  it.each([
    [String.raw`(a|b){2}`, 'x(a|b){2}', ['(a|b){2}']],
    [String.raw`\(a\|b\)\{2\}`, 'xab', ['ab', 'b']],
    [String.raw`\(?:a\)\(?3:b\)\(c\)\3`, 'abcb', ['abcb', undefined, undefined, 'b', 'c']],
    [String.raw`\(?1:a\)\|\(?1:b\)`, 'a', ['a', 'a']],
    [String.raw`*a^b$c`, '*a^b$c', ['*a^b$c']],
    [String.raw`[^\_]+`, '_ab\\', ['ab']],
    [String.raw`\<\w+\>`, ' `a_$1 ', ['`a_$1']],
    [String.raw`^b$`, 'a\nb\nc', ['b']],
  ])('matches %s', (pattern, text, groups) => {
    expect([...(emacsRegexp(pattern, false, here).exec(text) ?? [])]).toEqual(groups);
  });

  it('ignores case only when asked', () => {
    expect([true, false].map((folds) => emacsRegexp('_T$', folds, here).test('a_t'))).toEqual([true, false]);
  });

  it.each(['\\(a', 'a\\)', '[a', 'a\\', 'a\\{2', 'a\\{3,1\\}', '\\1', '[[:nope:]]', '\\_a'])(
    'refuses %s',
    (pattern) => {
      expect(findingOf(() => emacsRegexp(pattern, false, here))).toMatchObject({ code: 'script', location: here });
    },
  );

  it('refuses groups that nest too deep', () => {
    expect(findingOf(() => emacsRegexp('\\('.repeat(50_000), false, here)).code).toBe('limit');
  });

  it('fills in a replacement', () => {
    expect(expandReplacement(String.raw`\1\2-\&-\\1-$1`, ['ab', 'a'], here)).toBe(String.raw`a-ab-\1-$1`);
    expect(findingOf(() => expandReplacement('\\n', [], here)).code).toBe('script');
  });

  it('finds what Emacs finds', (context) => {
    requireTool(context, 'emacs');
    const atoms = String.raw`a b B _ . [ab] [^a] []a] [a-] [b-a] [[:upper:]] [[:space:][:digit:]] \w \W \s- \S- \s. \. ( { |`;
    const repeats = ['', '', '', '*', '+', '?', '*?', '+?', '??', '+*', '\\{2\\}', '\\{,1\\}', '\\{1,\\}'];
    const anchors = ['^', '$', '\\`', "\\'", '\\<', '\\>', '\\b', '\\B', '\\_<', '\\_>', '\\|'];
    const piece = fc.oneof(
      fc.tuple(fc.constantFrom(...atoms.split(' ')), fc.constantFrom(...repeats)).map((parts) => parts.join('')),
      fc.constantFrom(...anchors),
    );
    const run = fc.array(piece, { maxLength: 2 }).map((parts) => parts.join(''));
    const pattern = fc.tuple(run, run, run).map(([a, b, c]) => `${a}\\(${b}\\)${c}`);
    const text = fc.string({ unit: fc.constantFrom(...'aabB_$1 .\n(]^'), maxLength: 8 });
    const forms = fc.sample(fc.tuple(pattern, text, fc.constantFrom('t', 'nil')), { seed: 1, numRuns: 3000 }).map(
      ([regexp, subject, folds]) =>
        `(let ((case-fold-search ${folds})) (and (string-match ${quoted(regexp)} ${quoted(subject)})
           (list (match-beginning 0) (match-end 0) (match-beginning 1) (match-end 1))))`,
    );
    const { ours, emacs } = ourValuesAndEmacs(forms);
    expect(ours.filter((line, index) => line !== emacs[index])).toEqual([]);
  });
});
