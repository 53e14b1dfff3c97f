// Counts down to zero from the value that is written.
module timer (
    input             clk,
    input             rst_n,
    input             write,
    input      [15:0] wdata,
    output reg [15:0] count
);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 16'd0;
    else if (write) count <= wdata;
    else if (count != 16'd0) count <= count - 16'd1;
endmodule
