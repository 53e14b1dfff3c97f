import { expect, test } from 'vitest';
import { runCommand } from '../../src/script/shell.js';
import { decodeText } from '../../src/source/encoding.js';
import { failureOf, granted, isRunning, somewhere } from '../support/scripts.js';
import { requireTool, scratch } from '../support/tools.js';

const run = (command: string, policy = granted) => runCommand(command, policy, somewhere);

test('gives the output of a command run in the policy’s directory, with no input', () => {
  expect(run('cat - a.txt\necho END', { ...granted, cwd: scratch({ 'a.txt': 'one\r\n' }) })).toBe('one\nEND\n');
});

test('keeps bytes that are not UTF-8', () => {
  const latin1 = decodeText(Buffer.from('caf\xe9', 'latin1'));
  expect(run(`printf %s '${latin1}'`)).toBe(latin1);
});

test('passes on the standard error of a command that succeeds', () => {
  const errors: string[] = [];
  expect(runCommand('echo out; echo note >&2', granted, somewhere, (text) => errors.push(text))).toBe('out\n');
  expect(errors).toEqual(['note\n']);
});

test('a failure shows its status, and its standard error as notes', () => {
  expect(failureOf(() => run('echo first >&2; echo second >&2; exit 3'))).toMatchObject({
    code: 'script',
    message: expect.stringContaining('status 3'),
    notes: ['first', 'second'],
  });
});

test('a missing directory is an error', () => {
  expect(failureOf(() => run('true', { ...granted, cwd: `${scratch()}/none` })).message).toContain('cannot start');
});

test('needs permission', () => {
  expect(failureOf(() => run('true', { ...granted, permission: 'forbidden' })).code).toBe('exec-refused');
});

test('stops at the limits of time and size', () => {
  expect(failureOf(() => run('sleep 600', { ...granted, seconds: 0.2 })).message).toContain('time limit');
  expect(failureOf(() => run('yes')).message).toContain('characters of expanded text');
});

test('ends what the command left in the background', async (context) => {
  requireTool(context, 'ps');
  const pid = run('sleep 600 & echo $!');
  expect(pid).toMatch(/^\d+\n$/);
  await expect.poll(() => isRunning(pid), { timeout: 30_000 }).toBe(false);
});
