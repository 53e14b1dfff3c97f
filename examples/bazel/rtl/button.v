module button (/*AUTOARG*/
   // Outputs
   pressed,
   // Inputs
   contact, clk
   );
   /*AUTOINPUT*/
   // Beginning of automatic inputs (from unused autoinst inputs)
   input		clk;			// To filter of debounce.v
   input		contact;		// To filter of debounce.v
   // End of automatics
   /*AUTOOUTPUT*/
   // Beginning of automatic outputs (from unused autoinst outputs)
   output		pressed;		// From filter of debounce.v
   // End of automatics

   debounce filter (/*AUTOINST*/
		    // Outputs
		    .pressed		(pressed),
		    // Inputs
		    .clk		(clk),
		    .contact		(contact));
endmodule
