import { describe, expect, test } from 'vitest';
import { code, runOn } from '../support/design.js';
import { library } from './library.js';

const core = `module core #(parameter W = 4, DEPTH = 2, SEED = 1, parameter type T = logic, localparam L = W) (
  input [W-1:0] d, input scan_in, scan_en, output scan_out, inout scan_pad, output T q
);
endmodule\n`;

const run = (...lines: string[]) =>
  runOn({ 'top.sv.vp': `${lines.join('\n')}\nendmodule\n`, 'core.sv': core, ...library });

function build(...lines: string[]) {
  const { exitCode, messages, text } = run(...lines);
  expect(exitCode, messages.join('\n')).toBe(0);
  return code(text);
}

describe('@Module', () => {
  test('takes imports, a name and parameters with comments and strings', () => {
    const header =
      '@Module -v2k -import bus_pkg::* named #(\nparameter S = "a;b)", // one; two\nparameter type T = word_t);';
    expect(build(header, '@Instance hold u -inherit T;')).toMatch(
      /^module named import bus_pkg::\*;#\(parameter S = "a;b\)",parameter type T = word_t\)\(input T d,output T q\);/,
    );
  });

  test('takes parameters before a Verilog-1995 list', () => {
    expect(build('@Module #(parameter W = 2);', '@Ports;', '@Instance stage u -inherit W;')).toContain(
      'module top #(parameter W = 2)(d,q);input [W-1:0] d;output [W-1:0] q;',
    );
  });
});

test.each([
  ['@Ports;', 'input wire d,output wire q'],
  ['input clk, @Ports;', 'input clk,input wire d,output wire q'],
  ['input clk\n@Ports;', 'input clk,input wire d,output wire q'],
  ['@Ports;\ninput clk', 'input wire d,output wire q,input clk'],
  ['input d,\n@Ports;\n, input clk', 'input d,output wire q,input clk'],
  ['input d, output q,\n@Ports;', 'input d,output q'],
])('@Ports in a header writes the remaining ports: %j', (list, expected) => {
  expect(build(`module top (\n${list}\n);`, '@Instance flag u;')).toContain(`module top(${expected});`);
});

describe('@Instance', () => {
  const header = '@Module -v2k #(parameter W = 2, DEPTH = 3, L = 1, OTHER = 0, parameter type T = logic);';

  test('-inherit passes the parameters that both have, and no localparam of the child', () => {
    expect(build(header, '@Instance core u -inherit /./;')).toContain('core #(.W(W),.DEPTH(DEPTH),.T(T))u');
  });

  test('-param wins over -inherit, wherever it stands, and -p still means it', () => {
    const text = build(header, '@Instance core u -p W 7 -inherit W|DEPTH;');
    expect(text).toContain('core #(.W(7),.DEPTH(DEPTH))u');
    expect(text).toContain('input wire [6:0] d');
  });

  test('-tie takes inputs and -open outputs, by their own names; the first match holds', () => {
    const rules = `-connect /^/ my_ -tie scan_en "1'b1" -tie /^scan/ '0 -open /^scan/`;
    expect(build(header, `@Instance core u ${rules};`)).toContain(
      "u(.d(my_d[3:0]),.scan_in('0),.scan_en(1'b1),.scan_out(),.scan_pad(my_scan_pad),.q(my_q));",
    );
  });

  test.each(['-tie q 0', '-open d', '-inherit SEED'])('%s matches nothing, which is reported', (rule) => {
    const tree = { 'top.sv.vp': `${header}\n@Instance core u ${rule};\nendmodule\n`, 'core.sv': core };
    expect(runOn(tree, { warnings: { 'unused-rule': true } }).messages.join('\n')).toContain(
      'top.sv.vp:2: unused-rule',
    );
  });
});

test('@Input, @Output and @Inout take lists', () => {
  const lines = ['@Input a, b;', '@Output x,y;', '@Inout p , r;', 'assign x = a, y = x;'];
  expect(build('@Module -v2k;', ...lines)).toContain(
    '(input wire a,input wire b,inout wire p,inout wire r,output wire x,output wire y);',
  );
});

test('@Vector declares each of its ranges', () => {
  const lines = ['@Vector [N-1:0][1:0] [7:0] cube;', 'assign y = cube[0][1][2];'];
  expect(build('@Module -v2k #(parameter N = 2);', ...lines)).toContain('input wire [N-1:0][1:0][7:0] cube');
});

test.each(['parameter N = 0', 'parameter int N'])('@Vector follows `%s`, whose default gives no width', (list) => {
  const lines = ['@Vector N a;', '@Vector [2*N-1:0] y;', 'assign y = {a, a};'];
  expect(build(`@Module -v2k #(${list});`, ...lines)).toContain('(input wire [N-1:0] a,output wire [2*N-1:0] y)');
});

test.each([
  '@Instance core u -tie /(/ 0;',
  '@Instance core u -tie d;',
  '@Instance core u -tie d "1 +";',
  '@Instance core u -open [a-;',
  '@Instance core u -open;',
  '@Instance core u -inherit /*W/;',
  '@Instance core u -connect d "a b";',
  '@Instance core u -param L 1;',
  '@Instance core u[3: -connect d x;',
  '@Inout;',
  '@Inout 1a;',
  '@Vector [3:0][1: v;',
])('%s is an error at its line', (line) => {
  const { exitCode, written, messages } = run('@Module -v2k;', line);
  expect({ exitCode, written }).toEqual({ exitCode: 2, written: [] });
  expect(messages.join('\n')).toContain('top.sv.vp:2: ');
});

test.each([
  '@Module -v2k #(parameter W = );',
  '@Module -v2k #(parameter W = 1;',
  '@Module -v2k #(parameter W = 1) late;',
  '@Module -v2k -import bus_pkg;',
  '@Module -none #(parameter W = 1);',
  'module top (a, @Ports;); input a; assign y = a;',
])('%s is an error at its line', (line) => {
  const { exitCode, messages } = run('', line);
  expect(exitCode).toBe(2);
  expect(messages.join('\n')).toContain('top.sv.vp:2: ');
});
