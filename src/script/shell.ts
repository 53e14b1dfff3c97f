import { type Note, SourceError } from '../source/diagnostics.js';
import { decodeText, encodeText } from '../source/encoding.js';
import { checkLimit } from '../source/limits.js';
import type { Location } from '../source/source.js';
import { type ExecPolicy, requirePermission } from './permission.js';
import { Subprocess } from './subprocess.js';
import { timeLimitError } from './time-limit.js';

const mostNotes = 20;

/** The command arrives on a pipe, since an argument could not carry bytes that are not UTF-8. */
const readAndRun = `
script=
while IFS= read -r line <&3 && [ "$line" != "$1" ]; do script="$script$line
"; done
exec /bin/sh -c "$script" 3<&- 4>&-`;

function lastLines(text: string): Note[] {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return lines.slice(-mostNotes).map((message) => ({ message }));
}

/** A line that does not occur in the text. */
function endMarker(text: string): string {
  let marker = 'END';
  while (text.includes(marker)) marker += marker;
  return marker;
}

/** Runs a shell command for its standard output. `printError` gets the standard error of one that succeeds. */
export function runCommand(
  command: string,
  policy: ExecPolicy,
  location: Location,
  printError?: (text: string) => void,
): string {
  requirePermission(policy, 'a shell command', location);
  const marker = endMarker(command);
  const shell = new Subprocess(['/bin/sh', '-c', readAndRun, 'sh', marker], policy.cwd, location);
  try {
    shell.send(encodeText(`${command}\n${marker}\n`));
    const deadline = performance.now() + policy.seconds * 1000;
    while (shell.isAlive) {
      if (!shell.wait(deadline)) throw timeLimitError('the command', policy.seconds, location);
      checkLimit('expansionSize', shell.backlog, location);
    }
  } finally {
    shell.kill();
  }
  const errors = decodeText(shell.take('stderr'));
  if (shell.status !== 0) {
    const message = `the command \`${command.trim()}\` failed with status ${shell.status}`;
    throw new SourceError('script', location, message, lastLines(errors));
  }
  if (errors) printError?.(errors);
  return decodeText(shell.take('stdout')).replaceAll('\r\n', '\n');
}
