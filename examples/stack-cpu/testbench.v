// Runs the system until it halts, and prints what its UART sends.
module testbench;
  reg clk = 1'b0;
  reg rst_n = 1'b0;
  wire halted, uart_tx;

  soc dut (.clk(clk), .rst_n(rst_n), .halted(halted), .uart_tx(uart_tx));

  localparam CYCLE = 10, BIT = 4 * CYCLE;
  always #(CYCLE / 2) clk = !clk;

  reg [7:0] character;
  always @(negedge uart_tx) begin
    #(BIT / 2);
    repeat (8) #BIT character = {uart_tx, character[7:1]};
    #BIT $write("%c", character);
  end

  initial begin
    #(2 * CYCLE) rst_n = 1'b1;
    repeat (10000) @(posedge clk) if (halted) $finish(0);
    $fatal(1, "the program did not halt");
  end
endmodule
