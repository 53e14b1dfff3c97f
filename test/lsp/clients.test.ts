// Real editors, set up by the very lines of the manual.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { autoTop, lamp } from '../support/editor.js';
import { execute, launcher, projectRoot, requireTool, scratch, vpts } from '../support/tools.js';

const manual = fs.readFileSync(join(projectRoot, 'docs/editors.md'), 'utf8');
const setupIn = (language: string) => new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'm').exec(manual)?.[1] ?? '';
const design = { 'my rtl/top.v': `// 😀\n${autoTop}`, 'my rtl/lamp.v': lamp };
const expanded = () => vpts(scratch(design), ['-o', '-', 'my rtl/top.v']).stdout;

/** Runs an editor with `vp-ts` on its PATH, and gives a reader of the files that are there afterwards. */
function runEditor(files: Record<string, string>, program: string, args: string[]) {
  const cwd = scratch({
    ...design,
    ...files,
    'bin/vp-ts': `#!/bin/sh\nexec "${process.execPath}" "${launcher}" "$@"\n`,
  });
  fs.chmodSync(join(cwd, 'bin/vp-ts'), 0o755);
  const env = { PATH: `${join(cwd, 'bin')}:${process.env.PATH}`, HOME: scratch(), LC_ALL: 'C.UTF-8' };
  const { status, stderr } = execute(cwd, program, args, { env, input: '' });
  expect(status, stderr).toBe(0);
  return (name: string) => fs.readFileSync(join(cwd, name), 'utf8');
}

test('Neovim shows a finding and expands a buffer', (context) => {
  requireTool(context, 'nvim');
  const steps = `
local isDone, cause = pcall(function()
  assert(vim.wait(90000, function() return #vim.diagnostic.get(0) > 0 end), 'no finding')
  vim.fn.writefile({ vim.diagnostic.get(0)[1].message }, 'finding')
  vim.cmd('Auto')
  assert(vim.wait(90000, function() return #vim.diagnostic.get(0) == 0 end), 'no expansion')
  vim.cmd('write buffer')
end)
if not isDone then io.stderr:write(cause) end
vim.cmd(isDone and 'qall!' or 'cquit')`;
  const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', 'my rtl/top.v', '-c', 'luafile steps.lua'];
  const read = runEditor({ 'init.lua': setupIn('lua'), 'steps.lua': steps }, 'nvim', args);
  expect(read('finding')).toContain('not up to date');
  expect([read('buffer'), read('my rtl/top.v')]).toEqual([expanded(), design['my rtl/top.v']]);
});

test('Emacs with Eglot shows a finding and expands a buffer', (context) => {
  requireTool(context, 'emacs');
  const hasEglot = execute('.', 'emacs', ['--batch', '--eval', "(require 'eglot)"]).status === 0;
  if (!hasEglot) requireTool(context, 'elpa-eglot');
  // In batch mode there is no command loop and no idle time, so the test runs the hook and starts Flymake itself.
  const steps = `
(setq eglot-connect-timeout 90 jsonrpc-default-request-timeout 90)
(defun wait-for (is-ready)
  (with-timeout (90 (error "Timed out"))
    (while (not (funcall is-ready)) (accept-process-output nil 0.05))))
(find-file "my rtl/top.v")
(run-hooks 'post-command-hook)
(wait-for #'eglot-managed-p)
(wait-for (lambda () (flymake-start) (flymake-diagnostics)))
(write-region (flymake-diagnostic-text (car (flymake-diagnostics))) nil "../finding")
(vp-ts-expand)
(write-region nil nil "../buffer")
(eglot-shutdown (eglot-current-server) nil 90)`;
  const read = runEditor({ 'init.el': setupIn('elisp'), 'steps.el': steps }, 'emacs', [
    '--batch',
    '-l',
    'init.el',
    '-l',
    'steps.el',
  ]);
  expect(read('finding')).toContain('not up to date');
  expect([read('buffer'), read('my rtl/top.v')]).toEqual([expanded(), design['my rtl/top.v']]);
});

test('Vim’s :Auto expands a file, and leaves templates and files with errors alone', (context) => {
  requireTool(context, 'vim');
  const kept = {
    'my rtl/a.vp': '@Module -v2k;\n@Instance lamp u;\nendmodule\n',
    'my rtl/b.vpp': 'module b;\n/**INST lamp.v u**/\nendmodule\n',
    'my rtl/c.v': autoTop.replace('lamp', 'none'),
  };
  const names = ['my rtl/top.v', ...Object.keys(kept)];
  const args = [
    '-u',
    'NONE',
    '-i',
    'NONE',
    '-N',
    '-es',
    '-S',
    'auto.vim',
    '-c',
    'argdo execute "Auto" | write',
    '-c',
    'qall',
    ...names,
  ];
  const read = runEditor({ ...kept, 'auto.vim': setupIn('vim') }, 'vim', args);
  expect(names.map(read)).toEqual([expanded(), ...Object.values(kept)]);
});
