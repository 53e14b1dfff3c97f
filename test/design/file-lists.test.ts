import { relative } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { FlagReader, noSearchPaths } from '../../src/design/library/library-flags.js';
import { runOn } from '../support/design.js';
import { memoryFiles, memoryRoot } from '../support/memory.js';
import { execute, requireTool, scratch } from '../support/tools.js';

const tree = {
  'a.v': 'module a; endmodule\n',
  'rtl/b.sv': 'module b; endmodule\n',
  'rtl/c.sv': 'module c; endmodule\n',
  'my rtl/d.v': 'module d; endmodule\n',
  'defs.h': '',
  'cover.cfg': '',
  'more.f': 'rtl/b.sv',
  'rtl/own.f': 'c.sv',
};

/** What a list says, with paths relative to the design and without the keys that stay empty. */
function read(list: string) {
  const reader = new FlagReader(memoryFiles({ ...tree, 'list.f': list }), noSearchPaths(), memoryRoot);
  reader.readList(`${memoryRoot}/list.f`, '-f');
  const short = (paths: string[]) => paths.map((path) => relative(memoryRoot, path));
  const { directories, files, extensions, includeDirectories, defines } = reader.paths;
  const sources = short(reader.sources.map(({ text }) => text));
  const all = {
    sources,
    directories: short(directories),
    libraries: short(files).filter((path) => !sources.includes(path)),
    extensions,
    includes: short(includeDirectories),
    defines: Array.from(defines, (pair) => pair.join('=')),
  };
  return Object.fromEntries(Object.entries(all).filter(([, values]) => values.length > 0));
}

describe('flags that are understood', () => {
  test.for<[string, object]>([
    ['-y p +libdir+q+r +libdir-nocase+s -yrtl --sourcelibdir t', { directories: ['p', 'q', 'r', 's', 'rtl', 't'] }],
    ['-v p.v -l q.v -lr.sv -l run.log', { libraries: ['p.v', 'q.v', 'r.sv'] }],
    ['+libext+.p+.q -libext .r -Y.s', { extensions: ['.p', '.q', '.r', '.s'] }],
    ['+incdir+p+q+ -incdir r -INCDIR s -It -I u -i rtl', { includes: ['p', 'q', 'r', 's', 't', 'u', 'rtl'] }],
    ['-define A=2 -DEFINE B --define=C=3 -d "D=4" -DE -DF=6 -UE', { defines: ['A=2', 'B=1', 'C=3', 'D=4', 'F=6'] }],
    [`+define+A=8'hff+B='0 +define+C='1`, { defines: [`A=8'hff`, `B='0`, `C='1`] }],
    [
      String.raw`+define+A="x+y z" -DB=\"x\" -DC='"x y"' "+define+D=x y" -DE=http://x`,
      { defines: ['A="x+y z"', 'B="x"', 'C="x y"', 'D=x y', 'E=http://x'] },
    ],
    ['-c more.f -F rtl/own.f', { sources: ['rtl/b.sv', 'rtl/c.sv'] }],
    ['-file\n// the rest\nmore.f', { sources: ['rtl/b.sv'] }],
    ['rtl/*.sv /* all */', { sources: ['rtl/b.sv', 'rtl/c.sv'] }],
    [
      'sv work --include "rtl" \\\n"rtl/b.sv" \\\n\nvhdl work "e.vhd"\nverilog work a.v -d A\nnosort',
      { sources: ['rtl/b.sv', 'a.v'], includes: ['rtl'], defines: ['A=1'] },
    ],
  ])('%s', ([list, expected]) => {
    expect(read(list)).toEqual(expected);
  });
});

test.for([
  '--x-assign unique --top-module a -CFLAGS -DHOST -LDFLAGS "-lm -lz" -FI defs.h -Wno-fatal -j 4 --cc a.v',
  '-full64 -ntb_opts uvm-1.2 -timescale=1ns/1ps -assert svaext -P pli.tab pli.a -cm line+tgl -l vcs.log a.v',
  '-access +rwc -makelib libs/work -sv \\\n  "a.v" \\\n-endlib -input run.tcl -coverage all -INPUT run.tcl',
  '-work work -suppress 2583,13314 -L unisim +acc=rn -c a.v',
  '+timescale+1ns/1ps +parameter+a.N=2 -s a -i a.v',
  '--novel 12 --novel rtl --novel out.v --novel cover.cfg --novel\nvalue\n--novel a.v',
  'a.v dpi.c model.cpp old.VHD waive.vlt libdpi.so.1',
  '# gone.v\n/* gone.v\n gone.v */ a.v// gone.v\n',
  'a.v/* gone.v */',
  'a.v\\\n',
])('only a.v is a source in %j', (list) => {
  expect(read(list)).toEqual({ sources: ['a.v'] });
});

test.for(['"my rtl/d.v"', "'my rtl/d.v'", '"my rtl"//d.v', 'my\\ rtl/d.v', 'my rtl/d.v // as Icarus takes it'])(
  'a name with a space: %s',
  (list) => {
    expect(read(list)).toEqual({ sources: ['my rtl/d.v'] });
  },
);

test('variables are replaced, and an empty one names no file', () => {
  vi.stubEnv('RTL', 'rtl/').stubEnv('EXTRA', '');
  expect(read('${RTL}/b.sv $(RTL)c.sv $EXTRA defs.h')).toEqual({ sources: ['rtl/b.sv', 'rtl/c.sv', 'defs.h'] });
  vi.unstubAllEnvs();
});

test.for(['gone.v', '-sv gone.v', '-Wall gone.v', '--novel\ngone.v', '--novel 1 gone.v', '--top=a gone.v', 'gone*.v'])(
  'a missing source is an error in %j',
  (list) => {
    const fileLists = [{ flag: '-f' as const, path: 'list.f' }];
    const { exitCode, messages } = runOn({ ...tree, 'list.f': `a.v\n${list}` }, { inputs: [], fileLists });
    expect(messages).toEqual([expect.stringMatching(/^list\.f:\d: file: cannot read gone\*?\.v: no such file/)]);
    expect(exitCode).toBe(2);
  },
);

test('a flag that lacks its value is an error', () => {
  expect(() => read('a.v -incdir')).toThrow('-incdir needs a value');
});

test('every flag in the help of Verilator is read with its value', (context) => {
  requireTool(context, 'verilator');
  // Without perldoc, the help is the whole script with its manual.
  const { stdout } = execute(scratch(), 'verilator', ['--help']);
  const flags = Array.from(stdout.matchAll(/^ +(--?[A-Za-z][\w-]+)( <[\w-]+>)?(?: {2}|$)/gm));
  expect(flags.length).toBeGreaterThan(100);
  const valueLeftOutOfHelp = ['--reloop-limit', '--xml-output'];
  for (const [, flag, value] of flags) {
    const list = `${flag} ${value || valueLeftOutOfHelp.includes(flag) ? 'x' : ''} a.v`;
    expect(read(list), list).toEqual({ sources: ['a.v'] });
  }
});
