import { pathKey } from '../../source/path-names.js';
import { Source } from '../../source/source.js';
import { failDependants } from '../dependants.js';
import { Outcome } from './outcome.js';
import type { Project } from '../project.js';
import type { Result } from '../result.js';
import { prepareDepfile, writeManifest } from './side-files.js';
import type { Unit } from '../unit.js';

function outcomeOf(unit: Unit, project: Project): Outcome {
  const list = project.options.depends
    ? unit.expansions.find((each) => each.dependencyList)?.dependencyList?.()
    : undefined;
  const text = list === undefined && !unit.hasFailed ? unit.result : undefined;
  return new Outcome(unit, text ?? new Source(unit.path, list ?? ''), project);
}

/** Writes the results of a run, or compares them with what is there. */
export function deliver(project: Project): Result {
  const { options, findings } = project;
  const outcomes = Array.from(project.units, (unit) => outcomeOf(unit, project));
  // The list of `--depends` is wanted most when a file that it names is still missing.
  const isDue = ({ unit }: Outcome): boolean =>
    !unit.hasFailed || (options.depends === true && unit.template === 'vp3');
  const failsOnWarnings = options.warningsFail === true && findings.hasWarnings;
  const isHeldBack = options.check === true || failsOnWarnings;
  if (options.action !== 'lint') {
    const clashing = refuseClashes(outcomes, project);
    const due = (): Outcome[] => outcomes.filter((outcome) => isDue(outcome) && !clashing.has(outcome));
    if (!isHeldBack) {
      for (const outcome of due()) outcome.unit.attempt(() => outcome.requireWritable());
      failDependants(project.units, project.files);
      const { depfile } = options;
      const writeDepfile = depfile === undefined || findings.hasErrors ? undefined : prepareDepfile(depfile, project);
      for (const outcome of due()) outcome.unit.attempt(() => outcome.write());
      const manifest = project.settings.get('manifest');
      if (!findings.hasErrors) writeDepfile?.();
      if (manifest) writeManifest(manifest, due(), project);
    } else if (options.check) {
      for (const outcome of due()) if (outcome.differs) reportPending(outcome, project);
    }
  }
  const results = outcomes.map((outcome) => outcome.toResult(isHeldBack && options.action !== 'lint'));
  const rewritten = outcomes.filter(
    ({ unit, isWritten, isInPlace }) =>
      (isWritten && isInPlace) || (unit.input.output === undefined && !unit.template && !isHeldBack && !unit.hasFailed),
  );
  const isPending = options.check === true && results.some(({ status }) => status === 'pending');
  return {
    exitCode: findings.hasErrors ? 2 : isPending || failsOnWarnings ? 1 : 0,
    files: results,
    diagnostics: findings.toDiagnostics(new Map(rewritten.map(({ unit, text }) => [unit.path, text]))),
  };
}

/** Refuses the outputs that would replace an input, or each other. */
function refuseClashes(outcomes: readonly Outcome[], { files, options }: Project): Set<Outcome> {
  const keyOf = (path: string): string => pathKey(files.realPath(path));
  let inputs: Set<string> | undefined;
  const writers = new Map<string, Unit>();
  const clashing = new Set<Outcome>();
  for (const outcome of outcomes) {
    const { unit } = outcome;
    const isDirected = options.output !== undefined && unit.input.output === files.resolve(options.output);
    if (unit.input.output === undefined || (outcome.isInPlace && !isDirected)) continue;
    const target = keyOf(unit.input.output);
    const rival = writers.get(target);
    writers.set(target, unit);
    inputs ??= new Set([...outcomes.map((each) => each.unit.path), ...files.pathsRead].map(keyOf));
    const cause = rival ? `${files.display(rival.path)} goes there too` : inputs.has(target) && 'it is also an input';
    if (!cause) continue;
    unit.report(outcome.refusal(cause).finding);
    clashing.add(outcome);
  }
  return clashing;
}

function reportPending(outcome: Outcome, { findings, files }: Project): void {
  const message = `${files.display(outcome.unit.outputPath)} is not up to date`;
  findings.report({ code: 'pending', location: outcome.firstDifference(), message });
}
