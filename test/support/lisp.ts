import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Lisp, type LispHost } from '../../src/script/lisp/lisp.js';
import { printLisp } from '../../src/script/lisp/printer.js';
import { SourceError } from '../../src/source/diagnostics.js';
import { memoryFiles, memoryRoot } from './memory.js';
import { execute, type FileTree, scratch } from './tools.js';

/** The Lisp of `top.v`, among these files. */
export function lispAmong(tree: FileTree = {}, host: Partial<LispHost> = {}) {
  const files = memoryFiles(tree);
  return new Lisp({
    fileName: join(memoryRoot, 'top.v'),
    readFile: (path, location) => files.read(path, location).text,
    exists: (path) => files.system.stat(path) !== undefined,
    environment: () => undefined,
    shell: (_command, _directory, location) => {
      throw new SourceError('exec-refused', location, 'no program may run');
    },
    ...host,
  });
}

/** The finding of the SourceError that an action throws. */
export function findingOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof SourceError) return error.finding;
    throw error;
  }
  throw new Error('expected a SourceError');
}

/** Each form with its printed value or `error`: as our Lisp has it, and as Emacs has it in a verilog-mode buffer. */
export function ourValuesAndEmacs(forms: readonly string[]) {
  const program = forms.map(
    (form) => `(princ (condition-case nil (prin1-to-string ${form}) (error "error"))) (princ "\\0")`,
  );
  const directory = scratch();
  writeFileSync(
    join(directory, 'forms.el'),
    ["(require 'subr-x) (require 'cl-lib) (verilog-mode)", ...program].join('\n'),
  );
  const printed = execute(directory, 'emacs', ['-Q', '--batch', '-l', 'forms.el']).stdout.split('\0');
  const lisp = lispAmong();
  const ourValue = (form: string) => {
    try {
      return printLisp(lisp.evaluateText(form, undefined), true);
    } catch (error) {
      if (error instanceof SourceError) return 'error';
      throw error;
    }
  };
  return {
    ours: forms.map((form) => `${form} => ${ourValue(form)}`),
    emacs: forms.map((form, index) => `${form} => ${printed[index]}`),
  };
}
