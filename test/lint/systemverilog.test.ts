import { describe, expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { execute, requireTool, scratch } from '../support/tools.js';

const library = `
package p;
  typedef enum logic {OFF, ON} power_e;
  typedef enum logic {LOW, HIGH} level_e;
  typedef struct packed { logic [2:0] tag; logic ok; } word_t;
  typedef struct packed { int unsigned lanes, spare; } config_t;
  function automatic config_t build(int n); config_t c; c.lanes = 2 * n; c.spare = 0; return c; endfunction
endpackage
interface bus #(parameter W = 4);
  logic [W-1:0] data; logic ready;
  modport tx (output data, input ready), rx (input data, output ready), peek (input data);
endinterface
interface other; logic data; modport tx (output data); endinterface
module source (bus.tx b); assign b.data = b.ready ? '1 : '0; endmodule
module sink (bus.rx b, output [3:0] q); assign q = b.data; assign b.ready = 1; endmodule
module leaf #(parameter W = 4, localparam L = W) (input [L-1:0] d, output [L-1:0] q); assign q = d; endmodule
module lamp (input p::power_e e, output q); assign q = e; endmodule
module rows (input [3:0] d [2], output [3:0] q); assign q = d[0] ^ d[1]; endmodule
`;

const top = (body: string, ports = '') =>
  `module top (input [3:0] a, output logic [3:0] y${ports && `, ${ports}`});\nwire unused = ^a;\n${body}
${/\by\b/.test(body) ? '' : 'assign y = 0;'}\nendmodule\n`;

/** The findings as `code signal`. */
function lint(text: string, options = {}) {
  const { diagnostics } = runOn({ 'top.sv': library + text }, { action: 'lint', ...options });
  return diagnostics.map(({ code, signal = '' }) => `${code} ${signal}`.trim());
}

const faults: [body: string, finding: string, ports?: string][] = [
  ['leaf u (.d(a), .d(a), .q(y));', 'duplicate d'],
  ['leaf u (.d(a), .q(y)), u (.d(a), .q());', 'duplicate u'],
  ['wire w; wire w; assign w = 0; assign y = w;', 'duplicate w'],
  ['leaf #(.X(4)) u (.d(a), .q(y));', 'unknown-parameter X'],
  ['leaf #(.L(4)) u (.d(a), .q(y));', 'unknown-parameter L'],
  ['leaf #(4, 4) u (.d(a), .q(y));', 'unknown-parameter #2'],
  ['leaf u (.d(a), .q(~y));', 'direction q'],
  ['assign a = 0;', 'direction a'],
  ['wire w; always @* w = a[0]; assign y = w;', 'direction w'],
  ['assign b.data = a; assign b.ready = 1;', 'direction b', 'bus.rx b'],
  ['p::word_t w; assign w = a; assign y = w.tog;', 'undeclared w'],
  ["p::word_t w; assign w = '{tog: 0, default: 0}; assign y = w;", 'undeclared w'],
  ['assign y = b.date;', 'undeclared b', 'bus.peek b'],
  ['assign y = b.ready;', 'undeclared b', 'bus.peek b'],
  ['source s (b); sink k (b, y);', 'undeclared b'],
  ['always @* begin v = a[0]; y = v; end', 'undeclared v'],
  ['other b (); source s (b); assign y = b.data;', 'type b'],
  ['source s (b);', 'type b', 'bus.rx b'],
  ['wire w; source s (w);', 'type b'],
  ['p::level_e l = p::LOW; lamp u (l, );', 'type e'],
  ['lamp u (p::HIGH, );', 'type e'],
  ['sink k (.q(y));', 'missing-pin b'],
  ['leaf u (.d(), .q(y));', 'missing-pin d'],
  ['leaf u (, y);', 'missing-pin d'],
  ['if (0) leaf u (.d(), .q());', 'missing-pin d'],
  ['bus b (); sink k (b, y);', 'undriven b'],
  ['bus b (); assign b.data[1:0] = 0; assign y = b.data;', 'undriven b'],
  ['assign y = b.data;', 'undriven b', 'bus.rx b'],
  ['bus b (); assign b.data = a;', 'unloaded b'],
  ['bus b (); source s (b), t (b); sink k (b, y);', 'multi-driven b'],
  ['bus #(8) b (); source s (b); sink k (b, y);', 'width q'],
  ['bus #(2) b (); assign b.data = a; assign y = b.data;', 'width b'],
  ["logic [1:0] m [4] = '{default: 0}; rows u (m, y);", 'width d'],
  ["logic m [4] = '{default: 0}, n [3]; assign n = m; assign y = n[0];", 'width n'],
  ['assign y = TYPO;', 'undriven TYPO'],
];

const clean: [body: string, ports?: string][] = [
  ['bus b (); source s (b); sink k (b.rx, y);'],
  ['bus b [2] (); for (genvar n = 0; n < 2; n++) begin : g source s (b[n]); sink k (b[n], ); end'],
  ['sink k (b, y);', 'bus.rx b'],
  ['sink k (b, y);', 'bus b'],
  ['bus #(8) b (); assign b.data = 0; wire [$bits(b.data)-1:0] w = b.data; assign y = w[7:4];'],
  ['lamp u (p::ON, );'],
  ['always_comb z = a[0];', 'output var z'],
  ['assign w = a[0]; assign y = w;'],
  ['if (1) begin wire w = 0; assign y = w; end else begin wire w = 1; assign y = w; end'],
];

test.each(faults.map(([body, finding, ports = '']) => [body, finding, ports]))('%s gives %s', (body, finding, ports) =>
  expect(lint(top(body, ports))).toEqual([finding]),
);

test.each(clean.map(([body, ports = '']) => [body, ports]))('%s is clean', (body, ports) =>
  expect(lint(top(body, ports))).toEqual([]),
);

test('Verilator accepts the clean examples that have no interface port', (context) => {
  requireTool(context, 'verilator');
  const tops = clean.flatMap(([body, ports], n) =>
    ports?.includes('bus') ? [] : top(body, ports).replace('top', `top${n}`),
  );
  const used = library.replace(/^module (leaf|rows).*/gm, '');
  const { stderr } = execute(scratch({ 'all.sv': used + tops.join('') }), 'verilator', [
    '--lint-only',
    '-Wno-fatal',
    'all.sv',
  ]);
  expect(stderr).not.toContain('%Error');
});

test('an implicit net is legal, unless `default_nettype forbids it', () => {
  const text = top('assign w = a[0]; assign y = w;');
  expect(lint(text, { warnings: { all: true, 'unloaded-bits': false } })).toEqual(['implicit w']);
  expect(lint(`\`default_nettype none\n${text}`)).toEqual(['undeclared w']);
  for (const before of [
    '`default_nettype none\n`resetall',
    '// `default_nettype none',
    '`ifdef X\n`default_nettype none\n`endif',
  ])
    expect(lint(`${before}\n${text}`)).toEqual([]);
});

test('-Wall reports the bits that nothing reads', () => {
  const tree = { 'top.sv': 'module top (input [3:0] a, output y);\nassign y = a[1];\nendmodule\n' };
  expect(runOn(tree).messages).toEqual([]);
  expect(runOn(tree, { warnings: { all: true } }).messages).toEqual([
    'top.sv:1: unloaded-bits: nothing reads `a[3:2]`, `a[0]`',
  ]);
});

test('a name that another file declares outside its modules is no undriven net', () => {
  const tree = { 'top.sv': top('assign y = LEVEL;'), 'values.sv': 'localparam LEVEL = 1;\n' };
  expect(runOn(tree, { inputs: ['.'] }).messages).toEqual([]);
});

test('a waiver of `multi-driven` holds for an assigned input', () => {
  expect(lint(top('assign a = 0; // vp-ts waive multi-driven'))).toEqual([]);
});

test('a finding ends where its pin ends', () => {
  const { diagnostics } = runOn({ 'top.sv': top('leaf u (.d({a, a}), .q(y));') + library });
  expect(diagnostics).toMatchObject([{ code: 'width', line: 3, column: 9, endLine: 3, endColumn: 19 }]);
});

describe('parameters', () => {
  const lanes = (parameter: string, size: string, extra = '') => `
module lanes #(${parameter}) (input [${size}-1:0] d, output [${size}-1:0] q);
  for (genvar n = 0; n <= ${size} - 1; n++) assign q[n] = d[n];
  ${extra}
endmodule\n`;

  test('an instantiated module is not judged with its defaults', () => {
    const inner = 'module inner #(W = 8) (input [W-1:0] d, output [3:0] q); assign q = d; endmodule\n';
    expect(lint(inner)).toEqual(['width q']);
    expect(lint(inner + top('inner #(4) u (a, y);'))).toEqual([]);
  });

  test('a type and a config struct reach down two levels', () => {
    const text = (type: string, count: number) => `
module low #(type T = logic, p::config_t C = '0) (input T d, output [C.lanes-1:0] q); assign q = d.tag; endmodule
module mid #(type T = logic, parameter C = p::config_t'(0)) (input T d, output [C.lanes-1:0] q); low #(T, C) u (d, q); endmodule
${top(`mid #(${type}, p::build(${count})) u (a, y[${2 * count - 1}:0]); ${count < 2 ? 'assign y[3:2] = 0;' : ''}`)}`;
    expect(lint(text('p::word_t', 2))).toEqual([]);
    expect(lint(text('p::word_t', 1))).toEqual(['width q']);
    expect(lint(text('struct packed { logic [3:0] other; }', 2))).toEqual(['undeclared d']);
  });

  test.each([
    lanes('int N = 0', 'N'),
    lanes('int unsigned N = 0', 'N'),
    lanes("p::config_t C = '0", 'C.lanes'),
    'module m #(int unsigned N = 0) (output q); for (genvar n = 0; n < N - 1; n++) assign q = 0; endmodule',
    'module m #(N = 0) (output q); if (N < 1) $error("set N"); else assign q = 0; endmodule',
    'module m #(N = 0) (output q); initial if (N < 1) $fatal; if (N) assign q = 0; endmodule',
    'module m #(type T = logic) (input T d, output q); assign q = d.ok; endmodule',
  ])('a top with placeholders is clean: %s', (text) => expect(lint(text)).toEqual([]));

  test('a top with placeholders keeps what is wrong for any values', () => {
    expect(lint(lanes('int N = 0', 'N', "wire [1:0] idle = 8'd0;")).sort()).toEqual(['unloaded idle', 'width idle']);
  });

  test('an $error that no parameter decides marks no placeholder', () => {
    expect(lint('module m #(N = 2) (input [N-1:0] d, output q); $error("define X"); assign q = d; endmodule')).toEqual([
      'width q',
    ]);
  });

  test('a switched-off feature does not make a real config struct a placeholder', () => {
    const text =
      'module m #(p::config_t C = p::build(2)) (input [C.lanes-1:0] d, output q); wire [C.spare-1:0] unused; assign q = d; endmodule';
    expect(lint(text)).toEqual(['width q']);
  });

  test('a branch that the known parameters rule out is not judged', () => {
    const text = `module m #(int S, int B = 8) (output [1:0] q);
      if (S == 1) assign q = 0; else if ((S == 2) & (B == 4)) begin wire w; assign q = w; end else assign q = 1; endmodule`;
    expect(lint(text)).toEqual([]);
  });

  test('a module that only switched-off code uses is still judged', () => {
    const text = `module spare #(W = 1) (input [W-1:0] d, input idle, output [3:0] q); assign q = d; endmodule
      module m #(ON = 0) (output [3:0] q); if (ON) spare #(8) u (0, 0, q); else assign q = 0; endmodule`;
    expect(lint(text).sort()).toEqual(['unloaded idle', 'width q']);
  });

  test('a misspelt struct is found, but a name that may start above the module is not', () => {
    const text = `module m #(type T = logic) (input T request, output a, b);
      assign a = reqest.valid | request.ready; assign b = bench.valid; endmodule`;
    expect(lint(text)).toEqual(['undeclared reqest']);
  });

  test('an output pin on an input is found although its type is not known', () => {
    const text = `module one (output q); assign q = 1; endmodule
      module m (input other_t request, output a); one u (.q(request.valid)); assign a = request.ready; endmodule`;
    expect(lint(text)).toEqual(['direction request']);
  });

  test('a misspelt name is found in a branch that an unknown parameter decides', () => {
    const text = `module spare #(X = 0) (input idle, output q); if (X) assign q = idlle; else assign q = idle; endmodule
      module m #(ON = 0, X = 0) (output q); if (ON) spare #(X) u (0, q); else assign q = 0; endmodule`;
    expect(lint(text)).toEqual(['undriven idlle']);
  });
});

test('a width on a pin names the override that it comes from', () => {
  const { messages } = runOn({ 'top.sv': top('leaf #(.W(5)) u (.d(a), .q());') + library });
  expect(messages).toEqual(['top.sv:3: width: port `d` of `leaf` has 5 bits with `W` = 5, but `a` has 4 bits']);
});

test('an instance may set a `parameter` in the body, as tools allow', () => {
  expect(lint(`module c #(A = 1); parameter B = 2; endmodule\n${top('c #(.B(1)) u ();')}`)).toEqual([]);
});
