import { Chalk, chalkStderr } from 'chalk';
import { configName } from '../driver/config/config.js';
import { templateKind } from '../workspace/templates.js';
import type { Diagnostic, Result, RunResult } from '../driver/result.js';
import { counted } from '../source/diagnostics.js';
import { withSlashes } from '../source/path-names.js';
import type { Invocation } from './invocation.js';
import { machineReport } from './machine-reports.js';
import { countOf, isInherited, isWarning, mostWarningsInFull, sampleOf, summary, tableOfCounts } from './summary.js';
import { formatDiagnostic, printable, printableLines } from './text-report.js';

/** In verilogpp's words, which scripts may look for. */
function verilogppSummary(result: Result, { options, verbosity }: Invocation): string {
  const words = {
    written: 'UPDATED',
    pending: 'NEEDS UPDATE',
    failed: '',
    unchanged: verbosity === 'quiet' ? '' : 'no change.',
  };
  const lines = result.files.flatMap(({ input, output = input, status }) =>
    words[status] ? `${printable(output)}: ${words[status]}` : [],
  );
  const pending = countOf(result, 'pending');
  lines.push(
    `Processed ${result.files.length} files and made ${counted(pending + countOf(result, 'written'), 'change')}.`,
  );
  if (options.check && pending > 0) lines.push('verilogpp would change files.');
  if (options.check && result.exitCode === 0) lines.push('verilogpp check indicates all files up to date.');
  return `${lines.join('\n')}\n`;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], isBrief = false): void {
  // chalk then stays unloaded.
  if (diagnostics.length === 0) return;
  const paint = process.env.NO_COLOR ? new Chalk({ level: 0 }) : chalkStderr;
  process.stderr.write(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, paint, isBrief)).join(''));
}

/** Whether a result belongs on standard output, even if an error has left that empty. */
function usesStandardOutput({ files }: Result, { options }: Invocation): boolean {
  if (options.action === 'lint' || options.check) return false;
  if (options.output === '/dev/stdout') return true;
  if (files.length > 0) return files.some(({ output }) => output === undefined);
  // The run ended before it had its inputs, so only the command line can tell.
  const { inputs, output, outDir } = options;
  if (output !== undefined) return output === '-';
  const isLoneTemplate = inputs.length === 1 && outDir === undefined && templateKind(inputs[0] ?? '') === 'vp3';
  return isLoneTemplate || inputs.includes('-');
}

/** Prints results, diffs, diagnostics and the summary, each where it belongs. */
export function printResult(result: RunResult, invocation: Invocation, seconds: number): void {
  const { options, format, verbosity } = invocation;
  for (const file of result.files) {
    const isWanted = options.action !== 'lint' && !options.check && (result.exitCode === 0 || options.depends);
    if (file.output === undefined && isWanted) process.stdout.write(file.bytes());
    // A terminal gets a diff to read, and a pipe gets the exact bytes, which apply.
    if (options.check && format === 'text' && file.status === 'pending')
      process.stdout.write(process.stdout.isTTY ? printableLines(file.diff()) : file.patch());
    if (verbosity === 'verbose') process.stderr.write(`${printable(file.output ?? file.input)}: ${file.status}\n`);
  }
  if (format !== 'text') {
    const stream = usesStandardOutput(result, invocation) ? process.stderr : process.stdout;
    const mainFile = result.files[0]?.input ?? options.inputs.find((input) => input !== '-') ?? configName;
    return void stream.write(machineReport(format, result.diagnostics, withSlashes(mainFile)));
  }
  printText(result, invocation, seconds);
}

/** Warnings first and errors last, where they stay on the screen. */
function printText(result: RunResult, invocation: Invocation, seconds: number): void {
  const { options, verbosity } = invocation;
  const { diagnostics, details, files } = result;
  const warningsFail = details?.warningsFail ?? options.warningsFail;
  const warnings = verbosity !== 'quiet' || options.asVerilogpp || warningsFail ? diagnostics.filter(isWarning) : [];
  const isAdvice = !warningsFail && options.action !== 'lint' && verbosity !== 'verbose';
  const isAbridged = isAdvice && warnings.length > mostWarningsInFull;
  printDiagnostics(isAbridged ? sampleOf(warnings, result) : warnings, isAbridged);
  if (isAbridged) process.stderr.write(tableOfCounts(warnings));
  const isFilter = files.every(({ output }) => output === undefined);
  const hasSummary = !options.asVerilogpp && verbosity !== 'quiet' && !isFilter;
  const isCounted = (error: Diagnostic): boolean => hasSummary && verbosity !== 'verbose' && isInherited(error);
  printDiagnostics(diagnostics.filter((each) => each.severity === 'error' && !isCounted(each)));
  if (options.asVerilogpp) process.stderr.write(verilogppSummary(result, invocation));
  else if (hasSummary) process.stderr.write(summary(result, invocation, isAbridged, seconds));
}
