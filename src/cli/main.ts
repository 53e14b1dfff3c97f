import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Findings } from '../driver/findings.js';
import type { RunOptions } from '../driver/run-options.js';
import { runPipeline } from '../driver/run.js';
import { serve } from '../lsp/server.js';
import { encodeText } from '../source/encoding.js';
import { findingFrom } from '../source/failures.js';
import { disk } from '../source/file-system.js';
import { Files } from '../source/files.js';
import { parseArguments } from './arguments.js';
import { tuneEngine, tuneEngineForServer } from './engine.js';
import type { Invocation } from './invocation.js';
import { withProgress } from './progress.js';
import { answerQuery } from './query.js';
import { printDiagnostics, printResult } from './report.js';
import { printableLines } from './text-report.js';
import { parseVerilogppArguments } from './verilogpp-arguments.js';
import { watch } from './watch.js';

const words = process.argv.slice(2);

function readCommandLine(): Invocation | undefined {
  const print = (text: string): void => void process.stdout.write(text);
  const own = words[0] === '--as' ? 2 : 1;
  if (words.slice(0, own).join('=') === '--as=verilogpp') return parseVerilogppArguments(words.slice(own), print);
  return (basename(process.argv[1] ?? '', '.exe') === 'verilogpp' ? parseVerilogppArguments : parseArguments)(
    words,
    print,
  );
}

/** Passes on what a template's code prints. */
function passTo(stream: NodeJS.WriteStream): (text: string) => void {
  return (text) => stream.write(encodeText(stream.isTTY ? printableLines(text) : text));
}

function main(): number {
  const invocation = readCommandLine();
  if (!invocation) return 0;
  if (invocation.lsp) {
    tuneEngineForServer();
    serve(invocation.options);
    return 0;
  }
  tuneEngine();
  const { stdinPath = 'stdin.v', format, verbosity } = invocation;
  const isQuery = (invocation.explain ?? invocation.graph) !== undefined;
  const options: RunOptions = {
    ...invocation.options,
    standardInput: invocation.options.inputs.includes('-') ? { path: stdinPath, bytes: readFileSync(0) } : undefined,
    print: passTo(format === 'text' && !isQuery ? process.stdout : process.stderr),
    printError: passTo(process.stderr),
  };
  if (isQuery) return answerQuery({ ...invocation, options });
  if (invocation.watch) {
    watch({ ...invocation, options });
    return 0;
  }
  const result =
    options.asVerilogpp && options.inputs.length === 0
      ? ({ exitCode: 0, files: [], diagnostics: [] } as const)
      : withProgress(verbosity !== 'quiet', (progress) => runPipeline({ ...options, progress }));
  printResult(result, invocation, process.uptime());
  return result.exitCode;
}

/** Reports an error that was thrown outside a run, such as a bad flag. */
function fail(error: unknown): void {
  const findings = new Findings(new Files(process.cwd(), disk));
  findings.report(findingFrom(error, undefined));
  printDiagnostics(findings.toDiagnostics());
  if (words.includes('--debug') && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  process.exitCode = 2;
}

for (const stream of [process.stdout, process.stderr]) {
  // A reader that closes the pipe early, as `head` does, is no error.
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    if (stream === process.stdout) fail(error);
    else process.exitCode = 2;
  });
}
process.on('unhandledRejection', fail);
// All output is flushed by then, and exiting at once saves the time that Node takes to free its heap.
process.on('beforeExit', () => process.exit());

try {
  process.exitCode = main();
} catch (error) {
  fail(error);
}
