import { Chalk, chalkStderr } from 'chalk';
import { configName } from '../driver/config/config.js';
import { templateKind } from '../workspace/templates.js';
import type { Diagnostic, FileResult, Result } from '../driver/result.js';
import { counted } from '../source/diagnostics.js';
import { withSlashes } from '../source/path-names.js';
import type { Invocation } from './invocation.js';
import { machineReport } from './machine-reports.js';
import { formatDiagnostic, printable, printableLines } from './text-report.js';

const countOf = ({ files }: Result, status: FileResult['status']): number =>
  files.filter((file) => file.status === status).length;

function summary(result: Result, { options }: Invocation, seconds: number): string {
  const { files, diagnostics } = result;
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.filter(({ severity, code }) => severity === 'warning' && code !== 'pending').length;
  const changes = options.check ? `${countOf(result, 'pending')} pending` : `${countOf(result, 'written')} changed`;
  const parts = [
    options.action === 'lint' ? counted(files.length, 'file') : `${counted(files.length, 'file')}, ${changes}`,
    ...(errors > 0 ? [counted(errors, 'error')] : []),
    counted(warnings, 'warning'),
    `${seconds.toFixed(2)} s`,
  ];
  return `vp-ts: ${parts.join(', ')}\n`;
}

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

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  // chalk then stays unloaded.
  if (diagnostics.length === 0) return;
  const paint = process.env.NO_COLOR ? new Chalk({ level: 0 }) : chalkStderr;
  process.stderr.write(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, paint)).join(''));
}

/** Whether a result belongs on standard output, even if an error has left that empty. */
function usesStandardOutput({ files }: Result, { options }: Invocation): boolean {
  if (options.action === 'lint' || options.check) return false;
  if (files.length > 0) return files.some(({ output }) => output === undefined);
  // The run ended before it had its inputs, so only the command line can tell.
  const { inputs, output, outDir } = options;
  if (output !== undefined) return output === '-';
  const isLoneTemplate = inputs.length === 1 && outDir === undefined && templateKind(inputs[0] ?? '') === 'vp3';
  return isLoneTemplate || inputs.includes('-');
}

/** Prints results, diffs, diagnostics and the summary, each where it belongs. */
export function printResult(result: Result, invocation: Invocation, seconds: number): void {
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
  const showsWarnings =
    verbosity !== 'quiet' || options.asVerilogpp || (result.exitCode === 1 && !options.check) || options.warningsFail;
  printDiagnostics(
    result.diagnostics.filter(({ severity, code }) => severity === 'error' || (code !== 'pending' && showsWarnings)),
  );
  const isFilter = result.files.every(({ output }) => output === undefined);
  if (options.asVerilogpp) process.stderr.write(verilogppSummary(result, invocation));
  else if (verbosity !== 'quiet' && !isFilter) process.stderr.write(summary(result, invocation, seconds));
}
