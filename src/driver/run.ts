import { resolve } from 'node:path';
import { findingFrom } from '../source/failures.js';
import type { Files } from '../source/files.js';
import { checkSetting } from '../workspace/expansion/settings.js';
import { checkGeneratedFiles, lintFiles } from '../workspace/lint-files.js';
import type { Snapshot } from '../workspace/snapshot.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import { Workspace } from '../workspace/workspace.js';
import { applyConfig, placeInConfig } from './config/config.js';
import { Findings } from './findings.js';
import { deliver } from './output/deliver.js';
import { loadProject, type Project } from './project.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';

/** One pass over a design: a command, one round of `--watch`, or an editor's request. */
export interface Run {
  readonly project: Project;
  /** Those of the command line over those of the config file. */
  readonly options: RunOptions;
  readonly files: Files;
  readonly findings: Findings;
  readonly snapshot: Snapshot;
}

/**
 * Lets `work` use a snapshot of the workspace. An error that ends the whole run, such as a broken config file, becomes a
 * result with exit code 2. Pass the `project` of an earlier run to spare the search for inputs, if no file has come or
 * gone and no config file or list has changed.
 */
export function withRun<Value>(
  workspace: Workspace,
  given: RunOptions,
  work: (run: Run) => Value,
  project?: Project,
): Value | Result {
  const files = workspace.openFiles();
  const findings = new Findings(files);
  let snapshot: Snapshot | undefined;
  try {
    const options = project?.runOptions ?? applyConfig(given, files, findings.report);
    findings.configure(options);
    project ??= loadProject(options, files);
    snapshot = workspace.snapshot(project, files, findings, given);
    const { settings, notations } = snapshot.design;
    for (const [name, value] of settings)
      checkSetting(name, value, placeInConfig(options.projectConfig, name), notations);
    return work({ project, options, files, findings, snapshot });
  } catch (error) {
    findings.report(findingFrom(error, undefined, given.debug));
    return { exitCode: 2, files: [], diagnostics: findings.toDiagnostics() };
  } finally {
    snapshot?.close();
  }
}

/** Expands some files in memory, lints them as the options say, and reports the findings to the run. */
export function checkFiles({ snapshot, options }: Run, files: ReadonlySet<WorkspaceFile> = snapshot.targets): void {
  snapshot.expand(files);
  snapshot.reportExpansion(files);
  if (options.action === 'trim') return;
  if (options.lint === false) checkGeneratedFiles(snapshot, files);
  else lintFiles(snapshot, files);
}

/** A whole run on all inputs: expand, lint, and then write or compare. `finish` may take the place of the last step. */
export function runPipeline(given: RunOptions, finish: (run: Run) => Result = deliver): Result {
  const workspace = new Workspace({ cwd: resolve(given.cwd ?? '.'), system: given.system });
  return withRun(workspace, given, (run) => {
    checkFiles(run);
    return finish(run);
  });
}
