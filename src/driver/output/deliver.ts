import { pathKey } from '../../source/path-names.js';
import { Source } from '../../source/source.js';
import { Outcome } from './outcome.js';
import type { Run } from '../run.js';
import type { RunResult } from '../result.js';
import { prepareDepfile, writeBaseline, writeManifest } from './side-files.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';

function outcomeOf(file: WorkspaceFile, run: Run): Outcome {
  const list = run.options.depends ? file.expansion.dependencyList() : undefined;
  const text = list === undefined && !file.hasFailed ? file.result : undefined;
  return new Outcome(file, text ?? new Source(file.path, list ?? ''), run);
}

/** Writes the results of a run, or compares them with what is there. */
export function deliver(run: Run, targets: ReadonlySet<WorkspaceFile> = run.snapshot.targets): RunResult {
  const { options, findings, snapshot } = run;
  const outcomes = Array.from(targets, (file) => outcomeOf(file, run));
  // The list of `--depends` is wanted most when a file that it names is still missing.
  const isDue = ({ file }: Outcome): boolean =>
    !file.hasFailed || (options.depends === true && file.template === 'vp3');
  if (options.updateBaseline) writeBaseline(targets, run);
  const failsOnWarnings = options.warningsFail === true && findings.hasWarnings;
  const isHeldBack = options.check === true || failsOnWarnings;
  if (options.action !== 'lint') {
    const clashing = refuseClashes(outcomes, run);
    const due = (): Outcome[] => outcomes.filter((outcome) => isDue(outcome) && !clashing.has(outcome));
    if (!isHeldBack) {
      for (const outcome of due()) snapshot.attempt(outcome.file, () => outcome.requireWritable());
      snapshot.reportExpansion(targets);
      const { depfile } = options;
      const writeDepfile = depfile === undefined || findings.hasErrors ? undefined : prepareDepfile(depfile, run);
      for (const outcome of due()) snapshot.attempt(outcome.file, () => outcome.write());
      const manifest = options.settings?.manifest;
      if (!findings.hasErrors) writeDepfile?.();
      if (manifest) writeManifest(manifest, due(), run);
    } else if (options.check) {
      for (const outcome of due()) if (outcome.differs) reportPending(outcome, run);
    }
  }
  const results = outcomes.map((outcome) => outcome.toResult(isHeldBack && options.action !== 'lint'));
  const rewritten = outcomes.filter(
    ({ file, isWritten, isInPlace }) =>
      (isWritten && isInPlace) || (file.input.output === undefined && !file.template && !isHeldBack && !file.hasFailed),
  );
  const isPending = options.check === true && results.some(({ status }) => status === 'pending');
  const diagnostics = findings.toDiagnostics(new Map(rewritten.map(({ file, text }) => [file.path, text])));
  const withDirectives = [...targets].filter(({ template, expansion }) => template ?? expansion.text?.generated);
  return {
    exitCode: findings.hasErrors ? 2 : isPending || failsOnWarnings ? 1 : 0,
    files: results,
    diagnostics,
    details: {
      warningsFail: options.warningsFail === true,
      filesWithDirectives: new Set(withDirectives.map(({ path }) => run.files.display(path))),
      acceptedWarnings: findings.baseline ? findings.allDiagnostics().length - diagnostics.length : 0,
    },
  };
}

/** Refuses the outputs that would replace an input, or each other. */
function refuseClashes(outcomes: readonly Outcome[], { files, options, snapshot }: Run): Set<Outcome> {
  const keyOf = (path: string): string => pathKey(files.realPath(path));
  let inputs: Set<string> | undefined;
  const writers = new Map<string, WorkspaceFile>();
  const clashing = new Set<Outcome>();
  for (const outcome of outcomes) {
    const { file } = outcome;
    const isDirected = options.output !== undefined && file.input.output === files.resolve(options.output);
    if (file.input.output === undefined || (outcome.isInPlace && !isDirected)) continue;
    const target = keyOf(file.input.output);
    const rival = writers.get(target);
    writers.set(target, file);
    inputs ??= new Set([...outcomes.map((each) => each.file.path), ...files.pathsRead].map(keyOf));
    const cause = rival ? `${files.display(rival.path)} goes there too` : inputs.has(target) && 'it is also an input';
    if (!cause) continue;
    snapshot.report(file, outcome.refusal(cause).finding);
    clashing.add(outcome);
  }
  return clashing;
}

function reportPending(outcome: Outcome, { findings, files }: Run): void {
  const message = `${files.display(outcome.file.outputPath)} is not up to date`;
  findings.report({ code: 'pending', location: outcome.firstDifference(), message });
}
