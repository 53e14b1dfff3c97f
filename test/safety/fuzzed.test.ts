// What the fuzzer has found, cut down.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { scratch, vpts } from '../support/tools.js';

const run = (body: string, name = 'top.v') => runOn({ [name]: `module top;\n${body}\nendmodule\n` });

test.each([`a${' ++'.repeat(100)}`, `${'a['.repeat(60)}0${']++'.repeat(60)}`])(
  'increments do not multiply: %#',
  (text) => {
    expect(run(`integer a; initial ${text};`).messages).toEqual([]);
  },
);

test.each([
  ['always @(/*AUTOSENSE*/ a if (a) b = c;', 'top.v:2: end-marker: cannot find the `)` that ends this AUTOSENSE'],
  [
    '/*AUTOINSERTLISP(insert "/" "* open\\n")*/',
    'top.v:2: directive: the text that AUTOINSERTLISP inserts does not close its `/*`',
  ],
  [
    '/*AUTOINSERTLAST(insert "(* open\\n")*/',
    'top.v:2: directive: the text that AUTOINSERTLAST inserts does not close its `(*`',
  ],
  ['/*AUTOASCIIENUM("s", "(n")*/', 'top.v:2: directive: `(n` cannot be the name of a register'],
  ['/*AUTOASCIIENUM("s", "n;")*/', 'top.v:2: directive: `n;` cannot be the name of a register'],
  [
    '/*AUTOWIRE*/\n// Beginning of automatic wires\nwire w; /*\n// End of automatics\n/*AUTOREG*/',
    'top.v:3: end-marker: this AUTOWIRE block has no `// End of automatics` line',
  ],
])('%s is refused', (body, message) => expect(run(body)).toMatchObject({ written: [], messages: [message] }));

test('a register name that spoils only its own lines is written, with a warning', () => {
  const states = 'localparam /* auto enum e */ A = 0;\nreg /* auto enum e */ s = A;';
  const { written, messages } = run(`${states}\n/*AUTOASCIIENUM("s", "a,b")*/`);
  expect(written).toEqual(['top.v']);
  expect(messages).toContain('top.v:4: generated-code: `a,b` cannot be the name of a register');
});

test('an interface that starts inside a process is a syntax error', () => {
  expect(run('initial begin interface i;\nalways @(a) b = 0;').diagnostics[0]).toMatchObject({ code: 'syntax' });
});

test('a number of too many bits passes the limit in an assignment too', () => {
  expect(run("wire w = 99999999'h0;").messages).toContain(
    'top.v:2: limit: over the limit of 1048576 bits in a constant',
  );
});

test('an empty name in a waiver is refused', () => {
  const config = '{ "lint": { "waivers": [{ "code": "width", "signal": "" }] } }';
  expect(runOn({ 'top.v': '', 'vp-ts.config.json': config }).messages).toEqual([
    'vp-ts.config.json:1: usage: `lint.waivers.signal` is too short',
  ]);
});

test.each(['/*AUTOINPUT*/', '/**AUTOINTERFACE**/'])('%s needs the end of its header', (directive) => {
  const { written, messages } = runOn({ 'top.v': `module top (\n${directive}\ninput a;\nendmodule\n` });
  expect(written).toEqual([]);
  expect(messages).toEqual(['top.v:1: end-marker: cannot find the `)` that ends this header']);
});

test('a pin that opens an attribute is not trimmed', () => {
  const text = 'module top;\nleaf u (/*AUTOINST*/\n.a (*a)); // Templated\nendmodule\n';
  expect(runOn({ 'top.v': text }, { action: 'trim' })).toMatchObject({ written: [], exitCode: 0 });
});

test('a broken range puts no attribute into a reset', () => {
  const { text } = run('reg [1:*2] r;\nalways @(posedge c) if (x) begin\n/*AUTORESET*/\nend else r <= 1;');
  expect(text).toContain("r <= '0/*NOWIDTH*/;");
});

