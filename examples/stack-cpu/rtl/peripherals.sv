// The timer and the UART. verilogpp's macros do this module's wiring.
module peripherals (
  input clk,
  input rst_n,
  /**AUTOINTERFACE**/
);

/**INST timer countdown
   s/^(write|count)$/timer_$1/;
**/

/**INST uart serial
   .wdata(wdata[7:0])
   s/^(write|busy|tx)$/uart_$1/;
**/

endmodule
