import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';

const parent = 'module top (input [4:0] a);\nleaf u (.d(a));\nendmodule\n';

test.each([
  ['a net', 'wire [5:0] w; input [$bits(w)-1:0] d;'],
  ['a net, through a parameter', 'reg [5:0] w; localparam N = $bits(w); input [N-1:0] d;'],
  ['a net, through a type', 'wire [5:0] w; typedef type(w) t; input t d;'],
  ['a net, through another net', 'wire [2:0] v; wire [2*$bits(v)-1:0] w; input [$bits(w)-1:0] d;'],
  ['a net, through a function', 'wire [5:0] w; function int f; f = $bits(w); endfunction input [f()-1:0] d;'],
  ['its second declaration', 'input d; wire [5:0] d;'],
  ['a label that a variable declares', 'enum {A = 6} state; input [A-1:0] d;'],
])('a parent sees the width that a port takes from %s', (_, body) => {
  const { messages } = runOn({
    'top.sv': parent,
    'leaf.sv': `module leaf (d);\nwire [1:0] other; ${body}\nendmodule\n`,
  });
  expect(messages).toEqual(['top.sv:2: width: port `d` of `leaf` has 6 bits, but `a` has 5 bits']);
});

test('a keyword inside an escaped name or a comment starts and ends no module', () => {
  const netlist = String.raw`// module fake;
module leaf (input [5:0] d);
  wire \endmodule , \a//b ;wire \module"x ;
  // endmodule
endmodule
// end
module last; endmodule`;
  const top = parent.replace('endmodule', 'last v (); fake w ();\nendmodule');
  const { messages } = runOn({ 'top.sv': top, 'cells.v': netlist }, { libraryFiles: ['cells.v'] });
  expect(messages).toEqual([
    expect.stringContaining('has 6 bits'),
    expect.stringContaining('cannot find module `fake`'),
  ]);
});
