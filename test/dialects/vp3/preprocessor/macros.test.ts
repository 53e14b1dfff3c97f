import { describe, expect, test } from 'vitest';
import { failure, lines, run } from './harness.js';

describe('plain text', () => {
  test('a file with nothing to do is given back as it is', () => {
    const { source, result } = run('@Module;\nalways @clk x = 1;\n@(posedge clk);\n@* y = 1;\n');
    expect(result).toBe(source);
  });

  test('a directive in a block comment is text', () => {
    expect(lines('/*\n@define A 1\n*/ A\n')).toEqual(['/*', '@define A 1', '*/ A']);
  });

  test('the last line needs no line end', () => {
    expect(run('@define A 1\nA').text).toBe('\n1');
    expect(run('@if 1\nx\n@endif').text).toBe('\nx\n');
  });

  test.for(['always\n  @clk\n  q <= d;', '@clk q <= d;', '@clk begin', 'input clk;\n@clk;', '@top.clk;'])(
    'an event control may start a line: %j',
    (text) => expect(run(text).text).toBe(text),
  );

  test('an unknown directive is an error with a suggestion', () => {
    expect(failure('\n  @Wirs;\n')).toMatchObject({
      place: 'top.vp:2',
      message: 'unknown directive @Wirs; did you mean `Wires`?',
    });
    expect(failure('`define X\n`undef X\n@undef X\n').message).toContain('unknown directive @undef');
  });

  test('a line of 10 MB is substituted', () => {
    const filler = 'wire_name, "text\\"", /* A */ '.repeat(350_000);
    expect(run(`@define A 1\n${filler}A\n`).text === `\n${filler}1\n`).toBe(true);
  });
});

describe('@define', () => {
  test('replaces whole words, and leaves an empty line', () => {
    expect(run("@define A 5\n`A $A x.A 4'h A A_x 4'hA\n").text).toBe("\n`5 $5 x.5 4'h 5 A_x 4'hA\n");
  });

  test('spares comments, strings and escaped identifiers', () => {
    expect(lines('@define A 5\n"A \\" A" A \\A+A /* A */ A // A')).toEqual(['"A \\" A" 5 \\A+A /* A */ 5 // A']);
  });

  test('scans the value again, with the definitions at the use', () => {
    expect(lines('@define MSB W-1\n@define W 8\nMSB\n@define W 4\nMSB')).toEqual(['8-1', '4-1']);
  });

  test('a macro that refers to itself is expanded once', () => {
    expect(lines('@define A A+B\n@define B A\n@macro F(x) F(x)\nA F(A)')).toEqual(['A+A F(A+A)']);
  });

  test('a comment is no part of the value', () => {
    expect(lines('@define W 8 // bits\n@define U "a//b" /* url */\n[W:0] U;')).toEqual(['[8:0] "a//b";']);
    expect(lines('@define W 8 /* W\n@bits */\nW')).toEqual(['/* W', '@bits */', '8']);
  });

  test('a backslash continues a directive', () => {
    expect(run('@define A 1 + \\\n2\nA\n').text).toBe('\n\n1 + 2\n');
    expect(run('@Input \\\n  a;\n`define M \\\n 1\n').text).toBe('@Input   a;\n`define M \\\n 1\n');
  });

  test('a redefinition warns, and wins', () => {
    const { text, findings } = run('A B\n@define A 2\nA', { defines: new Map(Object.entries({ A: 'b=c', B: '' })) });
    expect(text).toBe('b=c \n\n2');
    expect(findings.map(({ code }) => code)).toEqual(['redefined']);
  });

  test('names of JavaScript’s own are like any other', () => {
    expect(lines('@define __proto__ 1\n__proto__ constructor\n@ifdef toString\nno\n@endif')).toEqual(['1 constructor']);
    expect(failure('@constructor\n').message).toContain('unknown directive');
  });

  test('substitutes on every line of a VP3 directive, but not in its name or strings', () => {
    const text = '@Vector W a;\n@Instance m u -connect (d) $1\\[W:0]\n -connect "W;" \\$signed(W); \\a[W ';
    expect(lines(`@define W 8\n@define Vector no\n${text}`)).toEqual([
      '@Vector 8 a;',
      '@Instance m u -connect (d) $1\\[8:0]',
      ' -connect "W;" \\$signed(8); \\a[W ',
    ]);
  });

  test('copied text and values trace to their lines', () => {
    const { result, placeOfText } = run('@define A value\n\nx A\ny\n');
    expect(['x', 'value', 'y'].map(placeOfText)).toEqual(['top.vp:3', 'top.vp:3', 'top.vp:4']);
    expect(result.origin(result.text.indexOf('y')).copied).toBe(true);
  });

  test.for(['@define', '@define A(x) x', '@macro M x', '@macro M(a,a) a', '@macro M(...,a) a', '@depend f'])(
    '%s is malformed',
    (text) => expect(failure(text).message).toContain('malformed'),
  );
});

describe('@macro', () => {
  test('takes arguments with their spaces, pastes, and breaks lines', () => {
    expect(lines('@define W 8\n@macro M(a,b) a##_q = b; // b_&nl&_W // gone\nM(W, W)!')).toEqual([
      'W_q =  8; //  8',
      '8!',
    ]);
  });

  test('collects further arguments', () => {
    expect(lines('@macro M(a,...) a={__VA_ARGS__}\n@macro N() n\nM(x,1, 2) M(y) N()')).toEqual(['x={1, 2} y={} n']);
  });

  test('arguments may nest', () => {
    expect(lines('@macro M(a,b) <a|b>\nM(M(1,2),{3,4}) M("a,)",f(5,6)) M({7,8})')).toEqual([
      '<<1|2>|{3,4}> <"a,)"|f(5,6)> <{7|8}>',
    ]);
  });

  test('its name may come from another macro', () => {
    expect(lines('@macro M(a) <a>\n@define N M\n@macro CALL(f,x) f(x)\nN(1) CALL(M,2)')).toEqual(['<1> <2>']);
  });

  test.for([
    ['M', 'needs its arguments'],
    ['M(1,\n2)', 'on one line'],
    ['M(1)', 'takes 2 arguments, not 1'],
  ])('%j is an error', ([use, cause = '']) => {
    expect(failure(`@macro M(a,b) a\n${use}`)).toMatchObject({
      code: 'macro',
      place: 'top.vp:2',
      message: expect.stringContaining(cause),
    });
  });
});

describe('limits', () => {
  const chain = (count: number, value: (next: string) => string) =>
    Array.from({ length: count }, (_, index) => `@define M${index} ${value(`M${index + 1}`)}\n`).join('');

  test('depth of macros', () => {
    expect(failure(`${chain(200, (next) => next)}M0`)).toMatchObject({ code: 'limit', place: 'top.vp:201' });
  });

  test('size of an expansion, even of one that comes to nothing', () => {
    expect(failure(`${chain(60, (next) => `${next} ${next}`)}@define M60\nM0`).code).toBe('limit');
    expect(failure(`@macro D(x) x x x x\n${'D('.repeat(40)}abcdefgh${')'.repeat(40)}`).code).toBe('limit');
  });
});
