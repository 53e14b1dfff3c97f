// Stands in for bin/vp-ts.js, and runs the Windows binary under Wine. setup.mjs sets the variables that it reads.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';

const streams = [process.stdin, process.stdout, process.stderr];
const server = createServer((socket) => {
  const stream = streams.shift();
  if (streams.length === 0) server.close();
  socket.setNoDelay().on('error', () => undefined);
  if (stream === process.stdin) stream.pipe(socket);
  else socket.pipe(stream).on('error', () => socket.resume());
}).listen(0, '127.0.0.1');
await once(server, 'listening');

const { WINDOWS_NODE, WINDOWS_BINARY, PATH_OF_WINE } = process.env;
const relay = [join(import.meta.dirname, 'relay.mjs'), server.address().port, WINDOWS_BINARY];
// Wine takes the encoding of file names from the locale, and must be found though a test has emptied the PATH.
const env = { ...process.env, LC_ALL: 'C.UTF-8', PATH: PATH_OF_WINE };
const wine = spawn('wine', [WINDOWS_NODE, ...relay, ...process.argv.slice(2)], { env, stdio: 'ignore' });
[process.exitCode] = await once(wine, 'exit');
server.close();
process.stdin.destroy();
