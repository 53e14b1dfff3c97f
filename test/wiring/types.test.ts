import { describe, expect, test } from 'vitest';
import { code, expand } from '../support/design.js';
import { fileOf, instance, notations, type Parent, parentText } from '../support/parents.js';
import { library } from './library.js';
import { type Design, inOut, inSeries, parameters, testInEachNotation, throughout } from './shapes.js';

const word = 'bus_pkg::word_t';

/** The type `T` goes to two instances in series, in a parent whose `N` is 4. */
const holding = (T: string, type: string, ...lines: string[]): Design => ({
  parameters,
  body: inSeries('hold', { T }, ...lines),
  at: '.N(4)',
  expected: throughout(type),
});

describe('a net gets the type of', () => {
  testInEachNotation({
    "a package's struct that is given to a type parameter": holding(word, word),
    'a struct that the body imports': holding('word_t', word, 'import bus_pkg::*;'),
    'a struct that the header imports': { ...holding('word_t', word), imports: 'bus_pkg::*' },
    "the parent's type parameter": { ...holding('E', word), parameters: 'parameter type E = logic', at: `.E(${word})` },
    'the override, not a type parameter of the same name': {
      ...holding('E', word),
      parameters: 'parameter type E = logic, parameter type T = logic',
      at: `.E(${word})`,
    },
    'a typedef of the body, written out': holding('own_t', 'signed [4:0]', 'typedef logic signed [N:0] own_t;'),
    'a struct of the body, as bits in the header': {
      ...holding('own_t', '', `typedef struct packed { logic [N:0] a; ${word} w; } own_t;`),
      expected: inOut('[11:0]'),
    },
    'a struct that only the child can name, as bits': {
      ...holding('', '[4:0]'),
      body: inSeries('own_struct', { W: 'N' }),
    },
    'an int parameter type': holding('int', 'signed [31:0]'),
    'a real parameter type': holding('real', 'real'),
    'an int port': { body: inSeries('count'), expected: throughout('signed [31:0]') },
    'a real port': { body: inSeries('gauge'), expected: throughout('real') },
    'a signed port': {
      parameters,
      body: [instance('signs', 'u', { W: 'N' })],
      at: '.N(5)',
      expected: inOut('signed [4:0]', 'signed [5:0]'),
    },
    "an array of a type parameter, with the port's dimension first": {
      parameters,
      body: [instance('triple', 'u', { T: 'logic [N:0]' })],
      at: '.N(4)',
      expected: inOut('[2:0][4:0]', '[4:0] $[0:1]'),
    },
    'an array of structs': {
      body: [instance('triple', 'u', { T: word })],
      expected: inOut(`${word} [2:0]`, `${word} $[0:1]`),
    },
    'a struct and a union that the child imports': {
      body: [instance('typed', 'u')],
      expected: { ...inOut(word), view: 'input bus_pkg::view_t' },
    },
    'an inout': { parameters, body: [instance('pad', 'u', { W: 'N' })], at: '.N(5)', expected: { io: 'inout [4:0]' } },
    'a ref port': {
      parameters,
      body: [instance('tally', 'u', { W: 'N' })],
      at: '.N(5)',
      user: ['logic [4:0] total;', '.total'],
      expected: { total: 'ref [4:0]' },
    },
    'a struct whose member the parent reads': {
      ports: 'output logic z',
      body: ['// vp-ts local q', instance('hold', 'u', { T: word }), 'assign z = q.valid;'],
      expected: { q: word },
    },
  });
});

describe.each(notations)('in the notation %s', (notation) => {
  const build = (parent: Parent, files = {}) =>
    code(expand({ [fileOf('top', notation)]: parentText('top', parent, notation), ...library, ...files }));

  test('an enum keeps its name, with its package where the import does not reach', () => {
    const text = build({ body: inSeries('hold', { T: 'state_e' }, 'import bus_pkg::*;') });
    expect(text).toContain('input bus_pkg::state_e d');
    expect(text).toMatch(/;(?:bus_pkg::)?state_e mid;/);
  });

  test("the parent's type of the same name from another package is not taken", () => {
    const other = { 'other_pkg.sv': 'package other_pkg;\ntypedef logic [1:0] word_t;\nendpackage\n' };
    expect(build({ imports: 'other_pkg::*', body: [instance('typed', 'u')] }, other)).toContain(`input ${word} d`);
  });

  test('a second declaration makes a port real', () => {
    const child = { 'probe.sv': 'module probe (q);\noutput q;\nreal q;\nendmodule\n' };
    expect(build({ body: [instance('probe', 'u')] }, child)).toContain('output real q');
  });

  test('the ifdef branch that is compiled gives a constant its value', () => {
    const text = '`ifdef WIDE\nlocalparam B = 9;\n`else\nlocalparam B = 3;\n`endif\noutput [B-1:0] q;';
    const child = { 'probe.sv': `module probe (q);\n${text}\nendmodule\n` };
    expect(build({ body: [instance('probe', 'u')] }, child)).toContain('[2:0] q');
  });
});
