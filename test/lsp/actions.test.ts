import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { autoTop, awkward, codesOf, fullClient, lamp, startEditor } from '../support/editor.js';
import { projectRoot, requireTool, scratch, vpts } from '../support/tools.js';

const [top, fixAll] = ['my rtl/top.v', ['source.fixAll']];
const design = awkward({ 'top.v': autoTop, 'lamp.v': lamp });
const read = (cwd: string, name: string) => fs.readFileSync(join(cwd, name), 'utf8');

/** What the command line makes of a file. */
function afterRun(files: Record<string, string>, name: string, ...flags: string[]) {
  const cwd = scratch(files);
  expect(vpts(cwd, [...flags, '.']).status).toBe(0);
  return read(cwd, name);
}

test.for(fs.readdirSync(join(projectRoot, 'examples')))(
  'for each file of the example %s, expanding gives the bytes of the command line',
  async (example, context) => {
    requireTool(context, 'perl');
    const cwd = scratch();
    const isSource = (path: string) => !/^(?:build$|bazel-)/.test(basename(path));
    fs.cpSync(join(projectRoot, 'examples', example), cwd, { recursive: true, filter: isSource });
    const names = (fs.readdirSync(cwd, { recursive: true }) as string[]).filter((name) => /\.s?v(?:p|pp)?$/.test(name));
    const flags = ['--allow-exec', ...(fs.existsSync(join(cwd, 'rtl')) ? ['-y', 'rtl'] : [])];
    const plain = names.filter((name) => !name.endsWith('p'));
    expect(vpts(cwd, ['--trim', ...plain]).status).toBe(0);
    const editor = await startEditor(cwd, { flags, capabilities: fullClient });
    const results: Record<string, string> = {};
    for (const name of names) {
      await editor.open(name);
      const [action] = await editor.actions(name, fixAll);
      const params = { textDocument: { uri: editor.uri(name) } };
      if (plain.includes(name)) results[name] = action ? editor.edited(name, action.edit) : editor.text(name);
      else results[name] = (await editor.request('vp-ts/builtText', params)).text;
    }
    expect(names.filter((name) => results[name] !== read(cwd, name))).not.toEqual([]);
    expect(vpts(cwd, [...flags, ...plain]).status).toBe(0);
    for (const name of names)
      expect(results[name], name).toBe(
        plain.includes(name) ? read(cwd, name) : vpts(cwd, [...flags, '-o', '-', name]).stdout,
      );
  },
);

test.each([
  ['CRLF', design[top]],
  ['mixed line ends', design[top].replace('8;\r\n', '8;\n')],
  ['a byte-order mark', `\ufeff${design[top]}`],
])('expand and trim give the bytes of the command line with %s, and write nothing', async (_, text) => {
  const files = { ...design, [top]: text };
  const editor = await startEditor(files, { capabilities: fullClient });
  await editor.open(top);
  const [expand, ...others] = await editor.actions(top, fixAll);
  expect([expand.kind, others]).toEqual(['source.fixAll.vp-ts', []]);
  expect(expand.edit.documentChanges[0].textDocument).toEqual({ uri: editor.uri(top), version: 1 });
  expect(await editor.apply(top, expand.edit)).toEqual([]);
  const expanded = editor.text(top);
  expect(expanded).toBe(afterRun(files, top));
  expect(await editor.actions(top, fixAll)).toEqual([]);
  const [trim] = await editor.actions(top, ['source.trim']);
  expect(editor.edited(top, trim.edit)).toBe(afterRun({ ...files, [top]: expanded }, top, '--trim'));
  expect(read(editor.cwd, top)).toBe(text);
});

