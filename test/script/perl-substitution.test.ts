import { describe, expect, test } from 'vitest';
import { parseRules } from '../../src/script/perl/rules.js';
import { applyRules, connectRule } from '../../src/script/perl/substitution.js';
import { code, failureOf, granted, openScripts, somewhere } from '../support/scripts.js';
import { requireTool } from '../support/tools.js';

const variables = new Map([['enumerator', '3']]);

describe('rule lists', () => {
  const words = ['clk', 'i_Data_IN', 'o_valid3', 'aab_aab', 'AaB', 'a.b[3]', 'x y\tz\n', 'a/b|c-d', ''];
  const programs = String.raw`
    s/^[io]_(\w+)/$1/; s/$/_q/;
    s/data/word/i # no semicolon
    s/a/<$&>/g;;
    s/[[:upper:]]+/-/g; s/[^[:alpha:]-]/./g;
    s/[[:^digit:]]//; s/[[:punct:][:space:]]/_/g;
    s/\Aa|b\z|z\Z/!/g;
    s/(?i)DATA(?-i)_IN/x/; s/(?i:A)a/y/;
    s/a(?i)b|K/x/g; s/[^a-c]/-/gi;
    s/(?<head>\w)_(?<tail>\w+)/$+{tail}_$+{head}$2/;
    s/ (\w) \s* _ (?# join) [ ]? /$1/xg;
    s/(\w)\1/\1/g; s/(?<c>a)b_\k<c>/x/; s/(.)\g{-1}/y/;
    s/(a)\1/x/i;
    s/(\w+)_(\w+)/\U$1\E_\L$2/;
    s/(\w+)/\u\L$1\E!/; s/(_\w)/\U\l$1x\Ly/;
    s/(\w+)/\L\u$1/;
    s/(q?)(.*)/\u$1$2/;
    s/(.*)/\Ua\Q$1\Eb\Ec/;
    s/\Q.b[\E/\$\@\\\t\x41\x{42}\101/;
    s/\d$/$enumerator/; s/$enumerator$/#{enumerator}_x/; s/^(c)/#{1}0#{enumerator}[1]/;
    s/x*/-/g;
    s/\w??/-/g;
    s/\b/|/g;
    s/^\w_\K\w/X/; s/a\K/-/g;
    s/a++b/x/; s/(?>\w+)k/y/; s/(?>a)(a)/$1$1/;
    s/(?<=_)\w(?!a)/*/g; s/(?<!a)b(?=_)/+/;
    s/a{2}/x/; s/l{1,}/y/; s/a{/z/;
    s{a(.)} {$1\}}; s#/#\##; s!\!|_!/!; s(\[(\d)\])<$1>;
    s/\//\//; s|b\|c|x|;
    s/[]\[]/x/g; s/[\w-.]/y/; s/[\W\d]/z/g;
    s/^/>/mg; s/.$/</s; s/\h/_/g;
    s/_/[$'@]/; s/(a)|(b)/$2$3/g; s/^(c)/$1'b0/;`
    .replaceAll('#{e', '${e')
    .replaceAll('#{1', '${1')
    .trim()
    .split(/\n\s*/);

  test.for(programs)('%s does what perl does', (program, context) => {
    requireTool(context, 'perl');
    const rules = parseRules(code(program), variables);
    expect(rules).toBeDefined();
    const expected = openScripts().scripts.perlRewrite(code(program), words, variables, granted, somewhere);
    expect(words.map((word) => applyRules(rules ?? [], word))).toEqual(expected);
  });

  test.for([
    'tr/a/b/;',
    's/a/b/ if /c/;',
    's/a/b/ s/c/d/',
    's/(a)/uc $1/e;',
    's/a/$other/;',
    's/$other/a/;',
    's/(a)/$1[0]/;',
    's/a/@list/;',
    's/a/@{[ 1 ]}/;',
    's/(?{ 1 })/a/;',
    's/\\p{L}/a/;',
    's//a/;',
    's/a/b',
  ])('%s is left to perl', (program) => {
    expect(parseRules(code(program), variables)).toBeUndefined();
  });

  test('a bad pattern is an error at its rule', () => {
    const failure = failureOf(() => parseRules(code('s/a/b/;\ns/(a/b/;'), variables));
    expect(failure).toMatchObject({ place: 'top.vp:2', message: 'bad regexp /(a/: unmatched (' });
  });
});

describe('-connect', () => {
  test.for([
    ['d', 'x', 'd', 'x'],
    ['d', 'x', 'data', undefined],
    ['/a/', 'x', 'data', 'dxta'],
    ['(.*)_o', 'u_${1}', 'q_o', 'u_q'],
    ['a|b', 'x', 'ab', undefined],
    ['a|b', 'x', 'b', 'x'],
    ['/d/i', 'x', 'd', undefined],
    ['d', '', 'd', ''],
    ['(d)', '$1\\[3:0]', 'd', 'd[3:0]'],
    ['(d)', '$1[3:0]', 'd', 'd[3:0]'],
    ['(d)', '\\$signed(\\1)', 'd', '$signed(d)'],
    ['(d)', '$signed($1)@x', 'd', '$signed(d)@x'],
  ])('%s %s turns %s into %s', ([pattern = '', replacement = '', name = '', expected]) => {
    expect(connectRule(pattern, replacement, somewhere).apply(name)).toBe(expected);
  });

  test.for(['(a', 'a)', '[a', '*a', 'a**', 'a{2,1}', '[z-a]', '[[:nope:]]', 'a\\', '(?R)', '\\2', '('.repeat(9999)])(
    'a bad pattern is an error (%#)',
    (pattern) => {
      expect(failureOf(() => connectRule(pattern, 'x', somewhere))).toMatchObject({
        code: 'script',
        place: 'top.vp:1',
      });
    },
  );

  test('catastrophic backtracking ends at a limit', () => {
    const rule = connectRule('(a+)+b', 'x', somewhere);
    expect(rule.apply('aab')).toBe('x');
    expect(failureOf(() => rule.apply('a'.repeat(60))).code).toBe('limit');
  });
});
