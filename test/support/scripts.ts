import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { onTestFinished } from 'vitest';
import type { ExecPolicy } from '../../src/script/permission.js';
import { Scripts } from '../../src/script/scripts.js';
import { SourceError } from '../../src/source/diagnostics.js';
import { type Location, Source } from '../../src/source/source.js';

export const granted: ExecPolicy = { permission: 'granted', seconds: 60, cwd: tmpdir() };

export const code = (text: string) => new Source('/design/top.vp', text);
export const somewhere = code('directive\n').at(0);

/** Interpreters that close when the test ends, and what they printed. */
export function openScripts() {
  const printed = { output: '', errors: '' };
  const scripts = new Scripts(
    (text) => (printed.output += text),
    (text) => (printed.errors += text),
  );
  onTestFinished(() => scripts.close());
  return { scripts, printed };
}

/** `name:line` in the file that the user wrote. */
export function placeOf(location: Location | undefined) {
  const origin = location?.source.origin(location.offset);
  return origin && `${origin.source.path.split('/').at(-1)}:${origin.source.lineAt(origin.offset)}`;
}

/** The SourceError that an action throws. */
export function failureOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const { code, message, location, notes = [] } = error.finding;
    return { code, message, place: placeOf(location), notes: notes.map((note) => note.message) };
  }
  throw new Error('the action did not fail');
}

/** A process that has ended but was not reaped does not count. */
export function isRunning(pid: number | string) {
  const { error, stdout } = spawnSync('ps', ['-o', 'stat=', '-p', String(pid).trim()], { encoding: 'utf8' });
  if (error) throw error;
  return /^\s*[^Z\s]/.test(stdout);
}
