import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { autoTop, awkward, fullClient, lamp, startEditor } from '../support/editor.js';
import { scratch, vpts } from '../support/tools.js';

const pair = `module pair (input clk, input [3:0] level, output [3:0] glow);
  /*AUTOWIRE*/
  /* lamp AUTO_TEMPLATE (
     .\\(glow\\|level\\) (mid[3:0]),
     .absent (x)); */
  lamp first (.level(level), /*AUTOINST*/);
  lamp second (.glow(glow), /*AUTOINST*/);
endmodule
`;
const chip = `module chip (input clk, input [3:0] knob, input [3:0] other, output [3:0] glow, output [3:0] more);
  pair both (.level(knob), .*);
  lamp lone (.clk(clk), .level(other & knob), .glow(more));
endmodule
`;
const template = `@Module -v2k;
  @Wires;
  @Instance lamp a -connect /^(level|glow)$/ a_$1 -connect a_glow link;
  @Instance lamp b
    -connect level link -tie clk 0;
endmodule
`;
const macro = `module macro (input clk, input [3:0] in_level, output [3:0] glow);
  /**INST lamp.v u
    s/^l/in_l/;
  **/
endmodule
`;
const files = awkward({ 'lamp.v': lamp, 'pair.v': pair, 'chip.sv': chip, 't.vp': template, 'macro.v': macro });
const path = (name: string) => `my rtl/${name}`;

async function editorOn(name: string, given: object | string = files, capabilities = {}) {
  return viewOf(name, await startEditor(given, { capabilities }));
}

async function viewOf(name: string, editor: Awaited<ReturnType<typeof startEditor>>) {
  await editor.open(path(name));
  const hover = async (cursor: string) => (await editor.ask('hover', path(name), cursor))?.contents.value;
  /** Each location as `FILE:LINE TEXT`. */
  const places = async (method: string, cursor: string, more = {}) =>
    (await editor.ask(method, path(name), cursor, more)).map(({ uri, range }) => {
      const file = relative(editor.cwd, fileURLToPath(uri));
      return `${file.replace('my rtl/', '')}:${range.start.line + 1} ${editor.textIn(file, range)}`;
    });
  return { editor, hover, places };
}

function expandedFolder() {
  const cwd = scratch(files);
  expect(vpts(cwd, ['.']).status).toBe(0);
  return cwd;
}

test.each([
  ['that no text declares yet', 'pair.v', '(mi|d[', 'mid', () => scratch(files)],
  ['in generated text', 'pair.v', 'mi|d;', 'mid', expandedFolder],
  ['of a template', 't.vp', 'level li|nk', 'link', () => scratch(files)],
])('a hover gives what --explain gives for a net %s', async (_, name, cursor, net, folder) => {
  const { editor, hover } = await editorOn(name, folder());
  const explained = vpts(editor.cwd, ['--explain', net, path(name)]).stdout;
  expect(explained).toContain('named by');
  expect(await hover(cursor)).toContain(explained);
});

test('a hover on a pin has its port and its net, and one on an instance its pins', async () => {
  const { hover } = await editorOn('chip.sv');
  expect(await hover('.le|vel(knob')).toMatch(
    /^both \.level\(knob\)\n {2}port +input \[3:0\] level \(my rtl\/pair.v:1\)\n\nknob in chip/,
  );
  expect(await hover('bo|th')).toMatch(/^both of pair .*\n {2}input +\.level\(knob\)\n {2}input +\.clk\(clk\)/);
  expect(await hover('end|module')).toBeUndefined();
});

test('a hover on a template entry or a rule lists its pins', async () => {
  const editor = await startEditor(files);
  const cases = [
    ['pair.v', '.\\(gl|ow', 'matches 2 pins\n  first .glow(mid[3:0])\n  second .level(mid[3:0])\n'],
    ['pair.v', '.abs|ent', 'matches no pin\n'],
    ['t.vp', '-con|nect /', 'matches 2 pins\n  a .level(a_level[3:0])\n  a .glow(link[3:0])\n'],
    ['t.vp', '-con|nect a_glow', 'matches 1 pin\n  a .glow(link[3:0])\n'],
    ['t.vp', '-t|ie', 'matches 1 pin\n  b .clk(0)\n'],
    ['macro.v', 's/|^l', 'matches 1 pin\n  u .level(in_level)\n'],
  ];
  for (const [name, cursor, listed] of cases) {
    const { hover } = await viewOf(name, editor);
    expect(await hover(cursor), cursor).toContain(listed);
  }
});

