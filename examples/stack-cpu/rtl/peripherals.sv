// The timer and the UART. verilogpp's macros do this module's wiring.
module peripherals (
  input clk,
  input rst_n,
  /**AUTOINTERFACE**/
/*PPSTART*/
  output logic [15:0] timer_count,
  input  logic        timer_write,
  output logic        uart_busy,
  output logic        uart_tx,
  input  logic        uart_write,
  input  logic [15:0] wdata
/*PPSTOP*/

);

/**INST timer countdown
   s/^(write|count)$/timer_$1/;
**/
/*PPSTART*/
timer countdown (
  .clk (clk),
  .rst_n (rst_n),
  .write (timer_write),
  .wdata (wdata),
  .count (timer_count)
);
/*PPSTOP*/


/**INST uart serial
   .wdata(wdata[7:0])
   s/^(write|busy|tx)$/uart_$1/;
**/
/*PPSTART*/
uart serial (
  .clk (clk),
  .rst_n (rst_n),
  .write (uart_write),
  .wdata (wdata[7:0]),
  .busy (uart_busy),
  .tx (uart_tx)
);
/*PPSTOP*/


endmodule
