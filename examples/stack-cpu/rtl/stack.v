// Eight words. In one cycle it drops up to two and then may push one, or it swaps the top two.
module stack #(
    parameter WIDTH = 16
) (
    input              clk,
    input              rst_n,
    input  [      1:0] drop,
    input              push,
    input              swap,
    input  [WIDTH-1:0] value,
    output [WIDTH-1:0] top,
    output [WIDTH-1:0] next
);
  reg  [WIDTH-1:0] words[0:7];
  reg  [      2:0] pointer;
  wire [      2:0] below = pointer - 3'd1;
  wire [      2:0] new_pointer = pointer - {1'b0, drop} + {2'b00, push};

  assign top  = words[pointer];
  assign next = words[below];

  always @(posedge clk or negedge rst_n)
    if (!rst_n) pointer <= 3'd0;
    else pointer <= new_pointer;

  always @(posedge clk)
    if (push) words[new_pointer] <= value;
    else if (swap) begin
      words[pointer] <= next;
      words[below]   <= top;
    end
endmodule
