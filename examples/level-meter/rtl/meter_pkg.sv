package meter_pkg;
  // What one lane has seen since the reset.
  typedef struct packed {
    logic [7:0] samples;
    logic       is_clipped;
  } status_t;
endpackage
