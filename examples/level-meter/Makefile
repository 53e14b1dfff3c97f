VPTS = node ../../bin/vp-ts.js
RTL = $(wildcard rtl/*.sv)

run: build/simulation/Vtestbench
	@$<

build/meter.sv: meter.sv.vp
	$(VPTS) -y rtl --depfile $@.d -o $@ $<

build/simulation/Vtestbench: testbench.sv build/meter.sv $(RTL)
	verilator --binary --Mdir $(@D) -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' \
	  --top-module testbench -y rtl rtl/meter_pkg.sv build/meter.sv $< >$(@D).log

clean:
	rm -rf build

.PHONY: run clean
-include build/meter.sv.d
