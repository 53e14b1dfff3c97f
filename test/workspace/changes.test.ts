import { relative, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deliver } from '../../src/driver/output/deliver.js';
import type { Result } from '../../src/driver/result.js';
import type { RunOptions } from '../../src/driver/run-options.js';
import { checkFiles, runPipeline, withRun } from '../../src/driver/run.js';
import { WatchSession } from '../../src/driver/watch-session.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { changes, changesRoundModules, ChangingDisk, children, designOptions } from '../support/changing-design.js';
import { memoryRoot, memorySystem } from '../support/memory.js';

const seeded = { seed: 20261221, numRuns: Number(process.env.PROPERTY_RUNS ?? 25) };

const outcomeOf = ({ exitCode, files, diagnostics }: Result) => ({
  exitCode,
  diagnostics,
  files: files.map(({ input, status, text }) => ({ input, status, text })),
});

/** Checks all inputs, or only the one at an index. `expanded` has the files whose notations had to run. */
function check(workspace: Workspace, options: RunOptions, only?: number) {
  let expanded: string[] = [];
  const result = withRun(workspace, { ...options, check: true }, (run) => {
    const all = [...run.snapshot.targets];
    const files = new Set(only === undefined ? all : [all[only % all.length]]);
    checkFiles(run, files);
    expanded = all.filter(({ expansion }) => expansion.hasRun).map(({ path }) => run.files.display(path));
    return deliver(run, files);
  });
  return { ...outcomeOf(result), expanded };
}

const longLived = (system: ChangingDisk) => new Workspace({ cwd: memoryRoot, system, isLongLived: true });

test('after each edit, creation or deletion, text and findings are those of a fresh run', () => {
  const step = fc.record({ change: changes, isUnsaved: fc.boolean(), only: fc.option(fc.nat(), { freq: 2 }) });
  const history = fc.array(step, { minLength: 10, maxLength: 20 });
  const holds = fc.property(fc.array(changes, { maxLength: 6 }), history, (first, steps) => {
    const [disk, seen] = [ChangingDisk.withDesign(first), ChangingDisk.withDesign(first)];
    const workspace = longLived(disk);
    check(workspace, designOptions);
    for (const { change, isUnsaved, only } of steps) {
      const path = seen.apply(change);
      // An editor can only hold a file in a folder that exists.
      if (isUnsaved && change.text !== undefined && !/old|inc/.test(change.name)) {
        workspace.documents.edit(path, change.text);
      } else {
        workspace.documents.revert(disk.apply(change));
        workspace.documents.refresh([path]);
      }
      const fresh = new Workspace({ cwd: memoryRoot, system: memorySystem(seen.tree) });
      const [actual, expected] = [workspace, fresh].map((each) => check(each, designOptions, only ?? undefined));
      expect({ ...actual, expanded: [] }).toEqual({ ...expected, expanded: [] });
    }
  });
  fc.assert(holds, seeded);
});

// Random changes seldom meet a child together with the one file that it depends on.
test.each(children)('child %# follows each include, package, macro and setting, and a shift of its lines', (child) => {
  const disk = ChangingDisk.withDesign([
    child,
    { name: 'rtl/chip.vp', text: '@Module -v2k;\n@Instance leaf u;\nendmodule\n' },
  ]);
  const workspace = longLived(disk);
  check(workspace, designOptions);
  for (const change of [{ ...child, text: `\n${child.text}` }, ...changesRoundModules]) {
    workspace.documents.refresh([disk.apply(change)]);
    const expected = check(new Workspace({ cwd: memoryRoot, system: disk }), designOptions);
    expect({ ...check(workspace, designOptions), expanded: [] }, change.name).toEqual({ ...expected, expanded: [] });
  }
});

