import { expect, test } from 'vitest';
import { wrap } from '../../src/design/evaluation/values.js';
import { evaluate } from '../../src/design/evaluation/constants.js';
import { Scope } from '../../src/design/evaluation/scope.js';
import { Source } from '../../src/source/source.js';
import { parse, parseExpression } from '../../src/syntax/parse.js';
import { memoryFiles } from '../support/memory.js';
import { simulate } from '../support/peers.js';

const declarations = `
  localparam W = 12;
  localparam [3:0] NIBBLE = 8'hA7;
  localparam signed [7:0] MINUS = -3;
  typedef struct packed { logic [4:0] a; logic b; } pair_t;
  typedef enum { ZERO, FIVE = 5, SIX } count_t;
  function automatic integer factorial(input integer n);
    integer k;
    begin factorial = 1; for (k = 2; k <= n; k = k + 1) factorial = factorial * k; end
  endfunction`;

const expressions = [
  ...[
    '1 + 2 * 3 ** 2',
    '-7 / 2',
    '-7 % 2',
    'W / 5 * 5',
    '1 << W >> 2',
    'MINUS >>> 1',
    'MINUS >> 1',
    "MINUS < 8'd1",
    'MINUS < 1',
  ],
  ...[
    'NIBBLE',
    '~NIBBLE',
    '&NIBBLE',
    '~|NIBBLE',
    '^NIBBLE',
    "NIBBLE ~^ 4'b0101",
    'NIBBLE[2:1]',
    'NIBBLE[1+:2]',
    '!W || W && 0',
  ],
  ...[
    "{NIBBLE, 2'b01}",
    '{3{NIBBLE[0]}}',
    'W > 8 ? W : 8',
    'W == 12',
    'W !== 12',
    "64'hffff_ffff_ffff_ffff - 1",
    '"A" + 1',
  ],
  ...[
    '$clog2(0)',
    '$clog2(W)',
    '$clog2(536870912)',
    '$bits(pair_t)',
    '$bits(NIBBLE)',
    "$signed(4'hf)",
    'SIX + 0',
    'factorial(5)',
  ],
];

function valueOf(text: string) {
  const options = { view: 'compiled', files: memoryFiles({}), defines: new Map(), includeDirectories: [] } as const;
  const tree = parse(new Source('/design/top.sv', `module top; ${declarations} endmodule`), options);
  const expression = parseExpression(text);
  return (
    expression && evaluate(expression, new Scope({ tree, findPackage: () => undefined }, tree.definitions[0].items))
  );
}

test('constants have the values that Icarus gives them', (context) => {
  const prints = expressions.map((text) => `initial $display("%0d", ${text});`).join('\n');
  const printed = simulate(context, { 'top.sv': `module top; ${declarations}\n${prints}\nendmodule` }).split('\n');
  expect(expressions.map((text) => `${text} = ${valueOf(text)?.number}`)).toEqual(
    expressions.map((text, index) => `${text} = ${printed[index]}`),
  );
});

test.each(['unknown + 1', '1 / 0', "4'bx1 + 1"])('%s has no value', (text) => expect(valueOf(text)).toBeUndefined());

test('a number is cut to each size as BigInt cuts it', () => {
  for (const width of [1, 2, 8, 29, 30, 31, 32, 33, 64]) {
    const edges = [0, width - 1, width, 30].flatMap((bit) => [-1n, 0n, 1n].map((step) => (1n << BigInt(bit)) + step));
    for (const number of edges.flatMap((edge) => [edge, -edge])) {
      expect(wrap(number, { width, signed: true })).toBe(BigInt.asIntN(width, number));
      expect(wrap(number, { width, signed: false })).toBe(BigInt.asUintN(width, number));
    }
  }
});
