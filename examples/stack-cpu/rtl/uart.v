// Sends a byte as 8N1, four cycles to a bit.
module uart (
    input        clk,
    input        rst_n,
    input        write,
    input  [7:0] wdata,
    output       busy,
    output       tx
);
  reg [9:0] frame;
  reg [5:0] cycles_left;

  assign busy = cycles_left != 6'd0;
  assign tx   = frame[0];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      frame <= 10'h3ff;
      cycles_left <= 6'd0;
    end else if (write) begin
      frame <= {1'b1, wdata, 1'b0};
      cycles_left <= 6'd40;
    end else if (busy) begin
      if (cycles_left[1:0] == 2'd1) frame <= {1'b1, frame[9:1]};
      cycles_left <= cycles_left - 6'd1;
    end
endmodule
