`define COUNT_BITS 16
