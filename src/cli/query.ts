import { inspect } from '../query/inspect.js';
import { SourceError } from '../source/diagnostics.js';
import { didYouMean } from '../source/search.js';
import { explainNet } from '../query/explain.js';
import { graphText } from '../query/graph.js';
import type { Invocation } from './invocation.js';
import { jsonText } from './machine-reports.js';
import { printDiagnostics } from './report.js';
import { printableLines } from './text-report.js';

/** `--explain` and `--graph`. Returns the exit status. */
export function answerQuery({ options, format, explain, graph }: Invocation): number {
  if (format !== 'text' && format !== 'json')
    throw new SourceError('usage', undefined, '--explain and --graph take --format text or json');
  const { modules, moduleNames, diagnostics, exitCode } = inspect(options, graph);
  printDiagnostics(diagnostics.filter(({ severity }) => severity === 'error'));
  const [module, rival] = modules;
  const found = modules.flatMap((each) =>
    each.nets.filter(({ name }) => name === explain).map((net) => ({ module: each, net })),
  );
  if (graph !== undefined && module) {
    if (rival)
      throw new SourceError(
        'duplicate-module',
        undefined,
        `\`${graph}\` is defined in ${module.file} and ${rival.file}`,
      );
    process.stdout.write(format === 'json' ? jsonText(module) : printableLines(graphText(module)));
  } else if (found.length > 0) {
    const text = (): string => printableLines(found.map((each) => explainNet(each.net, each.module)).join('\n'));
    process.stdout.write(
      format === 'json' ? jsonText(found.map((each) => ({ module: each.module.name, ...each.net }))) : text(),
    );
  } else if (exitCode === 0) {
    const hint = didYouMean(
      graph ?? explain ?? '',
      graph ? moduleNames : modules.flatMap(({ nets }) => nets.map(({ name }) => name)),
    );
    throw new SourceError(
      'usage',
      undefined,
      `the inputs have no ${graph ? `module \`${graph}\`` : `net \`${explain}\``}${hint}`,
    );
  }
  return exitCode;
}