test('after each change, --watch has written all that a fresh run would', () => {
  const holds = fc.property(fc.array(changes, { minLength: 10, maxLength: 20 }), fc.boolean(), (history, lint) => {
    const system = ChangingDisk.withDesign([]);
    const written: string[] = [];
    const write = (path: string, bytes: Uint8Array) =>
      void written.push(system.apply({ name: relative(memoryRoot, path), text: bytes.toString() }));
    const store = { write, isReadOnly: () => false, touch: () => undefined };
    const options = { ...designOptions, system, store, lint };
    const session = new WatchSession(options);
    session.update([]);
    for (const change of history) {
      session.update([system.apply(change)]);
      expect(session.update(written.splice(0))).toBeUndefined();
      const { files } = runPipeline({ ...options, check: true });
      expect(files.filter(({ status }) => status === 'pending').map(({ input }) => input)).toEqual([]);
    }
  });
  fc.assert(holds, seeded);
});

const parents = {
  'auto.v': 'module auto (/*AUTOARG*/);\n/*AUTOINPUT*/\nleaf u (/*AUTOINST*/);\nendmodule\n',
  'macro.v': 'module macro (/**AUTOINTERFACE**/);\n/**INST leaf.v u\n**/\nendmodule\n',
  'top.vp': '@Module -v2k;\n@Instance auto u;\n@Instance leaf v;\nendmodule\n',
};
const leaf = (ports: string, body: readonly string[]) => `module leaf (${ports});\n${body.join('\n')}\nendmodule\n`;
const bodyLines = fc.shuffledSubarray([
  '// A comment.',
  '',
  'wire [1:0] spare;',
  'reg state;',
  'assign spare = a[1:0];',
  'always @(posedge a[0]) state <= !state;',
  'function f(input x); f = !x; endfunction',
  'twig w (.t(a[2]));',
  'twig z (/*AUTOINST*/);',
  'if (1) begin : block wire inner; end',
]);

test('an edit inside the body of a child expands no parent, and one to its ports expands them all', () => {
  const options = { inputs: ['leaf.v', ...Object.keys(parents)], cwd: memoryRoot };
  const holds = fc.property(fc.array(bodyLines, { minLength: 3, maxLength: 6 }), (bodies) => {
    const workspace = longLived(new ChangingDisk({ ...parents, 'twig.v': 'module twig (input t);\nendmodule\n' }));
    const expandedAfter = (text: string) => {
      workspace.documents.edit(resolve(memoryRoot, 'leaf.v'), text);
      const { expanded, exitCode } = check(workspace, options);
      expect(exitCode).toBe(1);
      return expanded.filter((name) => name !== 'leaf.v');
    };
    expect(expandedAfter(leaf('input [3:0] a', []))).toHaveLength(3);
    for (const body of bodies) expect(expandedAfter(leaf('input [3:0] a', body))).toEqual([]);
    expect(expandedAfter(leaf('input [4:0] a', []))).toHaveLength(3);
  });
  fc.assert(holds, seeded);
});

test('a change stops at the first module whose ports it leaves alone', () => {
  const workspace = longLived(
    new ChangingDisk({
      'leaf.v': leaf('input a', []),
      'middle.v': 'module middle (input a);\nleaf u (/*AUTOINST*/);\nendmodule\n',
      'top.v': 'module top (input a);\nmiddle u (/*AUTOINST*/);\nendmodule\n',
    }),
  );
  const options = { inputs: ['.'], cwd: memoryRoot };
  check(workspace, options);
  workspace.documents.edit(resolve(memoryRoot, 'leaf.v'), leaf('input a, input b', []));
  expect(check(workspace, options).expanded).toEqual(['leaf.v', 'middle.v']);
});

test('the results that a workspace keeps hold on to no earlier snapshot', async () => {
  const disk = ChangingDisk.withDesign([]);
  const workspace = longLived(disk);
  const snapshots = fc.sample(changes, { ...seeded, numRuns: 60 }).map((change) => {
    workspace.documents.refresh([disk.apply(change)]);
    return withRun(workspace, designOptions, (run) => (checkFiles(run), new WeakRef(run.snapshot.design)));
  });
  // A WeakRef holds its target until the current job ends.
  await new Promise((done) => setTimeout(done));
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  expect(snapshots.slice(0, -1).filter((each) => !(each instanceof WeakRef) || each.deref())).toHaveLength(0);
  expect(check(workspace, designOptions).files).not.toHaveLength(0);
});
