// What can be checked of the extension without VS Code. run.mjs does the rest.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { markerNames } from '../../src/dialects/verilog-mode/markers/markers.js';
import { fileMacroNames, moduleMacroNames, textMacroNames } from '../../src/dialects/verilogpp/macros.js';
import { directiveTable } from '../../src/dialects/vp3/directive-table.js';
import directives from '../../src/vscode/grammars/directives.json';
import template from '../../src/vscode/grammars/template.json';
import { autoTop, codesOf, lamp } from '../support/editor.js';
import { Editor } from '../support/lsp-client.mjs';
import { execute, projectRoot, scratch } from '../support/tools.js';

test('the packed extension has all that its manifest names, a working server, and the licences', async () => {
  const target = join(scratch(), 'a.vsix');
  expect(execute(projectRoot, process.execPath, ['.config/vsix.mjs', target])).toMatchObject({ status: 0, stderr: '' });
  const entries = Object.entries(unzipSync(fs.readFileSync(target))).map(([name, data]) => [name, Buffer.from(data)]);
  const folder = join(scratch(Object.fromEntries(entries)), 'extension');
  const read = (name: string) => fs.readFileSync(join(folder, name), 'utf8');
  const named = read('package.json').match(/(?<="(?:main|path|url|configuration)": ")[^"]+/g) ?? [];
  expect([named.length, named.filter((name) => !fs.existsSync(join(folder, name)))]).toEqual([5, []]);
  for (const name of ['vscode-languageclient', '@hpcc-js/wasm-graphviz', 'Graphviz', 'Expat'])
    expect(read('THIRD-PARTY-LICENSES.txt')).toContain(`\n${name} `);
  for (const name of ['vscode-languageserver', 'chevrotain'])
    expect(read('server/THIRD-PARTY-LICENSES.txt')).toContain(`\n${name} `);

  const editor = new Editor([process.execPath, join(folder, 'server/launch.js'), '--lsp'], scratch({ 'lamp.v': lamp }));
  await editor.start();
  expect(codesOf(await editor.open('top.v', autoTop))).toContain('pending');
  expect(await editor.stop()).toBe(0);
});

test('the grammars know every directive', () => {
  const patterns = [...directives.patterns, ...template.patterns].flatMap((rule) => rule.match ?? rule.begin ?? []);
  const written = [
    ...markerNames.filter((name) => name !== '.*').map((name) => `/*${name}*/`),
    ...[...textMacroNames, ...moduleMacroNames, ...fileMacroNames].map((name) => `/**${name}**/`),
    ...Object.keys(directiveTable).map((name) => `@${name};`),
  ];
  const isKnown = (text: string) => patterns.some((pattern) => new RegExp(pattern).test(text));
  expect([...written, '/* remark */'].filter((text) => !isKnown(text))).toEqual(['/* remark */']);
});
