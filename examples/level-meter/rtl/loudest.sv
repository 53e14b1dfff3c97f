// Picks the lane with the greatest peak.
module loudest #(parameter N = 2, parameter W = 8, localparam INDEX_BITS = N > 1 ? $clog2(N) : 1) (
  input  logic [N-1:0][W-1:0]   peaks,
  output logic [INDEX_BITS-1:0] lane,
  output logic [W-1:0]          level
);
  always_comb begin
    lane  = '0;
    level = '0;
    for (int i = 0; i < N; i++)
      if (peaks[i] > level) begin
        lane  = INDEX_BITS'(i);
        level = peaks[i];
      end
  end
endmodule
