import { describe, expect, it } from 'vitest';
import { autoLispForms, Templates } from '../../../src/dialects/verilog-mode/templates/templates.js';
import { printLisp } from '../../../src/script/lisp/printer.js';
import { Source } from '../../../src/source/source.js';
import { findingOf, lispAmong } from '../../support/lisp.js';

function read(text: string, foldCase = true) {
  const source = new Source('/design/top.v', text);
  const comments = Array.from(text.matchAll(/\/\*[^]*?\*\/|\/\/.*/g), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
  const templates = new Templates(source, comments, foldCase);
  const lisp = lispAmong();
  const connect = (port: string, { module = 'fifo', instance = 'u12_a3', at = text.length } = {}) =>
    templates.find(module, at)?.connect({
      port,
      instance,
      bits: '[7:0]',
      allBits: '/*[1:0][7:0]*/',
      evaluate: (form, location) => lisp.withBindings({ 'vl-name': port }, () => lisp.evaluateText(form, location)),
    });
  return { source, comments, templates, connect };
}

const withEntries = (...entries: string[]) => read(`/* fifo AUTO_TEMPLATE (\n${entries.join('\n')}\n); */`);

describe('AUTO_TEMPLATE', () => {
  it.each([
    ['.din ( a@[] ),', ' a12[7:0] '],
    ['.din (a[][]),', 'a/*[1:0][7:0]*/'],
    ['.din (),', ''],
    ['.din ({f(a), $b}) , // why', '{f(a), $b}'],
    [String.raw`.d\(.*\) (\1_\&),`, 'in_din'],
    [String.raw`.di\|x (q),`, 'qn'],
    ['.din (a[@"(* @ 2)"]@"nil"),', 'a[24]'],
    [String.raw`.din (@"(concat vl-name \"[]\")"),`, 'din[7:0]'],
    [String.raw`.\(d\)in (@"(upcase \\"\1\\")"),`, 'D'],
    ['.din ("id@"),', '"id12"'],
  ])('connects by %s', (entry, text) => {
    expect(withEntries(entry).connect('din')?.text).toBe(text);
  });

  it('prefers the last exact entry, and then the first regexp', () => {
    const { connect } = withEntries('.d.* (first),', '.d.+ (second),', '.din (early),', '.din (late),');
    expect(['din', 'dout', 'Din'].map((port) => connect(port)?.text)).toEqual(['late', 'first', undefined]);
  });

  it('takes the nearest template above, or else the nearest below', () => {
    const text = '\n/* fifo AUTO_TEMPLATE (.a (one)); */\nHERE\n/* FIFO AUTO_TEMPLATE (.a (two)); */\n';
    const at = [0, text.indexOf('HERE'), text.length];
    expect(at.map((offset) => read(text).connect('a', { at: offset })?.text)).toEqual(['one', 'one', 'two']);
    expect(read(text, false).connect('a')?.text).toBe('one');
  });

  it.each(['// fifo AUTO_TEMPLATE (.a (b));', 'fifo AUTO_TEMPLATE (.a (b));', '/* my fifo AUTO_TEMPLATE (.a (b)); */'])(
    'sees no template in %s',
    (text) => {
      expect(read(text).templates.find('fifo', 0)).toBeUndefined();
    },
  );

  it('shares entries among modules, each with its own regexp for @', () => {
    const { connect } = read('/* fifo AUTO_TEMPLATE\n ram AUTO_TEMPLATE "_\\(.*\\)" (\n.a (n@),\n) */');
    expect([connect('a')?.text, connect('a', { module: 'ram' })?.text]).toEqual(['n12', 'na3']);
    expect(connect('a', { instance: 'plain' })?.text).toBe('n');
  });

  it('tells where an entry is, how it is spelled and whether it is hooked up or used', () => {
    const { source, templates, connect } = withEntries('.a@ (b\\1), // AUTONOHOOKUP', '.c (d),');
    const entry = connect('a4')?.entry;
    expect(entry).toMatchObject({ lhs: '^a\\([0-9]+\\)$', noHookup: true, used: true });
    expect(source.lineAt(entry?.offset ?? 0)).toBe(2);
    expect(templates.unusedEntries()).toMatchObject([{ lhs: 'c', noHookup: false }]);
  });

  it.each([
    ['.a (b)', 'must end in'],
    ['a (b),', 'expected `.port'],
    ['.a b,', 'expected `(`'],
    ['.a\\{2\\} (b),', 'cannot hold `\\{`'],
    ['.\\(a (b),', 'bad regexp'],
    ['.a (@"\'b"),', 'must give a string'],
    ['.a (@"(nope)"),', 'unknown function `nope`'],
  ])('refuses %s at its line, once it is used', (entry, message) => {
    const { source, connect } = withEntries(entry);
    expect(connect('a', { module: 'ram' })).toBeUndefined();
    const finding = findingOf(() => connect('a'));
    expect(finding.message).toContain(message);
    expect(source.lineAt(finding.location?.offset ?? 0)).toBe(2);
  });

  it('refuses a template that its comment cuts short', () => {
    expect(() => read('/* fifo AUTO_TEMPLATE (.a (b), */ );').connect('a')).toThrow('the comment ends');
    expect(() => read('/* fifo AUTO_TEMPLATE */ fifo u (/* (x) */);').connect('a')).toThrow('no `(` follows');
  });
});

describe('AUTO_LISP', () => {
  it('is found in any comment, and may span lines', () => {
    const { source, comments } = read('AUTO_LISP(no)\n// AUTO_LISP(setq a ")")\n/* AUTO_LISP(setq\n b 2) */');
    const forms = autoLispForms(source, comments, true);
    expect(forms.map(({ offset, form }) => [source.lineAt(offset), printLisp(form, true)])).toEqual([
      [2, '(setq a ")")'],
      [3, '(setq b 2)'],
    ]);
  });

  it('must end within its comment', () => {
    const { source, comments } = read('/* AUTO_LISP(setq a 1 */ )');
    expect(() => autoLispForms(source, comments, true)).toThrow('never closed');
  });
});
