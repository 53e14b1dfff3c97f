// An instruction is 1 and a 15-bit literal; 000, 001 or 010 and a target for jump, jz or call; or 011 and one of these.
localparam [3:0] ADD = 0, SUB = 1, LESS = 2, DUP = 3, DROP = 4, SWAP = 5, LOAD = 6, STORE = 7, RETURN = 8, HALT = 9;
