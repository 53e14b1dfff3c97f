import { describe, expect, it } from 'vitest';
import { defaultSettings, parseSetting, SettingsReader } from '../../../src/dialects/verilog-mode/settings/settings.js';
import type { Finding } from '../../../src/source/diagnostics.js';
import { findingOf, lispAmong } from '../../support/lisp.js';
import { memoryFiles } from '../../support/memory.js';
import type { FileTree } from '../../support/tools.js';

const block = (...lines: string[]) => ['Local Variables:', ...lines, 'End:'].map((line) => `// ${line}\n`).join('');

function load(text: string, tree: FileTree = {}, overrides: Record<string, string> = {}) {
  const files = memoryFiles({ 'rtl/top.v': text, ...tree });
  const source = files.read('rtl/top.v');
  const reader = new SettingsReader(new Map(Object.entries(overrides)));
  const lisp = lispAmong();
  const warnings: string[] = [];
  const report = ({ location, message }: Finding) =>
    warnings.push(`${location?.source.lineAt(location.offset)}: ${message}`);
  const live = reader.attach(source, files, lisp, report);
  live.runEvals();
  return { live, lisp, warnings, reader, files, source, report };
}

describe('local variables', () => {
  it('are read as plain values', () => {
    const { live, warnings } = load(
      block(
        'verilog-auto-inst-sort:t',
        'verilog-auto-inst-vector: unsigned  the rest is ignored',
        'verilog-typedef-regexp: "\\\\(_t\\\\)$"',
        'verilog-library-directories:("."',
        '   "../ip")',
        'tab-width: 4',
      ),
    );
    expect(warnings).toEqual([]);
    expect(live.current).toEqual({
      ...defaultSettings,
      'auto-inst-sort': true,
      'auto-inst-vector': 'unsigned',
      'typedef-regexp': '\\(_t\\)$',
      'library-directories': ['.', '../ip'],
      'tab-width': 4,
    });
  });

  it('may repeat a suffix', () => {
    expect(load('/* local variables: */\n/* tab-width: 2 */\n/* end: */').live.current['tab-width']).toBe(2);
  });

  it.each([
    ['has no end', '// Local Variables:\n// tab-width: 2\n'],
    ['is far from the end of the file', block('tab-width: 2') + '\n'.repeat(3000)],
    ['lies before a form feed', `${block('tab-width: 2')}\f\n`],
    ['is the second', block() + block('tab-width: 2')],
  ])('are ignored in a block that %s', (_, text) => {
    expect(load(text).live.current).toEqual(defaultSettings);
  });

  it('must repeat their prefix', () => {
    expect(findingOf(() => load('// Local Variables:\n//tab-width: 2\n// End:\n'))).toMatchObject({
      code: 'setting',
      location: { offset: 20 },
    });
  });

  it('survive a bad neighbour, of which there is a warning', () => {
    const { live, warnings } = load(
      block(
        'verilog-auto-arg-sort: 1',
        'verilog-auto-inst-srot: t',
        'verilog-typedef-regexp: "\\\\("',
        'verilog-library-files: ("a"',
        'tab-width: 2',
      ),
    );
    expect(live.current).toEqual({ ...defaultSettings, 'tab-width': 2 });
    expect(warnings.sort()).toEqual([
      expect.stringMatching(/^2: .*must be nil or t, not 1/),
      expect.stringMatching(/^3: .*did you mean `verilog-auto-inst-sort`/),
      expect.stringMatching(/^4: .*bad regexp/),
      expect.stringMatching(/^5: .*never closed/),
    ]);
  });

  it('may be the editor’s own, or macros', () => {
    const names = ['cexp-indent', 'indent-level-module', 'align-typedef-regexp', 'auto-newline', 'linter', 'tool'];
    const { lisp, warnings } = load(block('mode: verilog', 'vh-W: "8"', ...names.map((name) => `verilog-${name}: 1`)));
    expect([warnings, lisp.get('vh-W')]).toEqual([[], '8']);
  });
});

