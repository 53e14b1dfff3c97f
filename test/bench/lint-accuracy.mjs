// Sets the lint beside `verilator --lint-only -Wall` on a real design; docs/lint.md has the method and the figures.
//   lint-accuracy.mjs [--faults N [--seed S]] [-y DIR]... [-I DIR]... [--first FILE]... DIRECTORY | FILE
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, normalize, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { seededRandom } from './random.mjs';

const list = { type: 'string', multiple: true, default: [] };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    faults: { type: 'string' },
    seed: { type: 'string', default: '1' },
    y: { ...list, short: 'y' },
    I: { ...list, short: 'I' },
    first: list,
  },
});
const launcher = resolve(import.meta.dirname, '../../bin/vp-ts.js');
const fromCaller = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const given = fromCaller(positionals[0]);
const isDirectory = fs.statSync(given).isDirectory();
const cwd = fs.mkdtempSync(join(tmpdir(), 'accuracy-'));
process.on('exit', () => fs.rmSync(cwd, { recursive: true }));
fs.cpSync(given, isDirectory ? cwd : join(cwd, basename(given)), { recursive: true });

const sources = fs.readdirSync(cwd, { recursive: true }).filter((name) => /\.s?v$/.test(name));
const read = (name) => fs.readFileSync(join(cwd, name), 'latin1');
const packages = sources.filter((name) => /^package /m.test(read(name)));
const modules = sources.filter((name) => /^\s*module /m.test(read(name))).sort();
const search = [
  ...[...new Set(sources.map(dirname))].flatMap((path) => ['-y', path]),
  ...options.y.flatMap((path) => ['-y', fromCaller(path)]),
  ...options.I.map((path) => `-I${fromCaller(path)}`),
];
const run = (program, args) => spawnSync(program, args, { cwd, encoding: 'utf8', maxBuffer: 2 ** 30 });

function ours(input) {
  // Verilator defines its own name, and -Wall turns on its counterpart of `unused`.
  const flags = ['--lint-only', '--format', 'json', '-DVERILATOR=1', '-Wunused'];
  return JSON.parse(run(process.execPath, [launcher, ...flags, ...search, input]).stdout);
}

/** What Verilator says of the design's own files, with the modules of one file as tops. */
function verilator(name) {
  const first = [...options.first.map(fromCaller), ...packages.filter((other) => other !== name)];
  const flags = ['--lint-only', '-Wall', '-Wno-fatal', '--no-timing', '+libext+.v+.sv'];
  const { stderr, status } = run('verilator', [...flags, ...search, ...new Set(first), name]);
  const found = Array.from(stderr.matchAll(/^%(Warning|Error)(?:-(\w+))?: (\S+?):(\d+):\d+: (.*)/gm), (match) => {
    const [, severity, code = severity, path, line, message] = match;
    return { code, file: normalize(path), line: Number(line), message };
  });
  return { isComplete: status === 0, found: found.filter(({ file }) => sources.includes(file)) };
}

const counterparts = {
  undriven: /UNDRIVEN|UNUSED|SELRANGE/,
  unloaded: /UNUSED/,
  unused: /UNUSED/,
  'multi-driven': /MULTIDRIVEN|BLKANDNBLK/,
  width: /WIDTH|SELRANGE/,
  'missing-pin': /PINMISSING/,
  'unknown-port': /PINNOTFOUND/,
};

/** Verilator places a width at its operator, which may lie a few lines below the target. */
function agree(own, other) {
  if (own.file !== other.file || !counterparts[own.code]?.test(other.code)) return false;
  if (own.code === 'width') return own.line <= other.line && other.line <= own.line + 1;
  return other.message.includes(`'${own.signal}'`) || other.message.includes(`.${own.signal}'`);
}

const share = (part, whole) => `${part} of ${whole} (${whole ? ((100 * part) / whole).toFixed(1) : 100}%)`;
const show = (label, { file, line, code, message }) => console.log(`${label} ${file}:${line}: ${code}: ${message}`);

