// What the fuzzer damages.
const { raw } = String;
const ticks = (text) => text.replaceAll('´', '`');

export const library = {
  'leaf.v': ticks(`module leaf #(parameter W = 4, parameter D = $clog2(W)) (input clk, input [W-1:0] a_in,
´ifdef WIDE
  input [1:0][D:0] b_in,
´endif
  inout pad, output reg signed [7:0] y_out);\nendmodule\n`),
  'link.v': 'interface link; logic [3:0] req; logic ack; modport m (output req, input ack); endinterface\n',
  'defs.vh': '`define N 3\n`define PORT(n, w = 1) input [w-1:0] n\n',
  'user.v': 'module user;\n/*AUTOWIRE*/\nleaf u (/*AUTOINST*/);\nendmodule\n',
};

export const samples = Object.entries({
  'top.sv': [
    raw`´include "defs.vh"
package p; typedef enum logic [1:0] {A, B[2]} e; typedef struct packed { e k; logic [2:0] v; } s;
  function automatic int f(int n); for (int i = 0; i < 3; i++) n += i; return n; endfunction endpackage
module top import p::*; #(parameter W = f(2) * ´N, type T = s) (´PORT(a, W), output T y, link.m l);
  wire [W-1:0] m [0:3]; T t = '{k: A, default: 0};
  for (genvar i = 0; i < 4; i++) begin : g if (i[0]) assign m[i] = {W{a[i]}}; else leaf #(.W(W)) u (.a_in(a), .*); end
  always_ff @(posedge l.ack) unique case (a[1+:2]) inside [0:1]: y <= T'(m[0] >> 1); default: y.v++; endcase
  assert property (@(posedge a) y |-> ##1 a); class c; rand int x; endclass
endmodule
`,
    raw`// vp-ts set conditional-ports=guarded
module top (
  input clk,
  /**AUTOINTERFACE**/
  /*AUTOOUTPUT*/
);
/**AUTONET --warn --init**/
/**INST leaf.v u1
  parameter W 2+2
  .pad(p[0])
  s/^(\w)_(in|out)$/\U$1\E_$2/g;
  s{(?<n>y)(?=_)|[^a-z]+?}{x$+{n}}i;
**/
/**FORINST leaf v 0:2:4
  s/_out/_$enumerator/;
**/
leaf w (/*AUTOINST*/);
/**TIEOUTPUTSTOZERO**/
endmodule
`,
    raw`module top; /**AUTOINC**/
/**FOREACH --separator=, a b 1:3
 * wire %_%%;
**/
/**FSM m
  default:
    o = 0
  a -> b if go
    o = 1
  b -> a if else
**/
/**REG clk:c
  q <- d if e
**/
/**STRUCT s
  [3:0] x
  2 y
**/
/**FIXEDPOINT Q 4 4**/
typedef struct { int a, b; } t;
/**AUTOTOSTRING**/
/*PPSTART*/
old
/*PPSTOP*/
endmodule
`,
  ],
  'top.v': [
    raw`module top (/*AUTOARG*/
   // Inputs
   old
   );
   /*AUTOINPUT("^a\|clk")*/
   // Beginning of automatic inputs (from unused autoinst inputs)
   input old;
   // End of automatics
   /*AUTOOUTPUT*/
   /*AUTOINOUT*/
   /*AUTOWIRE*/
   /*AUTOREGINPUT*/
   /*AUTO_LISP(defun up (s) (let ((n (length s))) (if (> n 2) (upcase (substring s 0 -1)) (format "%s%02d" s n))))*/
   /* leaf AUTO_TEMPLATE "u\([0-9]+\)" (
      .\([[:alpha:]]\{1,2\}\)_\(?:in\|out\) (@"(up \\"\1\\")"_@[]),
      .pad (pads[@"(% (* @ 3) 8)"]), // AUTONOHOOKUP
      .clk (@"(replace-regexp-in-string \"k$\" \"x\" (mapconcat 'identity (list vl-name) \"\"))"),
   ); */
   leaf #(.W(8), /*AUTOINSTPARAM*/) u1 (/*AUTOINST*/);
   leaf u2 [1:0] (.clk(c), /*AUTOINST*/
                  // Outputs
                  .y_out (y)); // Templated
endmodule
// Local Variables:
// verilog-library-flags:("-y . +libext+.v +define+A=1")
// verilog-auto-inst-param-value:t
// eval:(setq verilog-auto-inst-column (+ 8 16))
// End:
`,
    raw`module top (/*AUTOARG*/);
   /*AUTOINOUTMODULE("leaf", "^[ay]")*/
   /*AUTOINOUTPARAM("leaf")*/
   /*AUTOINOUTMODPORT("link", "m")*/
   /*AUTOOUTPUTEVERY*/
   /*AUTOREG*/
   /*AUTOTIEOFF*/
   parameter [1:0] // auto enum e
     S_A = 0, S_B = 1;
   reg [1:0] /* auto enum e */ s;
   /*AUTOASCIIENUM("s", "n", "S_")*/
   always @(/*AUTOSENSE*/) if (a) begin /*AUTORESET*/ end else begin s = b[1] + ´K; y_out = 0; end
   wire u = &{/*AUTOUNUSED*/ 1'b0};
   /*AUTOINSERTLISP(dolist (x '(1 2.5 "s" ?a)) (insert (format "// %s\n" x)))*/
   leaf l (.*);
´define X 1
   /*AUTOUNDEF*/
endmodule
`,
  ],
  'top.vp': [
    raw`@define W 4
@macro PAIR(a, b) wire a##_x = b;
@if W > 2 && "a" eq 'a'
@Module -v2k top;
@elsif (1 << 2) % 3
@Module;
@endif
@Ports; @Wires;
@Regs;
@Vector 8 v; @Input i; @Output o;
@Waive unloaded v;
PAIR(p, v[W])
@Instance leaf u [1:0] -param W W*2 -connect /^(.)_in$/ $1_q -connect pad {v[0]};
@Unparsed begin
 ?? @Unparsed end
always @(posedge clk) r[3:0] <= i;
endmodule
`,
  ],
  'files.f': [
    '// a list\n-y . +libext+.v+.sv /* c */\n+define+A=1+B +incdir+$PWD/${NONE}/$(X)\n-v "leaf.v" # x\n-F files.f2\nlink.v\n',
  ],
  'vp-ts.config.json': [
    '{ "libraries": ["."], "ignores": ["**/{a,b}*"], "defines": { "A": 1 }, "settings": { "verilog-library-extensions": [".v"], "pin-order": "declaration" },\n"lint": { "waivers": [{ "code": "width", "file": "*.v", "signal": "a*" }] } }',
  ],
}).flatMap(([name, texts]) => texts.map((text) => [name, ticks(text)]));

export const splinters = [
  ...'()[]{};,.:#@$\\"\'`?*+-=<>|&^%/ \n\té',
  ...[
    '/*',
    '*/',
    '**/',
    '//',
    '(*',
    '*)',
    '\\(',
    '\\)',
    '\\{',
    '::',
    "'{",
    '-1',
    '0',
    '4294967296',
    '99999999999999999999',
  ],
  ...[
    'module ',
    'endmodule ',
    'begin ',
    'end ',
    'input ',
    'if ',
    'else ',
    'generate ',
    'function ',
    'typedef ',
    'nil ',
  ],
  ...['`ifdef A\n', '`else\n', '`endif\n', '`define A ', '__proto__', '""', '<<<<<<< a\n', '=======\n', '>>>>>>> b\n'],
];
