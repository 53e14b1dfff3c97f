// What the fuzzer has found, cut down.
import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';

const run = (body: string, name = 'top.v') => runOn({ [name]: `module top;\n${body}\nendmodule\n` });

test.each([`a${' ++'.repeat(100)}`, `${'a['.repeat(60)}0${']++'.repeat(60)}`])(
  'increments do not multiply: %#',
  (text) => {
    expect(run(`integer a; initial ${text};`).messages).toEqual([]);
  },
);

test.each([
  ['always @(/*AUTOSENSE*/ a if (a) b = c;', 'top.v:2: end-marker: cannot find the `)` that ends this AUTOSENSE'],
  ['/*AUTOASCIIENUM("s", "(n")*/', 'top.v:2: directive: `(n` cannot be the name of a register'],
])('%s is refused', (body, message) => expect(run(body)).toMatchObject({ written: [], messages: [message] }));

test('a register name that spoils only its own lines is written, with a warning', () => {
  const states = 'localparam /* auto enum e */ A = 0;\nreg /* auto enum e */ s = A;';
  const { written, messages } = run(`${states}\n/*AUTOASCIIENUM("s", "a,b")*/`);
  expect(written).toEqual(['top.v']);
  expect(messages).toContain('top.v:4: generated-code: `a,b` cannot be the name of a register');
});
