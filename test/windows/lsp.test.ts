// The language server's URIs on Windows. Wine shows the root of Linux as the drive Z:.
import { expect, onTestFinished, test } from 'vitest';
import { autoTop, has, lamp } from '../support/editor.js';
import { Editor } from '../support/lsp-client.mjs';
import { launcher, scratch } from '../support/tools.js';

test.each([[[]], [['--allow-exec']]])('URIs may spell the drive and the letter case in any way: %s', async (flags) => {
  const cwd = scratch({ 'My RTL/top.v': autoTop, 'Lib/lamp.v': lamp });
  const editor = new Editor([process.execPath, launcher, '--lsp', ...flags], cwd);
  onTestFinished(() => void editor.child.kill());
  await editor.start({}, `file:///Z:${cwd}`);
  const [top, child] = [`file:///z%3A${cwd}/my%20rtl/TOP.V`, `file:///z:${cwd.toUpperCase()}/lib/lamp.v`];
  const definition = async () => (await editor.ask('definition', top, 'la|mp'))[0].uri;

  await editor.open(top, autoTop);
  expect(await definition()).toBe(`file:///Z:${cwd}/Lib/lamp.v`);
  const [{ edit }] = await editor.actions(top, ['source.fixAll']);
  expect(Object.keys(edit.changes)).toEqual([top]);
  expect(await editor.apply(top, edit)).toEqual([]);

  await editor.open(child, lamp.replace('input clk,', 'input clk, input dim,'));
  await editor.shows(top, has('pending'));
  expect(await definition()).toBe(child);
  expect(await editor.stop()).toBe(0);
});
