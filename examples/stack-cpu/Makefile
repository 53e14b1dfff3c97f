VPTS = node ../../bin/vp-ts.js
RTL = $(wildcard rtl/*.v rtl/*.sv)

run: build/simulation
	@vvp -n $<

# Refreshes the generated text in the files of rtl/, in place.
build/refreshed: $(RTL)
	$(VPTS) rtl/
	@mkdir -p build && touch $@

build/soc.v: soc.vp build/refreshed
	$(VPTS) -y rtl --depfile $@.d -o $@ $<

build/rom.v: rtl/rom.vp
	$(VPTS) -o $@ $<

build/simulation: testbench.v build/soc.v build/rom.v rtl/opcodes.vh $(RTL)
	iverilog -g2012 -I rtl -o $@ $(filter-out %.vh,$^)

clean:
	rm -rf build

.PHONY: run clean
-include build/soc.v.d
