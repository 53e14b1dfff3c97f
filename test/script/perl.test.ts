import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { codeAt } from '../../src/script/code.js';
import { decodeText } from '../../src/source/encoding.js';
import { code, failureOf, granted, isRunning, openScripts, somewhere } from '../support/scripts.js';
import { projectRoot, requireTool, scratch } from '../support/tools.js';

beforeEach((context) => requireTool(context, 'perl', 'ps'));

function open(policy = granted) {
  const { scripts, printed } = openScripts();
  const output = (text: string) => scripts.perlOutput(code(text), policy, somewhere);
  const rewrite = (text: string, words: string[], enumerator = '0') =>
    scripts.perlRewrite(code(text), words, new Map([['enumerator', enumerator]]), policy, somewhere);
  return { scripts, printed, output, rewrite };
}
const patiently = { timeout: 30_000 };

test('gives what a program and its children print, in order', () => {
  expect(open().output('print "a"; system "echo b"; print STDOUT "c"; printf "%02d", 4')).toBe('ab\nc04');
});

test('runs programs in strict mode', () => {
  const failure = failureOf(() => open().output('my $a1 = 1;\n$undeclared = 2;\n'));
  expect(failure).toMatchObject({ code: 'script', place: 'top.vp:2' });
  expect(failure.message).toContain('Global symbol "$undeclared"');
});

test('rewrites each word, with the given variables', () => {
  const program = 'tr/a-z/A-Z/; next if /CLK/; $_ .= "_$enumerator" # note';
  expect(open().rewrite(program, ['clk', 'd', ''], '7')).toEqual(['CLK', 'D_7', '_7']);
});

test('passes any text as data', () => {
  const words = ['"; die; "', '$x @y \\', 'a\nb\0', 'é', decodeText(Buffer.from([0x41, 0xe9])), 'x'.repeat(3_000_000)];
  expect(open().rewrite('', words)).toEqual(words);
  expect(open().rewrite('$_ = $enumerator', ['a'], '\'"${die}')).toEqual(['\'"${die}']);
});

test.for([
  ['1;\ndie "boom";\n', 'Perl: boom'],
  ['1;\ndie "boom\\n";\n', 'Perl: boom'],
  ['1;\nif (1) print 2;\n1;\n', 'Perl: syntax error, near ") print"'],
  ['1;\nexit 0;\n', 'Perl: the code called exit'],
  ['1;\neval { exit 3 };\n', 'Perl: the code called exit'],
])('blames the line that fails in %j', ([text, message]) => {
  const { output } = open();
  expect(failureOf(() => output(text))).toMatchObject({ place: 'top.vp:2', message });
  expect(output('print 1')).toBe('1');
});

test('counts lines from where the code stands in the file', () => {
  const file = code('a\nb\nc\nd\n');
  const { scripts } = open();
  expect(failureOf(() => scripts.perlOutput(codeAt('1;\ndie', file.at(2)), granted, somewhere)).place).toBe('top.vp:3');
});

test('passes warnings on, with the user’s file and line', () => {
  const { output, printed } = open();
  output('1;\nwarn "careful"');
  expect(printed.errors).toBe('careful at /design/top.vp line 2.\n');
});

test('keeps working whatever a program does to its handles and special variables', () => {
  const { output } = open();
  expect(output('print defined <STDIN> ? "input" : "none"; $, = $\\ = "!"; $ENV{LEAK} = 1; close STDOUT')).toBe('none');
  expect(output('our $kept = 1; print "a", "b", $ENV{LEAK}; chdir "/"; select STDERR')).toBe('ab');
  expect(output('our $kept; print $kept // "fresh"')).toBe('fresh');
});

test('uses one process for the run, and a new one after that has ended', () => {
  const { output } = open();
  const pid = output('print $$');
  expect(output('print $$')).toBe(pid);
  expect(failureOf(() => output('CORE::exit 3')).message).toContain('exited with status 3');
  expect(output('print $$')).not.toBe(pid);
});

test('lets only the parent of a fork reply', () => {
  const { output } = open();
  expect(output('if (fork) { wait; print "parent" } else { print "child " }')).toBe('child parent');
  expect(output('print "next"')).toBe('next');
});

test('stops an endless loop at the time limit', () => {
  const failure = failureOf(() => open({ ...granted, seconds: 0.3 }).output('$SIG{TERM} = "IGNORE"; 1 while 1'));
  expect(failure).toMatchObject({ code: 'limit', place: 'top.vp:1', message: expect.stringContaining('limit') });
});

test('stops endless output at the size limit', () => {
  expect(failureOf(() => open().output('print "x" x 65536 while 1')).message).toContain('characters of expanded text');
});

test('needs permission', () => {
  expect(failureOf(() => open({ ...granted, permission: 'needs-flag' }).output('1')).code).toBe('exec-refused');
});

test('says so when perl is missing', () => {
  vi.stubEnv('PATH', scratch());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(failureOf(() => open().output('1'))).toMatchObject({
    place: 'top.vp:1',
    message: expect.stringContaining('no `perl` was found'),
  });
});

test('close ends perl and what it forked', async () => {
  const { scripts, output } = open();
  const pids = output('my $child = fork or sleep 600; print "$$ $child"').split(' ');
  expect(pids.map(isRunning)).toEqual([true, true]);
  scripts.close();
  await expect.poll(() => pids.some(isRunning), patiently).toBe(false);
});

test('a looping perl and its child end when we are killed', async () => {
  const directory = scratch();
  const perl =
    'my $c = fork or sleep 600; open my $f, ">", "p"; print $f "$$ $c"; close $f; rename "p", "pids"; 1 while 1';
  const contents = `
    import { Scripts } from './src/script/scripts.ts';
    import { Source } from './src/source/source.ts';
    const code = new Source('/top.vp', ${JSON.stringify(perl)});
    new Scripts(() => {}).perlOutput(code, { permission: 'granted', seconds: 100, cwd: process.cwd() }, code.at(0));`;
  const outfile = join(directory, 'run.cjs');
  buildSync({ stdin: { contents, resolveDir: projectRoot }, bundle: true, platform: 'node', outfile });
  const run = spawn(process.execPath, [outfile], { cwd: directory, stdio: 'ignore' });
  onTestFinished(() => void run.kill('SIGKILL'));
  await expect.poll(() => existsSync(join(directory, 'pids')), patiently).toBe(true);
  const pids = readFileSync(join(directory, 'pids'), 'utf8').split(' ');
  expect(pids.map(isRunning)).toEqual([true, true]);
  run.kill('SIGKILL');
  await expect.poll(() => pids.some(isRunning), patiently).toBe(false);
});
