// The memory map: RAM from 0x000, the timer at 0x100 and the UART at 0x200.
module decoder (
    input  [15:0] address,
    input         write,
    output [15:0] rdata,
    output        ram_write,
    input  [15:0] ram_rdata,
    output        timer_write,
    input  [15:0] timer_count,
    output        uart_write,
    input         uart_busy
);
  wire is_timer = address == 16'h100;
  wire is_uart = address == 16'h200;

  assign ram_write = write && !is_timer && !is_uart;
  assign timer_write = write && is_timer;
  assign uart_write = write && is_uart;
  assign rdata = is_timer ? timer_count : is_uart ? {15'd0, uart_busy} : ram_rdata;
endmodule
