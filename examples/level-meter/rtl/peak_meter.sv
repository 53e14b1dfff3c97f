// Holds the greatest sample of a stream.
module peak_meter import meter_pkg::*; #(parameter W = 8) (
  input  logic         clk,
  input  logic         rst,
  stream_if.sink       samples,
  output logic [W-1:0] peak,
  output status_t      status
);
  always_ff @(posedge clk)
    if (rst) begin
      peak   <= '0;
      status <= '0;
    end else if (samples.valid) begin
      if (samples.data > peak) peak <= samples.data;
      if (&samples.data[W-1:1]) status.is_clipped <= 1'b1;
      status.samples <= status.samples + 8'd1;
    end
endmodule