test.each([
  ['/*AUTOINSERTLISP(insert "// text\\n")*/', '// text'],
  ['/*AUTOREG*/', 'reg'],
])('the block of %s stays with it when a later marker splits the line', (marker, first) => {
  const { text, tree } = run(`input a; output q;\n${marker} wire unused = &{/*AUTOUNUSED*/ 1'b0};`);
  const lines = text.split('\n');
  expect(lines[lines.indexOf(marker) + 2]).toContain(first);
  expect(runOn(tree, { check: true }).exitCode).toBe(0);
});

test('a blank at the end of a generated comment is white space like any other', () => {
  const { tree } = run('output q;\n/*AUTOREG*/\nalways @* q = 0;');
  const padded = String(tree['top.v']).replace('End of automatics', '$& ');
  expect(padded).not.toBe(tree['top.v']);
  expect(runOn({ 'top.v': padded }, { check: true }).exitCode).toBe(0);
});

test.each([
  ['leaf u (*/*AUTOINST*/);', 2, 'expand'],
  ['leaf u (*/*AUTOINST*/);\n(* keep *) wire w;', 2, 'expand'],
  [
    '/*AUTOWIRE*/\n// Beginning of automatic wires\nwire (* w;\n// End of automatics\nleaf u (/*AUTOINST*/\n.a (a));',
    4,
    'trim',
  ],
] as const)('an attribute without an end is named as the cause: %#', (body, line, action) => {
  const files = { 'top.v': `module top;\n${body}\nendmodule\n`, 'leaf.v': 'module leaf (input a); endmodule' };
  expect(runOn(files, { action })).toMatchObject({
    written: [],
    messages: [`top.v:${line}: end-marker: cannot find the \`*)\` that ends this attribute`],
  });
});

test('a port right after an error in the header is not declared again', () => {
  const text = 'module top (\n/*AUTOINPUT*/ <<\ninput a\n);\nleaf u (/*AUTOINST*/);\nendmodule\n';
  const { tree, text: result } = runOn({ 'top.v': text, 'leaf.v': 'module leaf (input a); endmodule' });
  expect(result.match(/input\s+a/g)).toHaveLength(1);
  expect(runOn(tree, { check: true }).exitCode).toBe(0);
});

test.each([' // Templated', ' Templated'])('an end line that goes on with `%s` ends its block', (rest) => {
  const { exitCode, text } = run(
    `/*AUTOWIRE*/\n// Beginning of automatic wires\nwire old;\n// End of automatics${rest}`,
  );
  expect({ exitCode, text }).toEqual({ exitCode: 0, text: 'module top;\n/*AUTOWIRE*/\nendmodule\n' });
});

test('words after an end line do not start another block', () => {
  const body =
    '/*AUTOWIRE*/\n// Beginning of automatic\n// End of automatics Beginning of automatic\nwire mine;\n// End of automatics';
  const { tree, exitCode } = run(body);
  expect(exitCode).toBe(0);
  expect(runOn(tree).text).toContain('wire mine;');
});

test('a `)` in the text of a macro ends no list', () => {
  expect(run('always @(/*AUTOSENSE*/ `define A ) /*AUTORESET*/\na = b;')).toMatchObject({
    written: [],
    messages: ['top.v:2: end-marker: cannot find the `)` that ends this AUTOSENSE'],
  });
});

test.each(['', '/* leaf AUTO_TEMPLATE (.a (b)); */'])(
  'a comment before an instance’s `;` stays there: %#',
  (template) => {
    const text = `module top;\n${template}\nleaf u (/*AUTOINST*/) /* synthesis keep */;\nendmodule\n`;
    const { tree, text: result } = runOn({ 'top.v': text, 'leaf.v': 'module leaf (input a); endmodule' });
    expect(result).toMatch(/\([ab]\)\)(?:\s*\/\/ Templated\n)? *\/\* synthesis keep \*\/;/);
    expect(runOn(tree, { reformat: true }).written).toEqual([]);
  },
);

