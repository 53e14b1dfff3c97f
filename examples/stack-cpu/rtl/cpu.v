// A 16-bit stack machine that runs one instruction a cycle. The AUTO comments do its wiring.
module cpu (
    /*AUTOINPUT*/
    // Beginning of automatic inputs (from unused autoinst inputs)
    input               clk,                    // To control of control.v, ...
    input [15:0]        instruction,            // To control of control.v, ...
    input [15:0]        mem_rdata,              // To alu of alu.v
    input               rst_n,                  // To control of control.v, ...
    // End of automatics
    /*AUTOOUTPUT*/
    // Beginning of automatic outputs (from unused autoinst outputs)
    output              halted,                 // From control of control.v
    output              mem_write,              // From control of control.v
    // End of automatics
    output [15:0] mem_address,
    output [15:0] mem_wdata,
    output [7:0]  pc
);
  /*AUTOWIRE*/
  // Beginning of automatic wires (for undeclared instantiated-module outputs)
  wire [1:0]            data_drop;              // From control of control.v
  wire [15:0]           data_next;              // From data_stack of stack.v
  wire                  data_push;              // From control of control.v
  wire                  data_swap;              // From control of control.v
  wire [15:0]           data_top;               // From data_stack of stack.v
  wire [15:0]           data_value;             // From alu of alu.v
  wire [1:0]            return_drop;            // From control of control.v
  wire                  return_push;            // From control of control.v
  wire [7:0]            return_top;             // From return_stack of stack.v
  wire [7:0]            return_value;           // From control of control.v
  // End of automatics

  assign mem_address = data_top;
  assign mem_wdata = data_next;

  control control
    (/*AUTOINST*/
     // Outputs
     .pc                                (pc[7:0]),
     .data_drop                         (data_drop[1:0]),
     .data_push                         (data_push),
     .data_swap                         (data_swap),
     .return_drop                       (return_drop[1:0]),
     .return_push                       (return_push),
     .return_value                      (return_value[7:0]),
     .mem_write                         (mem_write),
     .halted                            (halted),
     // Inputs
     .clk                               (clk),
     .rst_n                             (rst_n),
     .instruction                       (instruction[15:0]),
     .data_top                          (data_top[15:0]),
     .return_top                        (return_top[7:0]));

  alu alu
    (/*AUTOINST*/
     // Outputs
     .data_value                        (data_value[15:0]),
     // Inputs
     .instruction                       (instruction[15:0]),
     .data_top                          (data_top[15:0]),
     .data_next                         (data_next[15:0]),
     .mem_rdata                         (mem_rdata[15:0]));

  /* stack AUTO_TEMPLATE "\(.*\)_stack" (
      .\(clk\|rst_n\) (\1),
      .next (@"(if (equal \"@\" \"data\") \"data_next[]\")"),
      .\(.*\) (@_\1[]),
  ); */
  stack #(.WIDTH(16)) data_stack
    (/*AUTOINST*/
     // Outputs
     .top                               (data_top[15:0]),        // Templated
     .next                              (data_next[15:0]),       // Templated
     // Inputs
     .clk                               (clk),                   // Templated
     .rst_n                             (rst_n),                 // Templated
     .drop                              (data_drop[1:0]),        // Templated
     .push                              (data_push),             // Templated
     .swap                              (data_swap),             // Templated
     .value                             (data_value[15:0]));     // Templated

  stack #(.WIDTH(8)) return_stack
    (.swap(1'b0),
     /*AUTOINST*/
     // Outputs
     .top                               (return_top[7:0]),       // Templated
     .next                              (),                      // Templated
     // Inputs
     .clk                               (clk),                   // Templated
     .rst_n                             (rst_n),                 // Templated
     .drop                              (return_drop[1:0]),      // Templated
     .push                              (return_push),           // Templated
     .value                             (return_value[7:0]));    // Templated
endmodule

// Local Variables:
// indent-tabs-mode: nil
// End:
