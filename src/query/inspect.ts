import type { Result } from '../driver/result.js';
import type { RunOptions } from '../driver/run-options.js';
import { runPipeline } from '../driver/run.js';
import { FileView } from './file-view.js';
import type { ModuleReport } from './module-report.js';
import { groupBy } from '../source/search.js';

/** Expands in memory, writes nothing, and describes the modules of the inputs; or only the one of this name. */
export function inspect(
  options: RunOptions,
  only?: string,
): Result & { modules: ModuleReport[]; moduleNames: string[] } {
  const modules: ModuleReport[] = [];
  const moduleNames: string[] = [];
  const result = runPipeline({ ...options, keepsProvenance: true }, (run) => {
    const diagnostics = run.findings.toDiagnostics();
    const byFile = groupBy(diagnostics, ({ file }) => file);
    for (const file of [...run.snapshot.targets].filter(({ hasFailed }) => !hasFailed)) {
      moduleNames.push(...file.names());
      if (only !== undefined && !file.has(only)) continue;
      const view = new FileView(file, run);
      for (const definition of view.definitions) {
        if ((only ?? definition.name) === definition.name) modules.push(view.inspect(definition).report(byFile));
      }
    }
    return { exitCode: run.findings.hasErrors ? 2 : 0, files: [], diagnostics };
  });
  return { ...result, modules, moduleNames };
}
