import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, SourceError } from '../source/diagnostics.js';
import { isWindows } from '../source/path-names.js';
import type { Location } from '../source/source.js';

/**
 * This shell script starts the program and leads its process group. It reports the exit status on descriptor 5. It kills
 * the group when descriptor 6 (`keepAlive`) closes, which happens even if vp-ts itself is killed.
 */
const supervisor = `
{ "$@" 5>&-; echo $? >&5; } 6<&- &
trap '' HUP INT TERM
exec >&- 2>&- 3<&- 4>&- 5>&-
read -r line <&6
kill -s KILL 0`;

const pipeNames = ['stdout', 'stderr', 'requests', 'replies', 'status', 'keepAlive'] as const;
type PipeName = (typeof pipeNames)[number];
type Descriptors = Record<PipeName, number>;

const chunk = Buffer.allocUnsafeSlow(2 ** 16);
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
const longestPauseMs = 5;

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code;

/** Both ends of each pipe. They are named pipes because Node cannot use its own without the event loop. */
function openPipes(): { ours: Descriptors; theirs: Descriptors } {
  const directory = mkdtempSync(join(tmpdir(), 'vp-ts-'));
  try {
    const made = spawnSync('/bin/sh', ['-c', `command -p mkfifo ${pipeNames.join(' ')}`], { cwd: directory });
    if (made.status !== 0) throw new Error('it takes /bin/sh and mkfifo');
    const ours = {} as Descriptors;
    const theirs = {} as Descriptors;
    for (const name of pipeNames) {
      const path = join(directory, name);
      const { O_RDONLY, O_WRONLY, O_RDWR, O_NONBLOCK } = constants;
      const weWrite = name === 'requests' || name === 'keepAlive';
      // To open one end of a named pipe blocks until the other is open, so we hold both for a moment.
      const bothEnds = openSync(path, O_RDWR);
      ours[name] = openSync(path, (weWrite ? O_WRONLY : O_RDONLY) | O_NONBLOCK);
      theirs[name] = openSync(path, weWrite ? O_RDONLY : O_WRONLY);
      closeSync(bothEnds);
    }
    return { ours, theirs };
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

/**
 * A program that we talk to synchronously. It and its children end when vp-ts does. Its standard input is
 * empty; it may read requests from descriptor 3 and write replies to 4.
 */
export class Subprocess {
  /**
   * The exit status as the shell gives it: 127 for a missing program and over 128 after a signal. Undefined while it
   * runs.
   */
  status: number | undefined;
  private readonly child: ChildProcess;
  private readonly pipes: Descriptors;
  private readonly received = { stdout: [] as Buffer[], stderr: [] as Buffer[], replies: [] as Buffer[] };
  private unsent: Buffer = Buffer.alloc(0);
  private pendingBytes = 0;
  private killed = false;

  constructor(command: readonly string[], cwd: string, location: Location, env = process.env) {
    if (isWindows) {
      const notes = [{ message: 'run vp-ts under WSL, or use the JavaScript of a .vp template, which works here' }];
      throw new SourceError('script', location, 'Perl and shell commands cannot run on Windows', notes);
    }
    const refusal = (cause: string): SourceError =>
      new SourceError('script', location, `cannot start a program: ${cause}`);
    try {
      const { ours, theirs } = openPipes();
      this.pipes = ours;
      try {
        const stdio = ['ignore' as const, ...pipeNames.map((name) => theirs[name])];
        this.child = spawn('/bin/sh', ['-c', supervisor, 'sh', ...command], { cwd, env, stdio, detached: true });
      } catch (error) {
        Object.values(ours).forEach(closeSync);
        throw error;
      } finally {
        Object.values(theirs).forEach(closeSync);
      }
    } catch (error) {
      throw refusal(messageOf(error));
    }
    // A failure to start shows at once in the missing pid; its event comes too late to be of use.
    this.child.on('error', () => undefined).unref();
    if (this.child.pid === undefined) {
      this.kill();
      throw refusal(`the shell does not start in ${cwd}`);
    }
  }

  get isAlive(): boolean {
    return !this.killed && this.status === undefined;
  }

  /** How many bytes have arrived and were not taken yet. */
  get backlog(): number {
    return this.pendingBytes;
  }

  send(request: Buffer): void {
    this.unsent = this.unsent.length === 0 ? request : Buffer.concat([this.unsent, request]);
  }

  take(stream: 'stdout' | 'stderr' | 'replies'): Buffer {
    const bytes = Buffer.concat(this.received[stream].splice(0));
    this.pendingBytes -= bytes.length;
    return bytes;
  }

  /** Waits until bytes arrive or the program ends. False if `deadline`, by `performance.now()`, comes first. */
  wait(deadline: number): boolean {
    const start = performance.now();
    for (let now = start; now < deadline; now = performance.now()) {
      const sent = this.write();
      if (this.read()) return true;
      // Short pauses at first keep a quick exchange quick.
      if (!sent) Atomics.wait(neverSignalled, 0, 0, Math.min(longestPauseMs, 0.02 + (now - start) / 10));
    }
    return false;
  }

  kill(): void {
    if (this.killed) return;
    this.killed = true;
    const { pid, exitCode, signalCode } = this.child;
    try {
      // Once Node has reaped the leader, its number may belong to someone else.
      if (pid !== undefined && exitCode === null && signalCode === null) process.kill(-pid, 'SIGKILL');
    } catch (error) {
      if (codeOf(error) !== 'ESRCH' && codeOf(error) !== 'EPERM') throw error;
    } finally {
      Object.values(this.pipes).forEach(closeSync);
    }
  }

  private write(): boolean {
    if (this.unsent.length === 0) return false;
    try {
      this.unsent = this.unsent.subarray(writeSync(this.pipes.requests, this.unsent));
      return true;
    } catch (error) {
      // After EPIPE the exit status tells what happened.
      if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EPIPE') return false;
      throw error;
    }
  }

  /** Reads the status and the replies first, so that all that the program printed before them is read too. */
  private read(): boolean {
    const before = this.pendingBytes;
    const status = this.readChunk('status');
    if (status) this.status ??= status.length > 0 ? Number(status.toString()) : 128 + 9;
    for (const stream of ['replies', 'stdout', 'stderr'] as const) {
      // The bound exceeds what a pipe holds, and stops a flood from keeping us here.
      for (let count = 0; count < 32; count++) {
        const bytes = this.readChunk(stream);
        if (!bytes?.length) break;
        this.received[stream].push(bytes);
        this.pendingBytes += bytes.length;
        if (bytes.length < chunk.length) break;
      }
    }
    return this.pendingBytes > before || this.status !== undefined;
  }

  /** Gives an empty buffer at the end of the stream, and undefined if nothing is there yet. */
  private readChunk(name: PipeName): Buffer | undefined {
    try {
      return Buffer.from(chunk.subarray(0, readSync(this.pipes[name], chunk)));
    } catch (error) {
      if (codeOf(error) === 'EAGAIN') return undefined;
      throw error;
    }
  }
}
