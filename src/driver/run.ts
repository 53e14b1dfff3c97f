import { resolve } from 'node:path';
import { Scripts } from '../script/scripts.js';
import { disk } from '../source/file-system.js';
import { Files } from '../source/files.js';
import { applyConfig } from './config/config.js';
import { failDependants } from './dependants.js';
import { findingFrom, Findings } from './findings.js';
import { lintUnits } from './lint-units.js';
import { deliver } from './output/deliver.js';
import { Project } from './project.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';

/** The whole pipeline: expand bottom-up, lint, and write or compare. `finish` may take the place of the last step. */
export function runPipeline(given: RunOptions, finish: (project: Project) => Result = deliver): Result {
  const files = new Files(resolve(given.cwd ?? '.'), given.system ?? disk);
  const findings = new Findings(files);
  const scripts = new Scripts(given.print ?? (() => undefined), given.printError, (path) =>
    files.pathsNeeded.add(path),
  );
  try {
    const options = applyConfig(given, files, findings.report);
    findings.configure(options);
    const project = new Project(options, files, findings, scripts);
    let done = 0;
    for (const unit of project.units) {
      for (const job of unit.jobs) project.scheduler.expandModule(unit, job);
      options.progress?.('expanding', ++done, project.units.size);
    }
    options.onExpanded?.();
    failDependants(project.units, files);
    if (options.action !== 'trim') lintUnits(project);
    return finish(project);
  } catch (error) {
    findings.report(findingFrom(error, undefined, given.debug));
    return { exitCode: 2, files: [], diagnostics: findings.toDiagnostics(new Map()) };
  } finally {
    scripts.close();
  }
}
