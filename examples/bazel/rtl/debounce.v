module debounce (input clk, input contact, output pressed);
  reg [3:0] history;
  always @(posedge clk) history <= {history[2:0], contact};
  assign pressed = &history;
endmodule
