// A stream of samples, without back pressure.
interface stream_if #(parameter W = 8);
  logic         valid;
  logic [W-1:0] data;

  modport source (output valid, data);
  modport sink (input valid, data);
endinterface
