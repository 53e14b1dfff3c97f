// The word that an instruction pushes.
module alu (
    input      [15:0] instruction,
    input      [15:0] data_top,
    input      [15:0] data_next,
    input      [15:0] mem_rdata,
    output reg [15:0] data_value
);
  `include "opcodes.vh"

  always @*
    if (instruction[15]) data_value = {1'b0, instruction[14:0]};
    else
      case (instruction[3:0])
        ADD: data_value = data_next + data_top;
        SUB: data_value = data_next - data_top;
        LESS: data_value = {15'd0, data_next < data_top};
        LOAD: data_value = mem_rdata;
        default: data_value = data_top;
      endcase
endmodule
