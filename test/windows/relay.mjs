// Runs inside Wine: relay.mjs PORT PROGRAM [ARGUMENT]...
// Node for Windows cannot use the pipes of Linux. So this gives the program pipes of Windows, and joins each to a
// connection to launcher.mjs. It must not touch `process.stdout`, nor call `pipe`, which does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';

const [port, program, ...args] = process.argv.slice(2);
const sockets = [];
for (let count = 0; count < 3; count++) {
  sockets.push(connect(Number(port), '127.0.0.1').setNoDelay());
  await once(sockets[count], 'connect');
}
const [input, output, errors] = sockets;
const child = spawn(program, args);

function forward(from, to) {
  from.on('data', (bytes) => to.write(bytes));
  from.on('end', () => to.end());
  from.on('error', () => to.end());
  to.on('error', () => undefined);
}
forward(input, child.stdin);
forward(child.stdout, output);
forward(child.stderr, errors);
// A test stops the program by stopping the launcher.
output.resume().on('close', () => child.stdout.readableEnded || child.kill());
child.on('close', (status) => {
  process.exitCode = status ?? 128;
  input.destroy();
});
