/** What the value of a simulator's flag is to us. */
export type ValueKind =
  | 'libraryDirectory'
  | 'libraryFile'
  | 'extension'
  | 'includeDirectory'
  | 'define'
  | 'undefine'
  | 'list'
  | 'relativeList'
  | 'ignored';

export interface Flag {
  readonly kind: ValueKind | 'switch';
  /** Another tool gives this name another meaning, so the flag counts only if its value is of the right kind. */
  readonly isAmbiguous: boolean;
}

/**
 * The flags of Verilator, Icarus, VCS, Xcelium, Questa and Vivado. A `?` marks an ambiguous one: `-l` names a library
 * file for Icarus and a log for VCS. A flag that has a value in only some tools, such as `-assert`, is left out, since
 * the rule for unknown flags reads it both ways.
 */
const table: Readonly<Record<Flag['kind'], string>> = {
  libraryDirectory: '-y -sourcelibdir +libdir +libdir-nocase',
  libraryFile: '-v -sourcelibfile -l?',
  extension: '+libext -libext -sourcelibext -Y?',
  includeDirectory: '-I +incdir -incdir -include? -i?',
  define: '-D +define -define -d?',
  undefine: '-U -undefine +undefine',
  list: '-f -file -prj -c?',
  relativeList: '-F',
  ignored: [
    // Verilator
    `-o -FI -CFLAGS -LDFLAGS -MAKEFLAGS -Mdir -build-dep-bin -build-jobs -clk -no-clk -comp-limit-blocks -comp-limit-members
     -comp-limit-parens -comp-limit-syms -compiler -compiler-include -converge-limit -coverage-max-width -debugi
     -default-language -error-limit -expand-limit -future0 -future1 -gate-stmts -get-supported -getenv
     -hierarchical-block -if-depth -inline-mult -instr-count-dpi -json-only-meta-output -json-only-output -l2-name
     -language -lib-create -main-top-name -make -max-num-width -mod-prefix -output-groups -output-split
     -output-split-cfuncs -output-split-ctrace -pins-bv -pipe-filter -prefix -protect-key -protect-lib -public-depth
     -reloop-limit -threads -threads-dpi -threads-max-mtasks -timescale -timescale-override -top -top-module
     -trace-depth -trace-max-array -trace-max-width -trace-threads -unroll-count -unroll-stmts -unused-regexp
     -verilate-jobs -waiver-output -x-assign -x-initial -xml-output`,
    // VCS
    `-cm -cm_assert_hier -cm_cond -cm_dir -cm_hier -cm_libs -cm_line -cm_log -cm_name -cm_tgl -cpp -ld -liblist -libmap
     -load -Mlib -ntb_opts -parameters -syslib -upf -work`,
    // Xcelium
    `-access -afile -cdslib -covdut -covfile -covtest -covworkdir -defparam -errormax -generic -gpg -hdlvar -input
     -loadpli1 -loadvpi -log -logfile -makelib -name -nclibdirname -ncerror -ncfatal -nowarn -reflib -sdf_cmd_file -seed
     -snapshot -sv_lib -sv_root -svseed -sysv_ext -uvmhome -vlog_ext -vtimescale -xmerror -xmfatal -xmlibdirname
     -xmlibdirpath -xmwarn`,
    // Questa
    `-L -Lf -ccflags -cuname -do -dpiheader -error -fatal -modelsimini -msglimit -note -override_timescale -pli -suppress
     -sv_seed -warning -wlf -writetoplevels`,
    // Vivado
    '-generic_top -initfile -lib -mt -testplusarg -uvm_version',
  ].join(' '),
  switch: [
    // Verilator
    `-E -MMD -MP -autoflush -bbox-sys -bbox-unsup -binary -build -coverage-line -coverage-toggle -coverage-user -exe
     -flatten -hierarchical -lint-only -main -no-timing -public -public-flat-rw -quiet -quiet-exit -relative-includes
     -savable -sc -stats -sv -timing -trace -trace-fst -trace-params -trace-structs -trace-underscore -vpi
     -x-initial-edge -xml-only +notimingchecks`,
    // VCS
    '-R -debug_access -debug_all -debug_pp -full64 -kdb -lca -nc -notice -q -sverilog +v2k +vcs +lint +warn +nospecify',
    // Xcelium
    '-64bit -clean -compile -elaborate -endlib -licqueue -linedebug -messages -nocopyright -sysv -uvm -v200x -v93',
    // Questa
    '-32 -64 -93 -2008 -incr -lint -mfcu -nologo -optimize -sfcu -sv05compat -sv09compat -sv12compat -vlog01compat +acc',
    // Vivado
    '-nolog -relax',
  ].join(' '),
};

/** One dash is as good as two. Xcelium takes its flags in either case, but the case of a short flag is its meaning. */
function keyOf(name: string): string {
  const key = name.replace(/^--/, '-');
  return key.length > 3 ? key.toLowerCase() : key;
}

const flags = new Map<string, Flag>();
for (const [kind, names] of Object.entries(table) as [Flag['kind'], string][]) {
  for (const name of names.split(/\s+/)) {
    flags.set(keyOf(name.replace('?', '')), { kind, isAmbiguous: name.endsWith('?') });
  }
}

export function flagNamed(name: string): Flag | undefined {
  return flags.get(keyOf(name));
}

/** The words that start a line of a Vivado project file, before the name of a library: `sv work a.sv`. */
export const projectFileLanguage = /^(?:verilog|sv|systemverilog|vhdl(?:2008|2019)?)$/i;

/** The extensions that say for certain that a file is Verilog. Others, such as `.h`, may be. */
export const verilogExtension = /\.(?:s?v(?:h|i|p|pp)?|sva|vg|vlib|vams)$/i;

/** Files that simulators take beside Verilog: C and its objects, VHDL, scripts, constraints, waivers and data. */
export const foreignExtension = new RegExp(
  String.raw`\.(?:c|cc|cp|cpp|cxx|c\+\+|hh|hpp|hxx|sp|o|obj|a|so(?:\.\d+)*|sl|dll|dylib|tab|vhd|vhdl|vho|vhdp|e|psl|vlt|` +
    'tcl|do|py|sdc|xdc|ucf|sdf|upf|cpf|scs|xci|xco|ngc|edf|edif|edn|dcp|mem|mif|hex|coe)$',
  'i',
);

/** After an unknown flag, a file with such a name is the flag's value, though it exists. */
export const settingsFileName = /^[^.]*$|\.(?:cfg|conf|config|ccf|ini|txt|log|json|xml|ya?ml|map|lst|f)$/i;
