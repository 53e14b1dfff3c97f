// The sum of each sample and the one before it.
module smoother #(parameter W = 8) (
  input logic      clk,
  input logic      rst,
  stream_if.sink   raw,
  stream_if.source smooth // has W+1 bits
);
  logic [W-1:0] last;

  always_ff @(posedge clk) begin
    smooth.valid <= raw.valid && !rst;
    smooth.data  <= {1'b0, raw.data} + {1'b0, last};
    if (rst) last <= '0;
    else if (raw.valid) last <= raw.data;
  end
endmodule
