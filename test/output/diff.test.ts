import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { textDiff } from '../../src/driver/output/diff.js';
import { execute, isUnderWine, launcher, requireTool, scratch, vpts } from '../support/tools.js';

const text = 'module top (/*AUTOARG*/);\n  input a; // note\n  /*AUTOREG*/\n  output q;\nendmodule\n';
const latin1 = (characters: string) => Buffer.from(characters, 'latin1');
const samples: [kind: string, name: string, bytes: string | Buffer][] = [
  ['CRLF', 'top.v', text.replaceAll('\n', '\r\n')],
  ['CR', 'top.v', text.replaceAll('\n', '\r')],
  ['mixed line ends', 'top.v', text.replace('note', 'note\r')],
  ['no last line end', 'top.v', text.trimEnd()],
  ['Latin-1', 'top.v', latin1(text.replace('note', 'caf\xe9'))],
  ['a byte-order mark', 'top.v', `\ufeff${text}`],
  ['UTF-16', 'top.v', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['control characters', 'top.v', text.replace('note', '\f\x1b')],
  ['spaces in the name', 'my rtl/a  b.v', text],
  ['odd characters in the name', isUnderWine ? 'é #a.v' : 'é "a"\\\t.v', text],
];

describe.for(['git apply --whitespace=nowarn', 'patch -s -f -p1'])('%s', (command) => {
  const apply = (cwd: string, input: string) =>
    execute(cwd, 'sh', ['-c', `"$0" "$1" -q --check "$2" | ${command}`, process.execPath, launcher, input]);

  test.for(samples)('gives the bytes of a run for %s', ([, name, bytes], context) => {
    requireTool(context, 'git', 'patch');
    const cwd = scratch({ [name]: bytes });
    vpts(cwd, ['-o', 'wanted', name]);
    expect(apply(cwd, name)).toMatchObject({ status: 0, stderr: '' });
    expect(readFileSync(join(cwd, name))).toEqual(readFileSync(join(cwd, 'wanted')));
  });

  test('creates an output, mends its line ends and follows a link, below the top of a repository', (context) => {
    requireTool(context, 'git', 'patch');
    const top = scratch({ 'hw/a.vp': '@Module;\nendmodule\n', 'hw/real/top.v': text });
    const cwd = join(top, 'hw');
    execute(top, 'git', ['init', '-q']);
    symlinkSync('real/top.v', join(cwd, 'link.v'));
    const statusAfter = (input: string) => [apply(cwd, input).status, vpts(cwd, ['--check', input]).status];
    expect([...statusAfter('link.v'), ...statusAfter('a.vp')]).toEqual([0, 0, 0, 0]);
    writeFileSync(join(cwd, 'a.v'), readFileSync(join(cwd, 'a.v'), 'utf8').replaceAll('\n', '\r\n'));
    expect(statusAfter('a.vp')).toEqual([0, 0]);
  });
});

test('a diff of any two texts leads from one to the other', () => {
  const line = fc.oneof(
    fc.constantFrom('a\n', 'b\n', '\n'),
    fc.nat(20).map((number) => `${number}\n`),
  );
  const texts = fc
    .tuple(fc.array(line, { maxLength: 60, size: 'max' }), fc.constantFrom('', 'a'))
    .map(([lines, last]) => lines.join('') + last);
  const holds = fc.property(texts, texts, texts, (shared, a, b) => {
    const [before, after] = [`${a}${shared}${a}`, `${b}${shared}${b}`];
    expect(applyPatch(before, textDiff('x', before, after))).toBe(after);
  });
  fc.assert(holds, { seed: 1, numRuns: 500 });
});

test('ten thousand scattered changes are each shown alone', () => {
  const lines = Array.from({ length: 100_000 }, (_, index) => (index % 2 ? `wire w${index};\n` : '\n'));
  const changed = lines.map((line, index) => (index % 10 === 5 ? line.replace('wire', 'reg') : line));
  const diff = textDiff('x', lines.join(''), changed.join(''));
  expect([/^@@/gm, /^-(?!--)/gm, /^\+(?!\+\+)/gm].map((sign) => diff.match(sign)?.length)).toEqual([1e4, 1e4, 1e4]);
});
