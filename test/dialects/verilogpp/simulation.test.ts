import { expect, test } from 'vitest';
import { expand } from '../../support/design.js';
import { simulate } from '../../support/peers.js';

/** Gives `go` each value of the pattern for one clock, and prints the expression before each edge. */
const bench = (body: string, shown: string, pattern: string) => `\`timescale 1ns/1ps
module bench;
  reg clk = 0, rst_n = 1, go = 0;
${body}
  initial begin
    #1 rst_n = 0;
    #4 rst_n = 1;
${[...pattern].map((bit) => `    go = ${bit}; #5 $write("%0d ", ${shown}); clk = 1; #5 clk = 0;`).join('\n')}
  end
endmodule\n`;

const machine = (macro: string) => `reg busy;
/**${macro} m
  default:
    busy = 0
  idle -> work if go
  work -> done
  work:
    busy = 1
  done -> idle if !go
**/`;

test.for([
  ['FSM', { enum_states: '1' }, '0 0 11 2 2 0 '],
  ['FSM', { enum_states: '0', systemverilog: '0', register_delay: '1' }, '0 0 11 2 2 0 '],
  ['FSM1', { enum_states: '0', disable_always_ff: '1' }, '1 1 12 4 4 1 '],
] as const)('%s with %j goes through its states', ([macro, settings, trace], context) => {
  const text = expand({ 'bench.sv': bench(machine(macro), 'busy * 10 + m_state', '011100') }, { settings });
  expect(simulate(context, { 'bench.sv': text }).replace(/^.*(?:WARNING|Time:).*\n/gm, '')).toBe(trace);
});

test('REG resets, loads under its condition, and holds otherwise', (context) => {
  const body = 'reg [3:0] count, last;\n/**REG\n count <- count + 1 if go\n last <- count\n**/';
  const text = expand({ 'bench.sv': bench(body, 'count * 10 + last', '11010') });
  expect(simulate(context, { 'bench.sv': text })).toBe('0 10 21 22 32 ');
});
