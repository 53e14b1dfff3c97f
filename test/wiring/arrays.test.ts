import { describe } from 'vitest';
import { instance, nets, type Parent } from '../support/parents.js';
import { type Design, inOut, loop, parameters, testInEachNotation } from './shapes.js';

const word = 'bus_pkg::word_t';
const up = 'i = 0; i < N; i++';

/** A child between `x[index]` and `y[index]`; by default its ports have three bits. */
const lane = (index = 'i', module = 'stage', overrides: object = { W: 3 }) =>
  instance(module, 'u', overrides, { d: `x[${index}]`, q: `y[${index}]` });

const atFive = (body: Parent['body'], expected: Design['expected']): Design => ({
  parameters,
  body,
  at: '.N(5)',
  expected,
});
const lanes = (body: Parent['body'], type: string) => atFive(body, { x: `input ${type}`, y: `output ${type}` });

const rangeOfLoop = {
  [up]: '[4:0]',
  'i = 1; i <= N; i = i + 1': '[5:1]',
  'i = N-1; i >= 0; i--': '[4:0]',
  'i = N; i > 0; i -= 1': '[5:1]',
  'i = 0; i <= N; i += 2': '[4:0]',
  'i = 2*N; i > 0; i -= 2': '[10:2]',
  'i = 0; i != N; ++i': '[4:0]',
  'i = N; i != 0; --i': '[5:1]',
  'i = 1; i < N; i *= 2': '[4:1]',
  'i = 1; i <= N; i = i << 1': '[4:1]',
  'i = N; i > 0; i /= 2': '[5:1]',
  'i = 0; N > i + 1; i++': '[3:0]',
  'i = 0; 2 * i < N; i++': '[2:0]',
  'i = 0; i < N && i <= 3; i++': '[3:0]',
};

const typeOfIndex = {
  'N-1-i': '[4:0][2:0]',
  '(i+1)%N': '[4:0][2:0]',
  '2*i+1': '[9:1][2:0]',
  '3*i +: 3': '[14:0]',
  '3*i+2 -: 3': '[14:0]',
  '3*(i+1)-1:3*i': '[14:0]',
};

describe('an array is as long as the loop', () => {
  const entries = (table: object, design: (key: string, value: string) => Design) =>
    Object.fromEntries(Object.entries(table).map(([key, value]) => [key, design(key, value)]));
  const withDefaults = (list: string) => ({
    ...lanes(loop(up, lane('i', 'stage', { W: 'W' })), '[4:0][2:0]'),
    parameters: list,
    at: '.N(5), .W(3)',
  });

  testInEachNotation({
    ...entries(rangeOfLoop, (header, range) => lanes(loop(header, lane()), `${range}[2:0]`)),
    ...entries(typeOfIndex, (index, type) => lanes(loop(up, lane(index)), type)),
    'with defaults of 1': withDefaults('parameter N = 1, W = 1'),
    'with defaults of 0': withDefaults('parameter N = 0, W = 0'),
    'without defaults': withDefaults('parameter int N, parameter int W'),
    'through a localparam of the block': lanes(loop(up, 'localparam K = i + 2;', lane('K')), '[6:2][2:0]'),
    'up to a localparam of the body': lanes(
      ['localparam M = N + 1;', ...loop('i = 0; i < M; i++', lane())],
      '[5:0][2:0]',
    ),
    'with a genvar that is declared apart': lanes(
      ['genvar i;', 'generate for (i = 0; i < N; i = i + 1) begin : each', lane(), 'end endgenerate'],
      '[4:0][2:0]',
    ),
    nested: lanes(loop(up, ...loop('j = 0; j < N+1; j++', lane('i][j'))), '[4:0][5:0][2:0]'),
    'nested, with one index': lanes(loop(up, ...loop('j = 0; j < 4; j++', lane('4*i+j'))), '[19:0][2:0]'),
    triangular: lanes(loop(up, ...loop('j = 0; j <= i; j++', lane('i][j'))), '[4:0][4:0][2:0]'),
    'under an if that is off by default': lanes(['if (N > 2) begin : many', ...loop(up, lane()), 'end'], '[4:0][2:0]'),
    'of two, whichever is longer': {
      ...atFive(
        ['N', 'M'].flatMap((limit) => [
          `if (1) begin : to_${limit}`,
          ...loop(`i = 0; i < ${limit}; i++`, instance('flag', 'u', {}, { d: 'x[i]', q: '' })),
          'end',
        ]),
        { x: 'input [4:0]' },
      ),
      parameters: 'parameter N = 2, M = 3',
    },
    'in a chain whose first stage has a branch of its own': atFive(
      loop(
        up,
        'if (i == 0) begin : first',
        instance('stage', 'u', { W: 3 }, { q: 'c[0]' }),
        'end else begin : later',
        instance('stage', 'v', { W: 3 }, { d: 'c[i-1]', q: 'c[i]' }),
        'end',
      ),
      { c: '[4:0][2:0]' },
    ),
    'in a chain that an assignment starts': {
      ...atFive(
        ['assign c[0] = a;', 'assign z = c[N];', ...loop(up, instance('flag', 'u', {}, { d: 'c[i]', q: 'c[i+1]' }))],
        { c: '[5:0]' },
      ),
      ports: 'input a, output z',
    },
  });
});

