import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asString } from '../../src/script/lisp/arguments.js';
import { readLisp } from '../../src/script/lisp/reader.js';
import { Source } from '../../src/source/source.js';
import { findingOf, lispAmong, ourValuesAndEmacs } from '../support/lisp.js';
import { requireTool } from '../support/tools.js';

const here = new Source('/design/top.v', 'module top;').at(7);
const failure = (text: string) => findingOf(() => lispAmong().evaluateText(text, here));

describe('Lisp', () => {
  it('gives the values that Emacs gives', (context) => {
    requireTool(context, 'emacs');
    const lines = readFileSync(join(import.meta.dirname, 'lisp-forms.el'), 'utf8').split('\n');
    const { ours, emacs } = ourValuesAndEmacs(lines.filter((line) => line && !line.startsWith(';')));
    expect(ours).toEqual(emacs);
  });

  it.each([
    ['(upcas "a")', 'unknown function `upcas`; did you mean `upcase`?'],
    ['(concat vl-name)', 'unknown variable `vl-name`'],
    ['(goto-char 1)', 'unknown function `goto-char`: it needs an editor'],
    ['(progn (substring 1 2))', 'Lisp: `substring`: expected a string, not 1'],
    ['(car 1 2)', '`car` takes 1 argument, not 2'],
    ['(error "no %s" "clock")', 'no clock'],
    ['(concat "a"', '`(` is never closed'],
    ['"a', 'a string is never closed'],
    ['(string-match "[" "")', 'bad regexp'],
    ['(insert "a")', 'only by AUTOINSERTLISP'],
    ['(constructor)', 'unknown function `constructor`'],
    ['__proto__', 'unknown variable `__proto__`'],
  ])('says what is wrong with %s, and where', (text, message) => {
    expect(failure(text)).toMatchObject({ code: 'script', location: here, message: expect.stringContaining(message) });
  });

  it.each([
    ['an endless loop', '(while t)'],
    ['an endless loop that ignores errors', '(while t (ignore-errors (no-such-function)))'],
    ['endless recursion', '(progn (defun f () (f)) (condition-case nil (f) (error 1)))'],
    ['recursion through a primitive', "(progn (defun f (x) (mapcar 'f '(1))) (f 1))"],
    ['a macro that expands to itself', "(progn (defmacro m () '(m)) (m))"],
    ['a string that keeps doubling', '(let ((s "ab")) (while t (setq s (concat s s))))'],
    ['a list that keeps doubling', "(let ((l '(1))) (while t (setq l (append l l))))"],
    ['a number that keeps squaring', '(let ((n 3)) (while t (setq n (* n n))))'],
    ['a huge power', '(expt 7 99999999999)'],
    ['a huge width', '(format "%9999999999d" 1)'],
    ['a huge list', '(make-list 99999999999 0)'],
    ['printing a circular list', '(let ((l (list 1))) (setcdr l l) (format "%s" l))'],
    ['printing a list that holds itself', '(let ((l (list 1))) (setcar l l) (format "%s" l))'],
    ['deep nesting', '('.repeat(100_000)],
  ])('stops %s at a limit', (_, text) => {
    expect(failure(text)).toMatchObject({ code: 'limit', location: here, message: expect.stringContaining('limit') });
  });

  it('takes the names of JavaScript’s own properties like any other', () => {
    const text = '(progn (setq __proto__ 2) (defun constructor (toString) (* toString __proto__)) (constructor 4))';
    expect(lispAmong().evaluateText(text, here)).toBe(8n);
  });

  it('keeps the definitions of one file from the next', () => {
    lispAmong().evaluateText('(defun upcase (x) 1)', here);
    expect(lispAmong().evaluateText('(upcase "a")', here)).toBe('A');
  });

  it('undoes temporary bindings, even after an error', () => {
    const lisp = lispAmong();
    lisp.set('kept', 1n);
    const run = (text: string) => lisp.withBindings({ kept: 2n, 'vl-name': 'a' }, () => lisp.evaluateText(text, here));
    expect(run('(format "%s%d" vl-name kept)')).toBe('a2');
    expect(() => run('(car 1)')).toThrow('expected a list');
    expect([lisp.get('kept'), lisp.get('vl-name')]).toEqual([1n, undefined]);
  });

  it('calls the functions of its host', () => {
    const lisp = lispAmong();
    lisp.defineFunction('verilog-twice', 1, 1, ([text = null]) => asString(text).repeat(2));
    expect(lisp.evaluateText(`(mapconcat 'verilog-twice '("a" "b") "")`, here)).toBe('aabb');
    expect(findingOf(() => lisp.evaluateText('(verilog-twice 1)', here)).message).toContain('`verilog-twice`');
  });

  it('captures inserted text, which goes before the text of an inserted file', () => {
    const form = readLisp('(progn (insert "a") (insert-file "inc/x.vh") (insert "b" ?\\n))', here);
    expect(lispAmong({ 'inc/x.vh': 'wire x;\n' }).capture(form, here)).toBe('ab\nwire x;\n');
  });

  it('loads a required file once', () => {
    const lisp = lispAmong({ 'el/team.el': '(setq loads (1+ loads))' });
    const text = `(progn (setq loads 0) (add-to-list 'load-path "el") (require 'team) (require 'team) loads)`;
    expect(lisp.evaluateText(text, here)).toBe(1n);
  });

  it('reaches the shell and the environment through its host', () => {
    const lisp = lispAmong({}, { shell: (command, directory) => `${directory}$ ${command}`, environment: () => 'ip' });
    const text = '(shell-command-to-string (substitute-in-file-name "ls ${ROOT}/rtl"))';
    expect(lisp.evaluateText(text, here)).toBe('/design$ ls ip/rtl');
  });

  it('cannot catch the refusal to run a program', () => {
    expect(failure('(ignore-errors (shell-command-to-string "ls"))').code).toBe('exec-refused');
  });
});