describe('layers of settings', () => {
  it('go from --set through .dir-locals.el and the first line to the block', () => {
    const { live, reader, source, files } = load(
      `// -*- mode: Verilog; verilog-case-indent: 3; tab-width: 3 -*-\n${block('tab-width: 4')}`,
      { '.dir-locals.el': '((verilog-mode (fill-column . 2) (verilog-case-indent . 5)) (nil (fill-column . 9)))' },
      { 'verilog-indent-level': '1', 'fill-column': '1' },
    );
    expect(live.current).toMatchObject({ 'indent-level': 1, 'fill-column': 2, 'case-indent': 3, 'tab-width': 4 });
    expect(reader.plain(source, files)).toEqual(live.current);
  });

  it.each([
    ['(("rtl" . ((nil . ((tab-width . 2))))) (nil . ((tab-width . 3))))', 2],
    ['(("sim" . ((nil . ((tab-width . 2))))) (c-mode . ((tab-width . 3))))', 8],
    ['((nil . ((subdirs . nil) (tab-width . 2))))', 8],
    ['((nil . ((eval . (setq-local tab-width 5)))))', 5],
  ])('take from %s what concerns the file', (text, width) => {
    expect(load('', { '.dir-locals.el': text }).live.current['tab-width']).toBe(width);
  });

  it('use only the nearest .dir-locals.el, and warn of its faults', () => {
    const tree = { '.dir-locals.el': '((nil (tab-width . 2)))', 'rtl/.dir-locals.el': '((nil\n(tab-width . x)))' };
    const { reader, source, files, report, warnings } = load('', tree);
    expect(reader.attach(source, files, lispAmong(), report).current['tab-width']).toBe(8);
    expect([...new Set(warnings)]).toEqual([expect.stringMatching(/^2: `tab-width` must be/)]);
  });
});

describe('settings and Lisp', () => {
  it('see each other’s values', () => {
    const { live, lisp } = load(block('tab-width: 4', `eval: (add-to-list 'verilog-library-directories "ip" t)`));
    expect(live.current['library-directories']).toEqual(['.', 'ip']);
    lisp.evaluateText('(setq verilog-auto-inst-column (* tab-width 8) verilog-auto-arg-sort 1)', undefined);
    expect(live.current).toMatchObject({ 'auto-inst-column': 32, 'auto-arg-sort': true });
  });

  it('pass on to libraries what Lisp assigns, unless the file lists it too', () => {
    const text = block('tab-width: 4', 'eval: (setq tab-width 2 verilog-typedef-regexp "_t$")');
    const { live, reader, files } = load(text, { 'lib.v': '' });
    expect(reader.plain(files.read('lib.v'), files, live.inherited)).toEqual({
      ...defaultSettings,
      'typedef-regexp': '_t$',
    });
  });

  it('go on after an eval that needs the editor, but not after one that fails', () => {
    const { live, warnings } = load(block('eval: (font-lock-mode 1)', 'eval: (setq tab-width 2)'));
    expect([live.current['tab-width'], warnings]).toEqual([2, [expect.stringMatching(/^2: .*`font-lock-mode`/)]]);
    expect(findingOf(() => load(block('eval: (/ 1 0)'))).code).toBe('script');
  });
});

describe('--set', () => {
  it.each([
    ['verilog-auto-inst-sort', 'true', true],
    ['verilog-case-fold', 'nil', false],
    ['verilog-auto-arg-format', 'single', 'single'],
    ['verilog-auto-inst-column', '32', 32],
    ['verilog-auto-wire-type', 'logic', 'logic'],
    ['verilog-auto-wire-type', 'nil', undefined],
    ['verilog-assignment-delay', '#1 ', '#1 '],
    ['verilog-typedef-regexp', '\\(_t\\)$', '\\(_t\\)$'],
    ['verilog-typedef-regexp', '"\\\\(_t\\\\)$"', '\\(_t\\)$'],
    ['verilog-library-extensions', '(".v" ".vh")', ['.v', '.vh']],
    ['verilog-library-flags', '-y lib', ['-y lib']],
  ])('takes %s=%s', (name, text, value) => {
    expect(parseSetting(name, text)).toStrictEqual({ [name.replace('verilog-', '')]: value });
  });

  it.each([
    ['tab-width', '0', 'must be an integer from 1'],
    ['verilog-library-files', '(1)', 'must be a list of strings'],
    ['auto-inst-sort', 't', 'did you mean `verilog-auto-inst-sort`'],
    ['constructor', 't', 'unknown setting'],
  ])('refuses %s=%s', (name, text, message) => {
    expect(() => parseSetting(name, text)).toThrow(message);
  });
});
