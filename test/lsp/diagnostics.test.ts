import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { autoTop, awkward, codesOf, fullClient, has, isClean, lamp, startEditor } from '../support/editor.js';
import { Editor } from '../support/lsp-client.mjs';
import { execute, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const byHand = `module top (input clk, input [3:0] level, output [3:0] glow);
  lamp u (.clk(clk), .level(level), .glow(glow));
endmodule
`;
const [top, child] = ['my rtl/top.v', 'my rtl/lamp.v'];

/** A design whose generated text is up to date on the disk. */
function expanded(files = awkward({ 'top.v': autoTop, 'lamp.v': lamp })) {
  const cwd = scratch(files);
  expect(vpts(cwd, ['.']).status).toBe(0);
  return cwd;
}

test('a finding in unsaved text has its exact range in UTF-16, and goes when it is mended', async () => {
  const editor = await startEditor(awkward({ 'top.v': byHand, 'lamp.v': lamp }), { capabilities: fullClient });
  expect(await editor.open(top)).toEqual([]);
  const found = (await editor.replace(top, '.level(', '.levle(')).find(({ code }) => code === 'unknown-port');
  expect(found).toMatchObject({ severity: 2, source: 'vp-ts', range: { start: { line: 1, character: 30 } } });
  expect(editor.textIn(top, found.range)).toMatch(/^\.levle/);
  expect(found.relatedInformation[0].location.uri).toBe(editor.uri(child));
  expect(await editor.replace(top, '.levle(', '.level(')).toEqual([]);
});

test.each([
  ['a byte-order mark', `\ufeff${byHand.replaceAll('\n', ' ')}`],
  ['CR line ends', byHand.replaceAll('\n', '\r')],
  ['a lone CR among LFs', `/* \r */\n${byHand}`],
])('ranges are right with %s', async (_, text) => {
  const editor = await startEditor({ 'lamp.v': lamp });
  const found = await editor.open('top.v', text.replace('.level(', '.levle('));
  expect(editor.textIn('top.v', found.find(({ code }) => code === 'unknown-port').range)).toMatch(/^\.levle/);
});

test('a port in an unsaved child makes the parent pending at the directives that it changes', async () => {
  const editor = await startEditor(expanded());
  expect(await editor.open(top)).toEqual([]);
  await editor.open(child);
  await editor.replace(child, 'input clk,', 'input clk, input dim,');
  const pending = await editor.shows(top, has('pending'));
  expect(pending.map(({ range }) => editor.textIn(top, range))).toEqual([
    '/*AUTOARG*/',
    '/*AUTOINPUT*/',
    '/*AUTOINST*/',
  ]);
  editor.close(child);
  await editor.shows(top, isClean);
  await editor.shows(child, isClean);
});

test('a directive whose text only goes away is marked, and so is a macro', async () => {
  const macroTop =
    'module other (input clk, input [3:0] level, output [3:0] glow);\n  /**INST lamp.v u**/\nendmodule\n';
  const editor = await startEditor(expanded({ 'top.v': autoTop, 'other.v': macroTop, 'lamp.v': lamp }));
  for (const name of ['top.v', 'other.v', 'lamp.v']) await editor.open(name);
  await editor.replace('lamp.v', ', output reg [W-1:0] glow);', ');\n  reg [W-1:0] glow;');
  const marked = async (name: string) =>
    (await editor.shows(name, has('pending'))).flatMap(({ code, range }) =>
      code === 'pending' ? editor.textIn(name, range) : [],
    );
  expect(await marked('top.v')).toEqual(['/*AUTOARG*/', '/*AUTOOUTPUT*/', '/*AUTOINST*/']);
  expect(await marked('other.v')).toEqual(['/**INST lamp.v u**/']);
});

test('it follows the disk by itself: a changed, a deleted and a new file', async () => {
  const cwd = expanded({ 'rtl/top.v': autoTop, 'lib/lamp.v': lamp });
  const editor = await startEditor(cwd);
  expect(await editor.open('rtl/top.v')).toEqual([]);
  fs.writeFileSync(join(cwd, 'lib/lamp.v'), lamp.replace('input clk,', 'input clk, input dim,'));
  await editor.shows('rtl/top.v', has('pending'));
  fs.rmSync(join(cwd, 'lib'), { recursive: true });
  await editor.shows('rtl/top.v', has('unknown-module'));
  fs.mkdirSync(join(cwd, 'cells'));
  fs.writeFileSync(join(cwd, 'cells/any.v'), lamp);
  await editor.shows('rtl/top.v', isClean);
  fs.rmSync(join(cwd, 'rtl/top.v'));
  expect(await editor.replace('rtl/top.v', 'endmodule', 'endmodule // gone')).toEqual([]);
});

test('each file gets the nearest config file, and a broken one is reported until it is mended', async () => {
  const config = 'a/vp-ts.config.json';
  const good = '{ "libraries": ["../lib"], "ignores": ["old.v"], "lint": { "warnings": { "unloaded": false } } }';
  const spare = byHand.replace('input clk,', 'input clk, input spare,');
  const editor = await startEditor({
    [config]: good,
    'a/top.v': spare,
    'a/old.v': 'module',
    'b/top.v': spare,
    'lib/lamp.v': lamp,
  });
  expect(await editor.open('a/top.v')).toEqual([]);
  expect(await editor.open('a/old.v')).toEqual([]);
  expect(codesOf(await editor.open('b/top.v'))).toEqual(['unloaded']);
  fs.writeFileSync(join(editor.cwd, config), '{\n  "libraris": []\n}');
  const names = (found: { message: string }[]) => found.some(({ message }) => message.includes('libraris'));
  expect((await editor.shows(config, names))[0]).toMatchObject({ severity: 1, range: { start: { line: 1 } } });
  expect((await editor.shows('a/top.v', names))[0].message).toMatch(/^vp-ts.config.json:2: /);
  expect(await editor.ask('hover', 'a/top.v', 'sp|are')).toBeNull();
  fs.writeFileSync(join(editor.cwd, config), good);
  await editor.shows('a/top.v', isClean);
  await editor.shows(config, isClean);
});

test('without a folder, a file finds its neighbours and the libraries of the flags', async () => {
  const cwd = scratch({ 'rtl/top.v': byHand, 'lib/lamp.v': lamp });
  const editor = new Editor([process.execPath, launcher, '--lsp', '--stdio', '-y', 'lib'], cwd);
  await editor.start({}, null);
  expect(await editor.open('rtl/top.v')).toEqual([]);
  expect(await editor.stop()).toBe(0);
});

test('a file that is open through a symbolic link still stands for the file behind it', async () => {
  const cwd = expanded({ 'rtl/top.v': autoTop, 'rtl/lamp.v': lamp });
  fs.symlinkSync('rtl', join(cwd, 'view'));
  const editor = await startEditor(cwd);
  await editor.open('rtl/top.v');
  await editor.open('view/lamp.v');
  expect(codesOf(await editor.replace('view/lamp.v', 'input clk,', 'input clk, input dim,'))).toEqual(['unloaded']);
  await editor.shows('rtl/top.v', has('pending'));
});

const printing = `@js_begin
require('fs').writeFileSync('ran', '');
console.log('from the console');
process.stdout.write('from the stream');
require('fs').writeSync(1, 'from the descriptor');
vprint("module noisy; endmodule\\n");
@js_end
`;

test('it starts no program unasked: a template that needs one gets a note, and so do its parents', async () => {
  const files = {
    'above.vp': '@Module;\n@Instance top u;\nendmodule\n',
    'by-hand.v': 'module m; noisy u (); endmodule\n',
    'noisy.vp': printing,
    'top.vp': '@Module;\n@Instance noisy u;\nendmodule\n',
  };
  const editor = await startEditor(files);
  for (const name of Object.keys(files))
    expect(await editor.open(name)).toMatchObject([{ severity: 3, message: expect.stringContaining('--allow-exec') }]);
  expect(fs.readdirSync(editor.cwd).sort()).toEqual(Object.keys(files));
});

test('under --allow-exec, what a template prints stays out of the protocol', async (context) => {
  requireTool(context, 'perl');
  const perl =
    '@perl_begin\nprint STDOUT "from Perl\\n"; system("echo from a shell");\n@perl_end\nmodule p; endmodule\n';
  const editor = await startEditor({ 'noisy.vp': printing, 'p.vp': perl }, { flags: ['--allow-exec'] });
  expect(await editor.open('noisy.vp')).toEqual([]);
  expect(await editor.open('p.vp')).toEqual([]);
  expect(fs.existsSync(join(editor.cwd, 'ran'))).toBe(true);
  expect(editor.messages.map(({ params }) => params?.message)).toContain('from the console');
  expect(codesOf(await editor.replace('noisy.vp', 'console.log(', 'process.exit(3, '))).toEqual(['script']);
  expect(await editor.stop()).toBe(0);
  expect(editor.stderr).toContain('from the descriptor');
});

test('no prefix of a file, and no request on one, ends the server or gives an internal error', async () => {
  const template = '@Module -v2k;\n  @Instance lamp u -param W 2 -connect /^(l.*)/ in_$1;\nendmodule\n';
  const editor = await startEditor(expanded({ 'top.v': autoTop, 'lamp.v': lamp }), { capabilities: fullClient });
  for (const [name, whole] of [
    ['top.v', editor.text('top.v')],
    ['t.vp', template],
  ]) {
    await editor.open(name, '');
    for (let length = 1; length < whole.length; length += name === 't.vp' ? 3 : 17) {
      const text = whole.slice(0, length);
      expect(codesOf(await editor.replace(name, editor.text(name), text)), text).not.toContain('internal');
      const methods = ['hover', 'definition', 'references', 'completion', 'foldingRange'];
      await Promise.all([...methods.map((method) => editor.ask(method, name, `${text}|`)), editor.actions(name)]);
    }
  }
  expect(codesOf(await editor.replace('t.vp', '@', '\0'))).toEqual(['file']);
  expect(editor.messages.filter(({ method }) => method === 'window/logMessage')).toEqual([]);
});

test('a cancelled request, an unknown one, and one about no file are answered', async () => {
  const editor = await startEditor({ 'top.v': byHand, 'lamp.v': lamp });
  await editor.open('top.v');
  const params = editor.at('top.v', 'gl|ow');
  editor.send(
    { id: 'c', method: 'textDocument/references', params },
    { method: '$/cancelRequest', params: { id: 'c' } },
  );
  const { result, error } = await editor.next(({ id }) => id === 'c');
  expect(result !== undefined || error.code === -32800).toBe(true);
  await expect(editor.request('textDocument/formatting', params)).rejects.toMatchObject({ code: -32601 });
  editor.notify('textDocument/didOpen', {
    textDocument: { uri: 'untitled:1', languageId: 'verilog', version: 1, text: '' },
  });
  expect(await editor.request('textDocument/hover', { ...params, textDocument: { uri: 'untitled:1' } })).toBeNull();
  expect(await editor.request('textDocument/hover', params)).not.toBeNull();
});

test('an ordinary run does not load the server', () => {
  const probe = `data:text/javascript,import m from 'node:module';process.on('exit',()=>console.log(Object.keys(m._cache)))`;
  const loaded = (flag: string) =>
    execute(scratch({ 'lamp.v': lamp }), process.execPath, ['--import', probe, launcher, flag], { input: '' }).stdout;
  expect([loaded('lamp.v').includes('lsp.js'), loaded('--lsp').includes('lsp.js')]).toEqual([false, true]);
});
