/** The children that the tests of wiring instantiate. */
const module = (name: string, text: string) => [`${name}.sv`, `module ${name} ${text}\nendmodule\n`];

export const library: Record<string, string> = Object.fromEntries([
  [
    'bus_pkg.sv',
    `package bus_pkg;
  localparam int TAG = 3;
  typedef struct packed { logic valid; logic [5:0] data; } word_t;
  typedef union packed { logic [3:0] raw; logic [1:0][1:0] pair; } view_t;
  typedef enum logic [1:0] { IDLE, BUSY } state_e;
  typedef struct packed { int unsigned lanes; int unsigned bits; } config_t;
  localparam config_t Small = '{lanes: 2, bits: 3};
  function automatic int index_bits(int n); return n > 1 ? $clog2(n) : 1; endfunction
endpackage\n`,
  ],
  [
    'link_if.sv',
    `interface link_if #(parameter W = 4);
  logic [W-1:0] data;
  modport tx (output data);
  modport rx (input data);
endinterface\n`,
  ],
  module('stage', '#(parameter W = 4) (input logic [W-1:0] d, output logic [W-1:0] q);\nassign q = d;'),
  module('flag', '(input logic d, output logic q);\nassign q = d;'),
  module('hold', '#(parameter type T = logic) (input T d, output T q);\nassign q = d;'),
  module('rising', '#(parameter W = 4) (input logic [0:W-1] d, output logic [W:1] q);'),
  module('grid', '#(parameter R = 2, C = 3) (input logic [R-1:0][C-1:0] d, output logic [C-1:0] q [R]);'),
  module(
    'queue',
    '#(parameter DEPTH = 4, parameter A = $clog2(DEPTH), localparam L = A + 1) (input [A-1:0] d, output [L-1:0] q);',
  ),
  module(
    'older',
    '(d, q);\nparameter W = 4;\nlocalparam B = W * 8;\ninput [W-1:0] d;\noutput [B-1:0] q;\nreg [B-1:0] q;',
  ),
  module('tagged_stage', 'import bus_pkg::*; #(parameter W = 4) (input [W+TAG-1:0] d, output [index_bits(W)-1:0] q);'),
  module(
    'configured',
    '#(parameter bus_pkg::config_t Cfg = bus_pkg::Small) (input [Cfg.bits-1:0] d, output [Cfg.lanes*Cfg.bits-1:0] q);',
  ),
  module('flatten', '#(parameter type T = logic [1:0], localparam W = $bits(T)) (input T d, output logic [W-1:0] q);'),
  module('triple', '#(parameter type T = logic [1:0]) (input T [2:0] d, output T q [2]);'),
  module('typed', 'import bus_pkg::*; (input word_t d, input view_t view, output state_e state, output word_t q);'),
  module('signs', '#(parameter W = 4) (input logic signed [W-1:0] d, output logic signed [W:0] q);'),
  module(
    'by_mode',
    '#(parameter MODE = "NARROW", localparam W = MODE == "DOUBLE" ? 8 : 4) (input [W-1:0] d, output [W-1:0] q);',
  ),
  module(
    'by_case',
    '#(parameter N = 1) (q);\nfunction integer bits(input integer n); case (n) 1: bits = 4; 4, 5: bits = 8; default: bits = 16; endcase endfunction\noutput [bits(N)-1:0] q;',
  ),
  module('count', '(input int d, output int q);'),
  module('gauge', '(input real d, output real q);'),
  module('tally', '#(parameter W = 4) (ref logic [W-1:0] total);'),
  module('pad', '#(parameter W = 4) (inout wire [W-1:0] io);'),
  module('sender', '(link_if.tx link);'),
  module('receiver', '(link_if.rx link);'),
  module('monitor', '(link_if link);'),
  module('any_link', '(interface.rx link);'),
  module('hub', '#(parameter N = 2) (link_if.rx links [N]);'),
  module(
    'own_function',
    '#(parameter A = 2, B = 3) (d, q);\nfunction integer most(input integer a, b); most = a > b ? a : b; endfunction\ninput [most(A, B)-1:0] d;\noutput [most(A, 4):0] q;',
  ),
  module(
    'own_struct',
    '#(parameter W = 4, localparam type pair_t = struct packed { logic [W-1:0] a; logic b; }) (input pair_t d, output pair_t q);',
  ),
]);
