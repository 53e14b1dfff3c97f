/** The functions of verilog-mode that templates call, and that need nothing but their arguments and Lisp's variables. */
import { quoteEmacsRegexp } from '../../../script/emacs-regexp.js';
import { asIndex, asInteger, asString } from '../../../script/lisp/arguments.js';
import type { Lisp } from '../../../script/lisp/lisp.js';
import { type LispValue, list, listItems, symbol } from '../../../script/lisp/values.js';
import type { Report } from '../../../source/diagnostics.js';
import type { Location } from '../../../source/source.js';
import { parseSelect } from '../../../syntax/parse.js';
import { simplifyRange } from '../layout/simplify.js';
import { widthText } from '../markers/zero.js';

type Call = (name: string, ...args: LispValue[]) => LispValue;

/** Whether a text is a number, a sized literal or a range of numbers. */
export const isNumberLike = (text: string): boolean => /^[\d \t:]+$|^[\d \t]+'s?[hdxbo]?[_xz?\da-f \t]*$/i.test(text);

/** Unlike `replace-regexp-in-string`, this searches the changed text again, from the replacement's written length on. */
function replaceMatches(
  call: Call,
  [from = null, to = null, fixedCase = null, literal = null, given = null]: readonly LispValue[],
): string {
  let text = asString(given);
  for (let start = 0, found; (found = call('string-match', from, text, BigInt(start))) !== null;) {
    text = asString(call('replace-match', to, fixedCase, literal, text));
    start = Math.min(text.length, asIndex(found) + asString(to).length);
  }
  return text;
}

export function defineHelpers(lisp: Lisp, report: Report): void {
  const define = (
    name: string,
    least: number,
    most: number,
    run: (args: readonly LispValue[], call: Call, at: Location | undefined) => LispValue | undefined,
  ): void =>
    lisp.defineFunction(`verilog-${name}`, least, most, (args, at) => {
      const call: Call = (callee, ...values) =>
        lisp.evaluate(list([symbol(callee), ...values.map((value) => list([symbol('quote'), value]))]), at);
      return run(args, call, at);
    });
  const matchFolding = (call: Call, ...args: LispValue[]): LispValue =>
    lisp.withBindings({ 'case-fold-search': lisp.get('verilog-case-fold') ?? null }, () =>
      call('string-match', ...args),
    );

  define('string-replace-matches', 5, 5, (args, call) => replaceMatches(call, args));
  define('string-remove-spaces', 1, 1, ([text = null]) => asString(text).replace(/^[ \t]+|(?<![ \t])[ \t]+$/gm, ''));
  define('string-match-fold', 2, 3, (args, call) => matchFolding(call, ...args));
  define('regexp-opt', 1, 2, (args, call) => call('regexp-opt', ...args));
  define('regexp-words', 1, 1, ([words = null]) => {
    const choices = (listItems(words) ?? []).map((word) => quoteEmacsRegexp(asString(word)));
    return `\\<\\(${choices.join('\\|')}\\)\\>`;
  });
  define('enum-ascii', 2, 2, ([name = null, prefix = null], call) =>
    lisp.withBindings({ 'case-fold-search': true }, () =>
      (prefix === null ? asString(name) : replaceMatches(call, [prefix, '', null, null, name])).toLowerCase(),
    ),
  );
  define('typedef-name-p', 1, 1, ([name = null], call) => {
    const pattern = lisp.get('verilog-typedef-regexp') ?? null;
    return pattern === null ? null : matchFolding(call, pattern, name);
  });

  define('is-number', 1, 1, ([text = null]) => (isNumberLike(asString(text)) ? 0n : null));
  define('clog2', 1, 1, ([value = null]) => {
    const count = asInteger(value);
    return BigInt(count <= 1n ? 0 : (count - 1n).toString(2).length);
  });
  define('make-width-expression', 1, 1, ([range = null]) =>
    range === null ? '1' : widthText(parseSelect(`[${asString(range).replace(/^\[(.*)\]$/s, '$1')}]`)),
  );
  define('simplify-range-expression', 1, 1, ([text = null]) => simplifyRange(asString(text)));

  define('set-define', 2, 4, ([name = null, value = null]) => void lisp.set(`vh-${asString(name)}`, value));
  define('substitute-file-name-path', 2, 2, ([name = null, directory = null], call) => {
    const path = call('substitute-in-file-name', name);
    return directory === null ? path : call('expand-file-name', path, directory);
  });
  define('insert', 0, Infinity, (args, call) => call('insert', ...args));
  for (const name of ['warn', 'warn-error']) {
    define(name, 1, Infinity, (args, call, location) => {
      const message = asString(call('format', ...args));
      report({ code: 'script', severity: 'warning', location, message });
      return `%Warning: ${message}`;
    });
  }
}
