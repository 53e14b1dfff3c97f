`include "widths.vh"

module counter (input clk, input clear, output reg [`COUNT_BITS-1:0] count);
  always @(posedge clk) count <= clear ? 0 : count + 1;
endmodule