describe('the elements of an array', () => {
  const filling = loop(up, instance('stage', 'u', { W: 3 }, { d: 'x[i]', q: 'mid[i]' }));
  testInEachNotation({
    'are bits': lanes(loop(up, lane('i', 'flag', {})), '[4:0]'),
    'are structs': lanes(loop(up, lane('i', 'hold', { T: word })), `${word} [4:0]`),
    'are reals, unpacked': lanes(loop(up, lane('i', 'gauge', {})), 'real $[0:4]'),
    'have a type parameter': {
      ...lanes(loop(up, lane('i', 'hold', { T: 'E' })), '[4:0][2:0]'),
      parameters: `${parameters}, parameter type E = logic`,
      at: '.N(5), .E(logic [2:0])',
    },
    'are arrays themselves': atFive(loop(up, lane('i', 'grid', { C: 'N' })), {
      x: 'input [4:0][1:0][4:0]',
      y: 'output [4:0] $[0:4][0:1]',
    }),
    'go on as a whole array': atFive([...filling, instance('grid', 'v', { R: 'N' }, { d: 'mid' })], {
      mid: '[4:0][2:0]',
    }),
    'go on as one vector': atFive([...filling, instance('stage', 'v', { W: '3*N' }, { d: 'mid' })], {
      mid: '[4:0][2:0]',
    }),
    'come from one vector': atFive(
      ['// vp-ts local x', instance('stage', 'v', { W: '3*N' }, { q: 'x' }), ...loop(up, lane())],
      { x: '[4:0][2:0]' },
    ),
    'come from an unpacked array': atFive(
      ['// vp-ts local x', instance('grid', 'v', { R: 'N' }, { q: 'x' }), ...loop(up, lane())],
      { x: '[2:0] $[0:4]' },
    ),
    'are read as an array and as a vector': atFive(
      [instance('grid', 'u', { R: 'N' }, { q: 'z' }), instance('stage', 'v', { W: '3*N' })],
      { d: 'input [4:0][2:0]' },
    ),
  });
});

describe('an instance array', () => {
  const array = [instance('stage', 'u[N-1:0]', { W: 3 })];
  testInEachNotation({
    'shares its inputs, and has a part of each output for each instance': atFive(array, inOut('[2:0]', '[14:0]')),
    'may have one instance by default': { ...atFive(array, inOut('[2:0]', '[14:0]')), parameters: 'parameter N = 1' },
    'may be given by its size': atFive([instance('flag', 'u[N]')], inOut('', '[4:0]')),
    'may have renamed pins': atFive([instance('stage', 'u[N-1:0]', { W: 3 }, { q: 'y' })], { y: 'output [14:0]' }),
    'drives an array of structs': atFive([instance('hold', 'u[N-1:0]', { T: word })], inOut(word, `${word} [4:0]`)),
  });
});

describe('a directive in a generate block', () => {
  const pair = (W: string, d: string, q: string) => [
    nets,
    instance('stage', 'u', { W }, { d, q: 'mid' }),
    instance('stage', 'v', { W }, { d: 'mid', q }),
  ];
  testInEachNotation({
    "declares that block's nets": atFive([nets, ...loop(up, ...pair('N', 'x[i]', 'y[i]'))], { mid: '[4:0]' }),
    'sizes them by the genvar': atFive(loop(up, ...pair('i+1', "'0", '')), { mid: '[4:0]' }),
    'declares a net that another block has too': atFive(
      ['if (N > 0) begin : a', ...pair('3', "'0", ''), 'end', 'if (N > 1) begin : b', ...pair('N', "'0", ''), 'end'],
      { mid: '[4:0]' },
    ),
  });
});
