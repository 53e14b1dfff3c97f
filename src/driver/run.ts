import { resolve } from 'node:path';
import { Scripts } from '../script/scripts.js';
import { SourceError } from '../source/diagnostics.js';
import { disk } from '../source/file-system.js';
import { Files, systemCause } from '../source/files.js';
import { Source } from '../source/source.js';
import { depfileText } from './depfile.js';
import { findingFrom, Findings } from './findings.js';
import { lintUnits } from './lint-units.js';
import { Outcome } from './outcome.js';
import { Project } from './project.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';
import { diskStore } from './store.js';
import type { Unit } from './unit.js';

/** The whole pipeline: expand bottom-up, lint, and write or compare. */
export function runPipeline(options: RunOptions): Result {
  const files = new Files(resolve(options.cwd ?? '.'), options.system ?? disk);
  const findings = new Findings(files);
  const scripts = new Scripts(options.print ?? (() => undefined), options.printError);
  try {
    findings.configure(options);
    const project = new Project(options, files, findings, scripts);
    for (const unit of project.units) for (const job of unit.jobs) project.scheduler.expandModule(unit, job);
    failDependants(project);
    if (options.lint !== false && options.action !== 'trim') lintUnits(project);
    return deliver(project);
  } catch (error) {
    findings.report(findingFrom(error, undefined, options.debug));
    return { exitCode: 2, files: [], diagnostics: findings.toDiagnostics(new Map()) };
  } finally {
    scripts.close();
  }
}

/** A file is not written if it rests on one that is not. */
function failDependants({ units, files }: Project): void {
  const users = new Map<Unit, Unit[]>();
  const all = new Set(units);
  for (const unit of all) {
    for (const child of unit.dependencies.keys()) {
      all.add(child);
      users
        .set(child, users.get(child) ?? [])
        .get(child)
        ?.push(unit);
    }
  }
  const failed = [...all].filter(({ hasFailed }) => hasFailed);
  for (const child of failed) {
    for (const user of users.get(child) ?? []) {
      if (user.hasFailed) continue;
      const message = `this needs ${files.display(child.path)}, which has an error`;
      user.report({ code: 'dependency', location: user.dependencies.get(child), message });
      failed.push(user);
    }
  }
}

function outcomeOf(unit: Unit, { options, files }: Project): Outcome {
  const list = options.depends ? unit.expansions.find((each) => each.dependencyList)?.dependencyList?.() : undefined;
  const text = list === undefined && !unit.hasFailed ? unit.result : undefined;
  return new Outcome(unit, text ?? new Source(unit.path, list ?? ''), files, options.store ?? diskStore);
}

function deliver(project: Project): Result {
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
      failDependants(project);
      for (const outcome of due()) outcome.unit.attempt(() => outcome.write());
      if (options.depfile !== undefined && !findings.hasErrors) writeDepfile(options.depfile, project);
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
  const { realPath } = files.system;
  const inputs = new Set(outcomes.map(({ unit }) => realPath(unit.path)));
  const writers = new Map<string, Unit>();
  const clashing = new Set<Outcome>();
  for (const outcome of outcomes) {
    const { unit } = outcome;
    const isDirected = options.output !== undefined && unit.input.output === files.resolve(options.output);
    if (unit.input.output === undefined || (outcome.isInPlace && !isDirected)) continue;
    const target = realPath(unit.input.output);
    const rival = writers.get(target);
    writers.set(target, unit);
    const isInput = inputs.has(target) || files.pathsRead.has(unit.input.output);
    const cause = rival ? `${files.display(rival.path)} goes there too` : isInput && 'it is also an input';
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

function writeDepfile(name: string, { units, files, options }: Project): void {
  const outputs = [...units].flatMap(({ input }) => input.output ?? []);
  const path = files.resolve(name);
  if (files.pathsRead.has(path) || outputs.includes(path)) {
    throw new SourceError('file', undefined, `cannot write ${name}: it is also an input or an output`);
  }
  try {
    (options.store ?? diskStore).write(path, Buffer.from(depfileText(outputs, files)));
  } catch (error) {
    throw new SourceError('file', undefined, `cannot write ${name}: ${systemCause(error)}`);
  }
}