test('a name from the design stays text in Markdown', async () => {
  const name = '\\a```[x](command:y)';
  const { hover } = await editorOn('m.v', awkward({ 'm.v': `module m (input ${name} );\nendmodule\n` }), fullClient);
  const [, fence, body] = /^(`+)text\n([^]*)\n\1$/.exec(await hover('\\a|')) ?? [];
  expect([body.includes(name), body.includes(fence)]).toEqual([true, false]);
});

test('of two nets with one name, each block has its own', async () => {
  const text =
    'module m;\nif (1) begin : a\n  wire [1:0] n = 0;\nend\nif (1) begin : b\n  wire [2:0] n;\n  assign n = 1;\nend\nendmodule\n';
  const { places } = await editorOn('m.v', awkward({ 'm.v': text }));
  expect(await places('definition', '|n = 1')).toEqual(['m.v:6 n']);
});

test('definition leads from an instance, a pin or a net', async () => {
  const editor = await startEditor(files);
  const cases = [
    ['chip.sv', 'pa|ir both', 'pair.v:1 module'],
    ['chip.sv', 'lo|ne', 'lamp.v:1 module'],
    ['chip.sv', '.gl|ow(more', 'lamp.v:1 glow'],
    ['chip.sv', '(mo|re)', 'chip.sv:1 more'],
    ['pair.v', '(mi|d[', 'pair.v:2 /*AUTOWIRE'],
    ['pair.v', 'la|mp AUTO_T', 'lamp.v:1 module'],
    ['t.vp', 'la|mp b', 'lamp.v:1 module'],
    ['t.vp', '-tie cl|k', 'lamp.v:1 clk'],
    ['t.vp', 'level li|nk', 't.vp:2 @Wires'],
    ['macro.v', 'la|mp.v', 'lamp.v:1 module'],
  ];
  for (const [name, cursor, place] of cases) {
    const { places } = await viewOf(name, editor);
    expect(await places('definition', cursor), cursor).toEqual([place]);
  }
});

test('references follow a net up and down, but not through logic or into the other parents of a child', async () => {
  const { places } = await editorOn('pair.v');
  const uses = ['chip.sv:2 knob', 'chip.sv:3 knob', 'lamp.v:2 level', 'pair.v:6 level'];
  const declarations = ['chip.sv:1 knob', 'lamp.v:1 level', 'pair.v:1 level'];
  const found = async (includeDeclaration: boolean) =>
    (await places('references', '(lev|el)', { context: { includeDeclaration } })).sort();
  expect(await found(false)).toEqual(uses);
  expect(await found(true)).toEqual([...uses, ...declarations].sort());
});

test('completion knows directives, settings, modules, and the ports that are still open', async () => {
  const editor = await startEditor(files);
  const cases = [
    ['a.v', '/*AUTOW|', ['AUTOWIRE', 'AUTOINST'], ['INST']],
    ['a.v', '/**|**/', ['INST', 'AUTONET'], ['AUTOWIRE']],
    ['b.vp', '@In|', ['Instance', 'include'], []],
    ['b.vp', '@Instance |', ['lamp', 'pair', 't'], []],
    ['b.vp', '@Instance lamp u -|', ['connect', 'tie'], []],
    ['b.vp', '@Instance lamp u -tie clk 0\n -connect |', ['level', 'glow'], ['clk', 'W']],
    ['a.v', '// vp-ts set pin-|', ['pin-order', 'verilog-auto-inst-sort', 'prettyprint'], []],
    ['a.v', '// vp-ts waive |', ['unloaded'], ['internal']],
    ['a.v', '// Local Variables:\n// verilog-lib|', ['verilog-library-directories'], []],
    ['a.v', '// a remark|', [], ['lamp']],
    ['a.v', '  la|', ['lamp', 'chip'], []],
    ['a.v', '  lamp #(.W(f(2))) u [1:0] (.clk(c), .|', ['level', 'glow'], ['clk', 'W']],
    ['a.v', '  lamp v (), u (.le|vel(), .glow(g));', ['level', 'clk'], ['glow']],
    ['a.v', '  lamp #(.|', ['W'], ['clk']],
    ['a.v', '  lamp u (.|, /*AUTOINST*/\n // Inputs\n .clk(clk));', ['clk'], []],
    ['a.v', '  lamp u (.clk(bus.|', [], ['level']],
    ['a.v', '/* lamp AUTO_TEMPLATE (.clk (c),\n .| ); */', ['level'], ['clk']],
  ] as const;
  for (const [name, cursor, wanted, unwanted] of cases) {
    await editor.open(path(name), `module a; // 😀\n${cursor.replace('|', '')}\nendmodule\n`.replaceAll('\n', '\r\n'));
    const { items } = await editor.ask('completion', path(name), cursor.replaceAll('\n', '\r\n'));
    const labels = items.map(({ label }) => label);
    expect(
      [...wanted, ...unwanted].filter((label) => labels.includes(label)),
      cursor,
    ).toEqual(wanted);
    const typed = /[\w-]*(?=\|)/.exec(cursor.replace(' -|', ' |'))?.[0];
    if (items.length > 0) expect(editor.textIn(path(name), items[0].textEdit.range), cursor).toBe(typed);
  }
});

