// Decodes an instruction, and keeps the program counter.
module control (
    input             clk,
    input             rst_n,
    input      [15:0] instruction,
    input      [15:0] data_top,
    input      [ 7:0] return_top,
    output reg [ 7:0] pc,
    output     [ 1:0] data_drop,
    output            data_push,
    output            data_swap,
    output     [ 1:0] return_drop,
    output            return_push,
    output     [ 7:0] return_value,
    output            mem_write,
    output            halted
);
  `include "opcodes.vh"

  wire        is_jump = instruction[15:13] == 3'b000;
  wire        is_jz = instruction[15:13] == 3'b001;
  wire        is_call = instruction[15:13] == 3'b010;
  wire [15:0] does = instruction[15:13] == 3'b011 ? 16'd1 << instruction[3:0] : 16'd0;
  wire        is_binary = does[ADD] | does[SUB] | does[LESS];

  assign data_drop = {is_binary | does[STORE], is_jz | does[DROP] | does[LOAD]};
  assign data_push = instruction[15] | is_binary | does[DUP] | does[LOAD];
  assign data_swap = does[SWAP];
  assign return_drop = {1'b0, does[RETURN]};
  assign return_push = is_call;
  assign return_value = pc + 8'd1;
  assign mem_write = does[STORE];
  assign halted = does[HALT];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) pc <= 8'd0;
    else if (is_jump || is_call || (is_jz && data_top == 16'd0)) pc <= instruction[7:0];
    else if (does[RETURN]) pc <= return_top;
    else if (!halted) pc <= return_value;
endmodule