function compareFindings() {
  const runs = modules.map((name) => ({ name, ...verilator(name) }));
  for (const { name, isComplete } of runs) if (!isComplete) console.log(`Verilator stops at an error in ${name}`);
  const theirs = [...new Map(runs.flatMap(({ found }) => found).map((each) => [JSON.stringify(each), each])).values()];
  const found = ours('.');
  const alone = found.filter((own) => !theirs.some((other) => agree(own, other)));
  const wholeNet = theirs.filter(
    ({ code, message }) => /^(UNDRIVEN|UNUSEDSIGNAL)$/.test(code) && !/^Bits/.test(message),
  );
  const missed = wholeNet.filter((other) => !found.some((own) => agree(own, other)));
  for (const each of alone) show('only ours', each);
  for (const each of missed) show('missed', each);
  console.log(`our findings that are Verilator's too: ${share(found.length - alone.length, found.length)}`);
  console.log(`its whole-net warnings that we find: ${share(wholeNet.length - missed.length, wholeNet.length)}`);
  console.log(
    `of those, found only with -Wunused: ${wholeNet.filter((other) => found.some((own) => own.code === 'unused' && agree(own, other))).length}`,
  );
}

/** Each keeps the number of lines. */
const faults = {
  'assignment cut': [/^\s*assign\s[^;]*;\s*$/, () => ''],
  'pin dropped': [/^\s*\.\w+\s*\([^;]+\),\s*$/, () => ''],
  'net narrowed': [
    /^\s*(?:wire|reg|logic)\s*\[\s*[^\]:]+:\s*0\]\s*\w+\s*[;=]/,
    (line) => line.replace(/\[([^\]:]+):/, '[$1-1:'),
  ],
};

/** Whether a line lies inside a `#(` that is still open. */
function isOverride(text, index) {
  const before = text
    .split('\n', index)
    .join('\n')
    .replace(/\/\/.*|\/\*[^]*?\*\//g, '');
  const open = [];
  for (const [bracket] of before.matchAll(/#\s*\(|[()]/g)) {
    if (bracket === ')') open.pop();
    else open.push(bracket);
  }
  return open.at(-1)?.[0] === '#';
}

function seedFaults(wanted) {
  const random = seededRandom(Number(options.seed));
  const pools = Object.entries(faults).map(([kind, [pattern, spoil]]) =>
    modules.flatMap((name) =>
      read(name)
        .split('\n')
        .flatMap((line, index) => (pattern.test(line) ? [{ kind, name, index, spoilt: spoil(line) }] : [])),
    ),
  );
  const keysOf = (findings) => findings.map(({ file, line, code, message }) => `${file} ${line} ${code} ${message}`);
  const baselines = new Map();
  let [counted, caught] = [0, 0];
  for (let turn = 0; counted < wanted && pools.some((pool) => pool.length > 0); turn++) {
    const pool = pools[turn % pools.length];
    const [{ kind, name, index, spoilt } = {}] = pool.splice(random(pool.length), 1);
    if (!name) continue;
    if (!baselines.has(name)) baselines.set(name, { theirs: verilator(name), own: new Set(keysOf(ours(name))) });
    const { theirs, own } = baselines.get(name);
    if (!theirs.isComplete) continue;
    const text = read(name);
    fs.writeFileSync(join(cwd, name), text.split('\n').with(index, spoilt).join('\n'), 'latin1');
    const known = new Set(keysOf(theirs.found));
    // A parameter override looks like a pin, and to drop one is no fault of the wiring.
    const fresh = isOverride(text, index) ? [] : verilator(name).found.filter((each) => !known.has(keysOf([each])[0]));
    // A net of one bit is not narrowed by `[-1:0]`: that gives it two.
    if (fresh.length > 0 && !fresh.some(({ code }) => code === 'LITENDIAN' || code === 'ASCRANGE')) {
      counted++;
      if (keysOf(ours(name)).some((key) => !own.has(key))) caught++;
      else show(`missed ${kind} at line ${index + 1} of`, fresh[0]);
    }
    fs.writeFileSync(join(cwd, name), text, 'latin1');
  }
  console.log(`seeded faults that Verilator catches and we catch: ${share(caught, counted)}`);
}

if (options.faults) seedFaults(Number(options.faults));
else compareFindings();
