module ram #(
    parameter ADDRESS_BITS = 8
) (
    input                     clk,
    input  [ADDRESS_BITS-1:0] address,
    input                     write,
    input  [            15:0] wdata,
    output [            15:0] rdata
);
  reg [15:0] words[0:2**ADDRESS_BITS-1];

  assign rdata = words[address];
  always @(posedge clk) if (write) words[address] <= wdata;
endmodule