test('each generated region folds under its directive', async () => {
  const cwd = scratch(awkward({ 'top.v': autoTop, 'macro.v': macro, 'lamp.v': lamp }));
  vpts(cwd, ['.']);
  const editor = await startEditor(cwd);
  const folds = async (name: string) => {
    await editor.open(name);
    const lines = editor.text(name).split('\r\n');
    const ranges = await editor.request('textDocument/foldingRange', { textDocument: { uri: editor.uri(name) } });
    return ranges.map(({ startLine, endLine }) =>
      `${lines[startLine]} ... ${lines[endLine]}`.replace(/\s+/g, ' ').trim(),
    );
  };
  expect(await folds(path('top.v'))).toEqual([
    '/* 😀 */ module top (/*AUTOARG*/ ... level, clk',
    '/*AUTOINPUT*/ ... // End of automatics',
    '/*AUTOOUTPUT*/ ... // End of automatics',
    '/* 😀 */ lamp #(.W(8)) u (/*AUTOINST*/ ... .level (level[W-1:0]));',
  ]);
  expect(await folds(path('macro.v'))).toEqual(['**/ ... /*PPSTOP*/']);
});

test.each([
  ['chip.sv', { '.*|': '.clk(clk), .glow(glow)' }],
  [
    't.vp',
    {
      'link;|': '.clk(clk), .level(a_level[3:0]), .glow(link[3:0])',
      '0;|': '.clk(0), .level(link[3:0]), .glow(glow[3:0])',
    },
  ],
])('inlay hints show the pins that %s hides', async (name, hints) => {
  const { editor } = await editorOn(name);
  const range = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };
  expect(
    await editor.request('textDocument/inlayHint', { textDocument: { uri: editor.uri(path(name)) }, range }),
  ).toMatchObject(
    Object.entries(hints).map(([cursor, label]) => ({ label, position: editor.at(path(name), cursor).position })),
  );
});

test('the built text and the diagram of a template follow its unsaved text', async () => {
  const { editor } = await editorOn('t.vp');
  const params = editor.at(path('t.vp'), '@Wi|res');
  const { dot, targets } = await editor.request('vp-ts/diagram', params);
  expect(dot.replace(/, id="\w+"/g, '')).toBe(vpts(editor.cwd, ['--graph', 't', path('t.vp')]).stdout);
  const id = /^ {2}"b" .*id="(\w+)"/m.exec(dot)?.[1] ?? '';
  expect(targets[id]).toEqual({ uri: params.textDocument.uri, line: 3, character: 2 });
  await editor.replace(path('t.vp'), 'lamp b', 'lamp c');
  expect((await editor.request('vp-ts/builtText', params)).text).toContain('lamp c (');
  await editor.replace(path('t.vp'), 'lamp c', 'none c');
  expect(await editor.request('vp-ts/builtText', params)).toEqual({
    errors: ['my rtl/t.vp:4: cannot find module `none`'],
  });
});
