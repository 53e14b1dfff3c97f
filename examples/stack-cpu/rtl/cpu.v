// A 16-bit stack machine that runs one instruction a cycle. The AUTO comments do its wiring.
module cpu (
    /*AUTOINPUT*/
    /*AUTOOUTPUT*/
    output [15:0] mem_address,
    output [15:0] mem_wdata,
    output [7:0]  pc
);
  /*AUTOWIRE*/

  assign mem_address = data_top;
  assign mem_wdata = data_next;

  control control
    (/*AUTOINST*/);

  alu alu
    (/*AUTOINST*/);

  /* stack AUTO_TEMPLATE "\(.*\)_stack" (
      .\(clk\|rst_n\) (\1),
      .next (@"(if (equal \"@\" \"data\") \"data_next[]\")"),
      .\(.*\) (@_\1[]),
  ); */
  stack #(.WIDTH(16)) data_stack
    (/*AUTOINST*/);

  stack #(.WIDTH(8)) return_stack
    (.swap(1'b0),
     /*AUTOINST*/);
endmodule

// Local Variables:
// indent-tabs-mode: nil
// End:
