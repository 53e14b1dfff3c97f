/** What makes the text output of a large run readable: a sample of its warnings, and the lines that end it. */
import type { Diagnostic, FileResult, RunResult } from '../driver/result.js';
import { codes, isCode } from '../source/codes.js';
import { counted } from '../source/diagnostics.js';
import { byCharacterCode, groupBy } from '../source/search.js';
import type { Invocation } from './invocation.js';
import { printable } from './text-report.js';

/** Up to this many warnings are always shown in full. */
export const mostWarningsInFull = 100;
const shownOfEachCode = 10;
const mostFilesNamed = 10;

export const countOf = ({ files }: RunResult, status: FileResult['status']): number =>
  files.filter((file) => file.status === status).length;

export const isWarning = ({ severity, code }: Diagnostic): boolean => severity === 'warning' && code !== 'pending';

/** The error of a file whose only fault is that it needs a file that has one. */
export const isInherited = ({ code }: Diagnostic): boolean => code === 'dependency';

/** Some warnings of each code. Those in files with directives come first, since vp-ts is run for those. */
export function sampleOf(warnings: readonly Diagnostic[], { details }: RunResult): Diagnostic[] {
  const rank = ({ file }: Diagnostic): number => (details?.filesWithDirectives.has(file) ? 0 : 1);
  const counts = new Map<string, number>();
  return warnings
    .toSorted((a, b) => rank(a) - rank(b))
    .filter(({ code }) => {
      const count = counts.get(code) ?? 0;
      counts.set(code, count + 1);
      return count < shownOfEachCode;
    });
}

export function tableOfCounts(warnings: readonly Diagnostic[]): string {
  const rows = [...groupBy(warnings, ({ code }) => code)].sort(
    ([a, first], [b, second]) => second.length - first.length || byCharacterCode(a, b),
  );
  const codeWidth = Math.max(...rows.map(([code]) => code.length));
  const lines = rows.map(
    ([code, { length }]) =>
      `${String(length).padStart(8)}  ${code.padEnd(codeWidth)}  ${isCode(code) ? codes[code].summary : ''}\n`,
  );
  return `vp-ts: those were up to ${shownOfEachCode} warnings of each code; in all there are:\n${lines.join('')}`;
}

function failedFiles({ files, diagnostics }: RunResult): string | undefined {
  const inheriting = new Set(diagnostics.filter(isInherited).map(({ file }) => file));
  const failed = files.filter(({ status }) => status === 'failed').map(({ input }) => input);
  const own = failed.filter((file) => !inheriting.has(file));
  const more = own.length > mostFilesNamed ? ` and ${own.length - mostFilesNamed} more` : '';
  const through = failed.length - own.length;
  const parts = [
    ...(own.length > 0 ? [`failed: ${own.slice(0, mostFilesNamed).map(printable).join(', ')}${more}`] : []),
    ...(through > 0 ? [`${counted(through, 'file')} failed only through a child`] : []),
  ];
  return parts.join('; ') || undefined;
}

const cures: Record<string, string | undefined> = {
  'unknown-module': 'give the folder of the missing module with -y, or its file with -v',
  include: 'give the folder of the missing file with -I, or with -i for an @include',
  'exec-refused': 'if you trust these files, let them start programs with --allow-exec',
  'merge-conflict': 'resolve the merge conflict, and run again',
};

function nextStep(result: RunResult, isAbridged: boolean): string | undefined {
  const error = result.diagnostics.find((each) => each.severity === 'error' && !isInherited(each));
  if (error && result.files.length === 0) return undefined;
  if (error)
    return (
      cures[error.code] ?? 'mend the errors above and run again, or list their files under `ignores` in the config file'
    );
  const accept = '--baseline FILE --update-baseline accepts';
  if (isAbridged) return `--verbose shows all warnings, -Wno-CODE hides a code, and ${accept} those of today`;
  const hasFailed = result.details?.warningsFail && result.diagnostics.some(isWarning);
  return hasFailed ? `mend or waive the warnings, which fail the run under -w; ${accept} them` : undefined;
}

export function summary(result: RunResult, { options }: Invocation, isAbridged: boolean, seconds: number): string {
  const { files, diagnostics, details } = result;
  const errors = diagnostics.filter((each) => each.severity === 'error' && !isInherited(each)).length;
  const changes = options.check ? `${countOf(result, 'pending')} pending` : `${countOf(result, 'written')} changed`;
  const parts = [
    options.action === 'lint' ? counted(files.length, 'file') : `${counted(files.length, 'file')}, ${changes}`,
    ...(errors > 0 ? [counted(errors, 'error')] : []),
    counted(diagnostics.filter(isWarning).length, 'warning'),
    ...(details?.acceptedWarnings ? [`${details.acceptedWarnings} in the baseline`] : []),
    `${seconds.toFixed(2)} s`,
  ];
  const next = nextStep(result, isAbridged);
  return [failedFiles(result), next && `next: ${next}`, parts.join(', ')]
    .map((line) => (line ? `vp-ts: ${line}\n` : ''))
    .join('');
}
