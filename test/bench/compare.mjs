// Compares vp-ts with the installed Emacs on a copy of a tree, file by file, and prints the differences.
//   npm run compare -- [--cache FOLDER] DIR
// With --cache, Emacs's results are kept in FOLDER, and used again for as long as the tree and Emacs stay the same.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import glob from 'fast-glob';
import { run } from '../../dist/index.js';

const { values, positionals } = parseArgs({ options: { cache: { type: 'string' } }, allowPositionals: true });
const [tree, cache] = [positionals[0], values.cache].map((path) => path && resolve(process.env.INIT_CWD ?? '.', path));
const emacsVersion = spawnSync('emacs', ['--version']).stdout;
if (!tree || !existsSync(tree) || !emacsVersion) {
  console.error('usage: npm run compare -- [--cache FOLDER] DIR    (needs emacs on the PATH)');
  process.exit(2);
}

const read = (path) => readFileSync(path, 'latin1');
const squeeze = (text) => text.replace(/\s+/g, '');
const isSame = (a, b) => squeeze(a) === squeeze(b);

/** What `action` leaves in a file, or its error. The file is then put back, so that each is judged on the tree as it came. */
function outcome(path, action) {
  const before = readFileSync(path);
  const error = action();
  const text = read(path);
  writeFileSync(path, before);
  return error ? { error } : { text };
}

function emacs(path) {
  const args = ['-Q', '--batch', basename(path), '-f', 'verilog-batch-auto'];
  const { status, stderr } = spawnSync('emacs', args, { cwd: dirname(path), encoding: 'utf8', input: '' });
  return status === 0 ? undefined : (/%Error: (.*)/.exec(stderr)?.[1] ?? stderr.trim().split('\n').at(-1));
}

/** The folder of the cache for a tree. Emacs may read any file of the tree, so all of them make up its name. */
function cacheFolder(root) {
  const hash = createHash('sha256').update(emacsVersion);
  for (const name of glob.sync('**', { cwd: root, dot: true }).sort())
    hash.update(`${name}\0`).update(readFileSync(join(root, name)));
  return join(cache, `${basename(tree)}-${hash.digest('hex').slice(0, 12)}`);
}

/** What `compute` gives, which is kept as JSON in `file`, if there is one. */
function cached(file, compute) {
  if (!file) return compute();
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, JSON.stringify(compute()));
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}

function vpts(path, options) {
  const { diagnostics } = run({ inputs: [path], cwd: dirname(path), lint: false, ...options });
  return diagnostics.find(({ severity }) => severity === 'error')?.message;
}

function diff(name, theirs, ours) {
  const options = { context: 1, ignoreWhitespace: true, headerOptions: FILE_HEADERS_ONLY };
  const tidy = (text) => text.replace(/[ \t]+/g, ' ');
  return createTwoFilesPatch(`Emacs/${name}`, `vp-ts/${name}`, tidy(theirs), tidy(ours), undefined, undefined, options);
}

/** The group that a file falls into, and what to print about it if the tools disagree. */
function judge(name, path, cacheFile) {
  const original = read(path);
  const theirs = cached(cacheFile, () => outcome(path, () => emacs(path)));
  const ours = outcome(path, () => vpts(path));
  if (theirs.error) return { group: ours.error ? 'both refuse' : 'only Emacs refuses' };
  const group = isSame(theirs.text, original) ? 'up to date for Emacs' : 'changed by Emacs';
  if (ours.error) return { group, fault: `${name}: vp-ts refuses: ${ours.error}\n` };
  if (!isSame(ours.text, theirs.text)) return { group, fault: diff(name, theirs.text, ours.text) };
  if (group === 'up to date for Emacs' && ours.text !== original)
    return { group, fault: `${name}: vp-ts rewrites it\n` };
  const again = outcome(path, () => vpts(path, { action: 'trim' }) ?? vpts(path));
  if (again.error || !isSame(again.text, theirs.text)) {
    return {
      group,
      fault: `${name}: differs after --trim and a run\n${again.error ?? diff(name, theirs.text, again.text)}`,
    };
  }
  const exact = outcome(path, () => vpts(path, { reformat: true }));
  return { group, isExact: exact.text === theirs.text };
}

const copy = mkdtempSync(join(tmpdir(), 'vp-ts-compare-'));
try {
  // Links are copied as files, so that nothing is written through one into the user's tree.
  cpSync(tree, copy, {
    recursive: true,
    dereference: true,
    filter: (path) => basename(path) !== '.git' && existsSync(path),
  });
  const names = glob.sync('**/*.{v,sv,vh,svh}', { cwd: copy, caseSensitiveMatch: false }).sort();
  const folder = cache && cacheFolder(copy);
  const groups = new Map();
  for (const name of names.filter((each) => /\/\*(AUTO[A-Z]+|AS)[*(]/i.test(read(join(copy, each))))) {
    chmodSync(join(copy, name), 0o644);
    const verdict = judge(name, join(copy, name), folder && join(folder, `${name}.json`));
    if (verdict.fault) console.log(verdict.fault);
    groups.set(verdict.group, [...(groups.get(verdict.group) ?? []), verdict]);
  }
  for (const [group, verdicts] of [...groups].sort()) {
    const count = (test) => verdicts.filter(test).length;
    const detail = `; vp-ts agrees on ${count(({ fault }) => !fault)}, with --reformat to the byte on ${count(({ isExact }) => isExact)}`;
    console.log(`${group}: ${verdicts.length}${group.includes('refuse') ? '' : detail}`);
  }
  process.exitCode = [...groups.values()].flat().some(({ fault }) => fault) ? 1 : 0;
} finally {
  rmSync(copy, { recursive: true, force: true });
}