test('the edits touch only what changes', async () => {
  const editor = await startEditor({ ...design, [top]: afterRun(design, top) }, { capabilities: fullClient });
  await editor.open(top);
  await editor.open('my rtl/lamp.v', design['my rtl/lamp.v'].replaceAll('glow', 'glim'));
  const [{ edit }] = await editor.actions(top, fixAll);
  const replaced = edit.documentChanges[0].edits.map(({ range }) => editor.textIn(top, range));
  expect(replaced).toEqual(['ow', 'ow', expect.stringMatching(/^ow\s+\(glow$/)]);
});

test('expanding all reaches closed files, and tells of those that fail', async () => {
  const outer = autoTop.replace('module top', 'module outer').replace('lamp #(.W(8))', 'top');
  const files = awkward({ 'top.v': autoTop, 'outer.v': `\ufeff${outer}`, 'lamp.v': lamp });
  const editor = await startEditor(
    { ...files, 'bad.v': 'module bad; none u (/*AUTOINST*/); endmodule\n' },
    { capabilities: fullClient },
  );
  await editor.open('my rtl/lamp.v');
  const [{ command }] = await editor.actions('my rtl/lamp.v');
  await editor.request('workspace/executeCommand', command);
  const sent = (wanted: string) => editor.messages.find(({ method }) => method === wanted).params;
  const { edit } = sent('workspace/applyEdit');
  expect(editor.edited(top, edit)).toBe(afterRun(files, top));
  editor.buffers.set('my rtl/outer.v', { text: files['my rtl/outer.v'].slice(1) });
  expect(`\ufeff${editor.edited('my rtl/outer.v', edit)}`).toBe(afterRun(files, 'my rtl/outer.v'));
  expect(sent('window/showMessage').message).toBe('vp-ts: bad.v:1: cannot find module `none`');
});

test('a client without capabilities gets commands, whose results are their edits', async () => {
  const editor = await startEditor(design);
  await editor.open(top);
  const [action] = await editor.actions(top, fixAll);
  expect(action.command).toBeTypeOf('string');
  const edit = await editor.request('workspace/executeCommand', action);
  expect(Object.keys(edit)).toEqual(['changes']);
  expect(editor.edited(top, edit)).toBe(afterRun(design, top));
  expect(editor.messages.filter(({ method, id }) => method && id !== undefined)).toEqual([]);
});

test('nothing replaces a template, a file that one builds, or a file with an error', async () => {
  const macro = 'module m (input clk);\n  /**INST lamp.v u**/\nendmodule\n';
  const files = {
    't.vp': '@Module;\n@Instance lamp u;\nendmodule\n',
    'm.vpp': macro,
    'm.v': macro,
    'lamp.v': lamp,
    'bad.v': autoTop.replace('lamp', 'none'),
  };
  const editor = await startEditor(files);
  for (const name of ['t.vp', 'm.vpp', 'm.v', 'bad.v']) {
    await editor.open(name);
    expect((await editor.actions(name, ['source.fixAll', 'source.trim'])) ?? []).toEqual([]);
    const command = { command: 'vp-ts.server.expand', arguments: [editor.uri(name)] };
    expect(await editor.request('workspace/executeCommand', command)).toBeNull();
  }
  expect(editor.messages.filter(({ method }) => method === 'window/showMessage')).toHaveLength(4);
});

const ports = 'module top (input clk, input [3:0] level, output [3:0] glow);\n';

test('each quick fix mends its finding', async () => {
  const editor = await startEditor(awkward({ 'lamp.v': lamp }), { capabilities: fullClient });
  const cases = [
    ['unknown-port', 'Change to level', '  lamp u (.clk, .levle(level), .glow);', '.level(level), .glow'],
    ['unknown-port', 'Change to level', '  wire levle;\n  lamp u (.clk, .levle, .glow);', '.level(levle), .glow'],
    ['unknown-module', 'Change to lamp', '  lmap u (.*);', ' lamp u (.*)'],
    ['setting', 'Change to pin-order', '  // vp-ts set pin-ordr=default', 'set pin-order=default'],
    ['missing-pin', 'Add the pin .level(level)', '  lamp u (.clk, .glow);', '(.clk, .glow, .level(level));'],
    [
      'missing-pin',
      'Add the pin .level(level)',
      '  lamp u (\n    .clk,\n    .glow // out\n  );',
      '    .glow, // out\r\n    .level(level)\r\n  );',
    ],
    [
      'missing-pin',
      'Waive missing-pin for level',
      '  lamp u (.clk, .glow);',
      '\r\n  // vp-ts waive missing-pin level\r\n  /*',
    ],
    [
      'unknown-module',
      'Waive unknown-module on this line',
      '  vendor_pll u ();',
      '  // vp-ts waive unknown-module\r\n',
    ],
    ['pending', 'Update the generated text', '  lamp u (/*AUTOINST*/);', '// Outputs'],
  ];
  for (const [code, title, body, piece] of cases) {
    const text = awkward({ 'top.v': `${ports}${body}\nendmodule\n` })[top];
    const { range } = (await editor.open(top, text)).find((each) => each.code === code);
    const actions = await editor.actions(top, ['quickfix'], range);
    expect(actions.map((action) => action.title)).toContain(title);
    expect(
      codesOf(await editor.apply(top, actions.find((action) => action.title === title).edit)),
      title,
    ).not.toContain(code);
    expect(editor.text(top)).toContain(piece);
  }
});

test('a misspelt option of a template is mended', async () => {
  const editor = await startEditor({
    't.vp': '@Module;\n@Instance lamp u -conect clk c;\nendmodule\n',
    'lamp.v': lamp,
  });
  const [{ range }] = await editor.open('t.vp');
  const [{ edit }] = await editor.actions('t.vp', ['quickfix'], range);
  expect(editor.edited('t.vp', edit)).toContain('u -connect clk');
});

test('the waiver of a generated net stands outside the region, and outlives an expansion', async () => {
  const files = {
    'top.v':
      'module top (input clk, input [3:0] level);\n  /*AUTOWIRE*/\n  lamp #(.W(4)) u (/*AUTOINST*/);\nendmodule\n',
    'lamp.v': lamp.replaceAll('W-1', '3'),
  };
  const editor = await startEditor({ ...files, 'top.v': afterRun(files, 'top.v') });
  const [{ code, range }] = await editor.open('top.v');
  expect(code).toBe('unloaded');
  const [{ edit }] = await editor.actions('top.v', ['quickfix'], range);
  expect(await editor.apply('top.v', edit)).toEqual([]);
  expect(editor.text('top.v')).toContain('  // vp-ts waive unloaded glow\n  /*AUTOWIRE*/');
});
