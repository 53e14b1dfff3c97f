// One built meter.sv serves every number of lanes.
module testbench;
  trial #(.N(2)) two ();
  trial #(.N(5)) five ();

  initial #100 $finish;
endmodule

// Sends four samples down each lane. The higher a lane's number, the louder it is.
module trial #(parameter N = 2);
  localparam W = 10;

  logic clk = 0, rst = 1, valid = 0;
  logic [W-1:0] step = 0;
  logic [W:0] loudest_level;
  logic [(N > 1 ? $clog2(N) : 1)-1:0] loudest_lane;
  meter_pkg::status_t [N-1:0] status;
  stream_if #(W) inputs [N] ();

  meter #(.N(N), .W(W)) meter (.*);

  for (genvar i = 0; i < N; i++) begin : drive
    assign inputs[i].valid = valid;
    assign inputs[i].data  = W'(50 * (i + 1)) + step;
  end

  always #1 clk = !clk;

  initial begin
    @(negedge clk) {rst, valid} = 2'b01;
    repeat (4) @(negedge clk) step++;
    valid = 0;
    repeat (N) @(negedge clk);
    $display("lane %0d of %0d is loudest: %0d, after %0d samples", loudest_lane, N, loudest_level, status[N-1].samples);
  end
endmodule
