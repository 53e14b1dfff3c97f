import { readFileSync } from 'node:fs';
import { findingFrom, Findings } from '../driver/findings.js';
import { runPipeline } from '../driver/run.js';
import { encodeText } from '../source/encoding.js';
import { disk } from '../source/file-system.js';
import { Files } from '../source/files.js';
import { parseArguments } from './arguments.js';
import { printDiagnostics, printResult } from './report.js';

const words = process.argv.slice(2);

function main(): number {
  const invocation = parseArguments(words, (text) => process.stdout.write(text));
  if (!invocation) return 0;
  const { options, stdinPath = 'stdin.v' } = invocation;
  const result = runPipeline({
    ...options,
    standardInput: options.inputs.includes('-') ? { path: stdinPath, bytes: readFileSync(0) } : undefined,
    print: (text) => (invocation.format === 'text' ? process.stdout : process.stderr).write(encodeText(text)),
    printError: (text) => process.stderr.write(encodeText(text)),
  });
  printResult(result, invocation);
  return result.exitCode;
}

/** Tells of an error that no run has taken up. */
function fail(error: unknown): void {
  const findings = new Findings(new Files(process.cwd(), disk));
  findings.report(findingFrom(error, undefined));
  printDiagnostics(findings.toDiagnostics(new Map()));
  if (words.includes('--debug') && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  process.exitCode = 2;
}

for (const stream of [process.stdout, process.stderr]) {
  // Whoever closed the pipe has read all that they want.
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    if (stream === process.stdout) fail(error);
    else process.exitCode = 2;
  });
}
process.on('unhandledRejection', fail);

try {
  process.exitCode = main();
} catch (error) {
  fail(error);
}
