import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { hierarchies } from '../support/hierarchies.js';
import type { FileTree } from '../support/tools.js';

const seeded = { seed: 20261220, numRuns: 60 };

function runAll(tree: FileTree, options = {}) {
  const result = runOn(tree, { inputs: Object.keys(tree), ...options });
  expect(result.exitCode, result.messages.join('\n')).not.toBe(2);
  return result;
}

describe.each(['verilog-mode', 'verilogpp'] as const)('hierarchies in %s', (notation) => {
  const designs = hierarchies(notation);
  const holds = (check: (tree: FileTree, choice: number) => void) =>
    fc.assert(fc.property(designs, fc.nat(), check), seeded);

  test('a second run changes nothing', () =>
    holds((tree) => {
      expect(runAll(runAll(tree).tree, { reformat: true }).written).toEqual([]);
    }));

  test('trimming and a run give the same files', () =>
    holds((tree) => {
      const expanded = runAll(tree).tree;
      expect(runAll(runAll(expanded, { action: 'trim' }).tree).tree).toEqual(expanded);
    }));

  test('a check fails exactly when a run would write', () =>
    holds((tree, choice) => {
      // One file goes back to what it was, or gains a port.
      const name = Object.keys(tree)[choice % Object.keys(tree).length];
      const text = choice % 3 === 0 ? String(tree[name]).replace('(input', '(input late, input') : tree[name];
      const edited = { ...runAll(tree).tree, [name]: text };
      const check = runAll(edited, { check: true });
      const pending = check.files.filter(({ status }) => status === 'pending').map(({ input }) => input);
      expect(check.written).toEqual([]);
      expect(pending).toEqual(runAll(edited).written);
      expect(check.exitCode).toBe(Math.min(pending.length, 1));
    }));

  test('the order of the arguments does not matter', () => {
    const shuffled = designs.chain((tree) => {
      const names = Object.keys(tree);
      return fc.tuple(fc.constant(tree), fc.shuffledSubarray(names, { minLength: names.length }));
    });
    const agrees = ([tree, inputs]: [FileTree, string[]]) => {
      const [usual, other] = [runAll(tree), runAll(tree, { inputs })];
      expect([other.tree, other.messages]).toEqual([usual.tree, usual.messages]);
    };
    fc.assert(fc.property(shuffled, agrees), seeded);
  });
});

test.each(['verilog-mode', 'verilogpp', 'vp3'] as const)(
  'the lint of a run in %s says what a lint of its results says',
  (notation) => {
    const findings = ({ diagnostics }: ReturnType<typeof runAll>) =>
      diagnostics.flatMap(({ file, code, signal }) =>
        code === 'generated-code' ? [] : `${file.replace(/p$/, '')} ${code} ${signal}`,
      );
    const agrees = (tree: FileTree) => {
      const first = runAll(tree, { inputs: [...Object.keys(tree).slice(-1), 'm0.v'], recursive: true });
      const inputs = first.files.map(({ output }) => output);
      expect(new Set(findings(first))).toEqual(new Set(findings(runAll(first.tree, { action: 'lint', inputs }))));
    };
    fc.assert(fc.property(hierarchies(notation), agrees), { ...seeded, numRuns: 150 });
  },
);
