/**
 * A template's JavaScript has all of Node, so it can write to the standard output in ways that nothing can catch. Under
 * `--allow-exec` the server therefore runs in a child process, whose standard output is our standard error. This
 * process only passes the protocol's bytes to and fro.
 */
import { spawn } from 'node:child_process';
import { PassThrough, type Readable, Writable } from 'node:stream';

const childMark = 'VP_TS_LSP_CHILD';

export interface Streams {
  readonly input: Readable;
  readonly output: Writable;
}

/** The streams of the protocol if this process is the child. */
export function relayedStreams(): Streams | undefined {
  const send = process.env[childMark] ? process.send?.bind(process) : undefined;
  Reflect.deleteProperty(process.env, childMark);
  if (!send) return undefined;
  const input = new PassThrough();
  process.on('message', (bytes) => input.write(bytes));
  process.on('disconnect', () => input.end());
  return { input, output: new Writable({ write: (bytes: Buffer, _encoding, done) => void send(bytes, done) }) };
}

export function relayToChild(): void {
  // The single-file binary has no script among its arguments.
  const isBinary = process.getBuiltinModule?.('node:sea')?.isSea() ?? false;
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(isBinary ? 2 : 1)], {
    stdio: ['ignore', 2, 2, 'ipc'],
    serialization: 'advanced',
    env: { ...process.env, [childMark]: '1' },
    windowsHide: true,
  });
  const ignore = (): void => undefined;
  process.stdin.on('data', (bytes) => child.send(bytes, ignore));
  process.stdin.on('end', () => child.connected && child.disconnect());
  child.on('message', (bytes: Buffer) => process.stdout.write(bytes));
  child.on('exit', (status) => process.stdout.write('', () => process.exit(status ?? 1)));
}