test('an end line that another notation writes does not close a stray banner', () => {
  const { exitCode, tree } = run(
    '/*AUTOREG*/\n// Beginning of automatic regs\n/**FOREACH a\n// End of automatics\n**/',
  );
  expect(exitCode).toBe(0);
  expect(runOn(tree, { check: true }).exitCode).toBe(0);
});

test('a macro called endmodule ends nothing', () => {
  expect(run('always @(/*AUTOSENSE*/) a = `endmodule;').text).toContain('(/*AUTOSENSE*/`endmodule)');
});

test('a stray title does not hide the Local Variables', () => {
  const block = '// Local Variables:\n// verilog-auto-wire-type: "logic"\n// End:';
  const body = `/*AUTOWIRE*/\nleaf u (/*AUTOINST*/\n  Local Variables:\n);\n${block}`;
  const files = { 'top.v': `module top;\n${body}\nendmodule\n`, 'leaf.v': 'module leaf (output y); endmodule' };
  expect(runOn(files).text).toMatch(/logic\s+y;/);
});

test('wildcards that follow links round and round end at a limit', () => {
  const block = `// Local Variables:\n// verilog-library-directories: ("${'*/'.repeat(30)}")\n// End:\n`;
  const cwd = scratch({ 'top.v': `module top (/*AUTOARG*/);\nendmodule\n${block}` });
  for (let index = 0; index < 20; index++) symlinkSync('.', join(cwd, `link${index}`));
  const { status, stderr } = vpts(cwd, ['top.v']);
  expect(stderr).toContain('top.v:4:4: error: over the limit of 100000 paths');
  expect(status).toBe(2);
});

const withEntry = (connection: string) => ({
  'top.v': `module top;\n/* leaf AUTO_TEMPLATE (\n.a (${connection}),\n); */\nleaf u (/*AUTOINST*/);\nendmodule\n`,
  'leaf.v': 'module leaf (input a); endmodule',
});

test.each(['{b; c}', '(b', 'b)', 'b\\c'])('a template entry that runs out of its pin is named: %s', (connection) => {
  expect(runOn(withEntry(connection))).toMatchObject({
    written: [],
    messages: [expect.stringMatching(/^top\.v:3: directive: this template entry gives .* does not end within its pin/)],
  });
});

test.each(['";)"', '{(b), c}', ''])('an entry that is closed goes into its pin: %s', (connection) => {
  expect(runOn(withEntry(connection), { lint: false }).text).toContain(`(${connection}));`);
});

test('a line of a file list with thousands of words is refused at its first', () => {
  const tree = { 'top.v': 'module top;\nendmodule\n', 'files.f': `${'word '.repeat(3000)}\n` };
  const { exitCode, messages } = runOn(tree, { fileLists: [{ flag: '-f', path: 'files.f' }] });
  expect({ exitCode, messages }).toEqual({
    exitCode: 2,
    messages: ['files.f:1: file: cannot read word: no such file'],
  });
});

test('a marker inside the brackets of a port is an error', () => {
  const { messages } = runOn({ 'top.v': 'module top (input [3\n/*AUTOOUTPUT*/:0] a);\nendmodule\n' });
  expect(messages).toEqual([expect.stringMatching(/^top.v:2: directive: .* inside the brackets/)]);
});

test('all stray commas after a header’s marker go in one run', () => {
  const { text } = runOn({ 'top.v': 'module top (input a\n/*AUTOOUTPUT*/,,,);\nendmodule\n' });
  expect(text).toBe('module top (input a\n/*AUTOOUTPUT*/);\nendmodule\n');
});

test('--inject names an attribute that an old block leaves open', () => {
  const block = (marker: string, body: string) =>
    `/*${marker}*/\n// Beginning of automatic wires\n${body}\n// End of automatics\n`;
  const text = `module top (a);\ninput a;\n${block('AUTOWIRE', '(* open')}${block('AUTOREG', 'reg r;')}endmodule\n`;
  const { messages, written } = runOn({ 'top.v': text }, { action: 'inject' });
  expect({ messages, written }).toEqual({ messages: [expect.stringContaining('top.v:5: end-marker')], written: [] });
});
