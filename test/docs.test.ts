// Runs the examples of the manual. The words after a code block's language say what it is:
//   file=NAME      a file to save
//   after=NAME     pieces of that file, as it now stands
//   corrects=NAME  a diff: lines that Emacs writes into that file, and those that vp-ts writes instead
// A `console` block has commands, each with pieces of what it prints. A line of `...` separates pieces.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test, type TestContext } from 'vitest';
import { settingNames as emacsSettings } from '../src/dialects/verilog-mode/settings/setting-table.js';
import { markerTable } from '../src/dialects/verilog-mode/markers/marker-table.js';
import { fileMacroNames, moduleMacroNames, textMacroNames } from '../src/dialects/verilogpp/macros.js';
import { settingNames as verilogppSettings } from '../src/dialects/verilogpp/settings.js';
import { directiveTable } from '../src/dialects/vp3/directive-table.js';
import schema from '../src/driver/config/config.schema.json';
import { codes } from '../src/source/codes.js';
import { limits } from '../src/source/limits.js';
import { emacsResult } from './support/peers.js';
import { execute, launcher, projectRoot, requireTool, scratch, vpts } from './support/tools.js';

const pages = [
  'README.md',
  ...fs.readdirSync(join(projectRoot, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const textOf = (page: string) => fs.readFileSync(join(projectRoot, page), 'utf8');
const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

function expectPieces(text: string, shown: string) {
  for (const piece of shown.split(/^\s*\.\.\.$/m)) expect(squeezed(text)).toContain(squeezed(piece));
}

/** A directory in which the package seems to be installed. */
function playground() {
  const cwd = scratch();
  fs.cpSync(join(projectRoot, 'examples'), join(cwd, 'examples'), {
    recursive: true,
    filter: (path) => basename(path) !== 'build',
  });
  fs.mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
  fs.symlinkSync(launcher, join(cwd, 'node_modules/.bin/vp-ts'));
  fs.symlinkSync(projectRoot, join(cwd, 'node_modules/vp-ts'));
  fs.symlinkSync(join(projectRoot, 'bin'), join(cwd, 'bin'));
  return cwd;
}

function runCommands(block: string, cwd: string, context: TestContext) {
  for (const step of block.split(/^\$ /m).slice(1)) {
    const [command, ...shown] = step.trimEnd().split('\n');
    requireTool(context, ...(command.match(/\b(?:make|ninja|dot|git)\b(?= |$)/g) ?? []));
    const env = { PATH: `${join(cwd, 'node_modules/.bin')}:${process.env.PATH}` };
    const { status, stdout } = execute(cwd, 'sh', ['-c', `{ ${command}\n} 2>&1`], { env });
    if (shown.length === 0) expect(status, stdout).toBe(0);
    expectPieces(stdout, shown.join('\n'));
  }
}

function expectCorrection(name: string, diff: string, files: Record<string, string>, context: TestContext) {
  const tree = { [name]: files[name], ...files };
  const results = { '-': emacsResult(context, tree), '+': vpts(scratch(tree), ['-o', '-', name]).stdout };
  const holds = (text: string, line: string) =>
    text.split('\n').some((own) => squeezed(own).includes(squeezed(line.slice(1))));
  const lines = diff.trimEnd().split('\n');
  const isShownBy = (sign: '-' | '+') => lines.every((line) => line[0] !== sign || holds(results[sign], line));
  const isDifference = (line: string) => holds(results['-'], line) !== holds(results['+'], line);
  expect([isShownBy('-'), isShownBy('+'), lines.some(isDifference)], Object.values(results).join('')).toEqual([
    true,
    true,
    true,
  ]);
}

const blocksOf = (page: string) => [...textOf(page).matchAll(/^```(\w+)(?: (\w+)=(.+))?\n([^]*?)^```$/gm)];
const hasExamples = (page: string) => blocksOf(page).some(([, language, role]) => role || language === 'console');

test.for(pages.filter(hasExamples))('the examples of %s do what it says', (page, context) => {
  const cwd = playground();
  const files: Record<string, string> = {};
  for (const [, language, role, name, body] of blocksOf(page)) {
    if (language === 'perl') requireTool(context, 'perl');
    if (language === 'console') runCommands(body, cwd, context);
    if (role === 'after') expectPieces(fs.readFileSync(join(cwd, name), 'utf8'), body);
    if (role === 'corrects') expectCorrection(name, body, files, context);
    if (role !== 'file') continue;
    fs.mkdirSync(dirname(join(cwd, name)), { recursive: true });
    fs.writeFileSync(join(cwd, name), (files[name] = body));
  }
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const links = [
    ...textOf(page)
      .replace(/```[^]*?```|`[^`\n]*`/g, '')
      .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  const isBroken = ([, path, anchor]: string[]) => {
    const target = path ? join(dirname(page), path) : page;
    if (!fs.existsSync(join(projectRoot, target))) return true;
    const headings = anchor ? (textOf(target).match(/(?<=^#+ ).*/gm) ?? []) : [];
    return (
      anchor &&
      !headings.some(
        (heading) =>
          heading
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-') === anchor,
      )
    );
  };
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});

test.each([
  [
    'docs/verilog-mode.md',
    [...Object.keys(markerTable), ...emacsSettings.map((name) => name.replace(/^verilog-/, ''))],
  ],
  ['docs/verilogpp.md', [...textMacroNames, ...moduleMacroNames, ...fileMacroNames, ...verilogppSettings]],
  ['docs/vp3.md', Object.keys(directiveTable).map((name) => `@${name}`)],
  ['docs/lint.md', Object.keys(codes).map((code) => `\`${code}\``)],
  ['docs/command-line.md', Object.keys(schema.properties).map((key) => `\`${key}\``)],
  ['docs/safety.md', Object.values(limits).map(({ most }) => most.toLocaleString('en-US'))],
])('%s names all that it is the reference for', (page, names) => {
  expect(names.filter((name) => !textOf(page).includes(name))).toEqual([]);
});

test('the README’s diagram is that of the example', () => {
  const { stdout } = vpts(join(projectRoot, 'examples/stack-cpu'), ['-y', 'rtl', '--graph', 'soc', 'soc.vp']);
  const labels = (text: string) => [...new Set(text.match(/(?<=>|label=<)\w+(?: \[\d+\])?(?=[<>])/g))].sort();
  expect(labels(textOf('docs/soc.svg'))).toEqual(expect.arrayContaining(labels(stdout)));
  expect(labels(stdout)).toContain('bus_rdata [16]');
});
