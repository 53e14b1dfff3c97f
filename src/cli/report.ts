import { Chalk, chalkStderr } from 'chalk';
import type { Diagnostic, Result } from '../driver/result.js';
import type { Invocation } from './arguments.js';
import { formatDiagnostic, printable } from './text-report.js';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function summary({ files, diagnostics }: Result, { options }: Invocation): string {
  const count = (status: string): number => files.filter((file) => file.status === status).length;
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.filter(({ severity, code }) => severity === 'warning' && code !== 'pending').length;
  const changes = options.check ? `${count('pending')} pending` : `${count('written')} changed`;
  const parts = [
    options.action === 'lint' ? counted(files.length, 'file') : `${counted(files.length, 'file')}, ${changes}`,
    ...(errors > 0 ? [counted(errors, 'error')] : []),
    counted(warnings, 'warning'),
    `${process.uptime().toFixed(2)} s`,
  ];
  return `vp-ts: ${parts.join(', ')}\n`;
}

function jsonText(diagnostics: readonly Diagnostic[]): string {
  const fields = ['file', 'line', 'column', 'severity', 'code', 'message', 'signal'];
  return `${JSON.stringify(diagnostics, fields, 2)}\n`;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const paint = process.env.NO_COLOR ? new Chalk({ level: 0 }) : chalkStderr;
  process.stderr.write(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, paint)).join(''));
}

/** Prints results, diffs, diagnostics and the summary, each where it belongs. */
export function printResult(result: Result, invocation: Invocation): void {
  const { options, format, verbosity } = invocation;
  for (const file of result.files) {
    const isWanted = options.action !== 'lint' && !options.check && (result.exitCode === 0 || options.depends);
    if (file.output === undefined && isWanted) process.stdout.write(file.bytes());
    if (options.check && format === 'text' && file.status === 'pending') process.stdout.write(file.diff());
    if (verbosity === 'verbose') process.stderr.write(`${printable(file.output ?? file.input)}: ${file.status}\n`);
  }
  if (format !== 'text') {
    process.stdout.write(jsonText(result.diagnostics));
    return;
  }
  const isShown = ({ severity, code }: Diagnostic): boolean =>
    severity === 'error' || (code !== 'pending' && (verbosity !== 'quiet' || options.warningsFail === true));
  printDiagnostics(result.diagnostics.filter(isShown));
  const isFilter = result.files.every(({ output }) => output === undefined);
  if (verbosity !== 'quiet' && !isFilter) process.stderr.write(summary(result, invocation));
}
