// Times vp-ts beside Emacs and Verilator, as whole processes on real and synthetic designs; docs/performance.md has the figures.
//   speed.mjs [start | small | wide | chip | lint | growth | notations | library | watch | editor]...
//   speed.mjs [expand=DIRECTORY | check=DIRECTORY | editor=DIRECTORY | list=FILE,VERILATOR_FLAG,...]...
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { run as runVpTs } from '../../dist/index.js';
import { writeCellLibrary, writeChip } from './chip.mjs';
import { sampleFiles, typeInto } from './editor.mjs';

// Node would read those certificates at each start.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
const launcher = resolve(import.meta.dirname, '../../bin/vp-ts.js');
const peakProbe = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;
const ours = (args) => [process.execPath, launcher, ...args];
const emacs = (files) => ['emacs', '-Q', '--batch', ...files, '-f', 'verilog-batch-auto'];

const root = fs.mkdtempSync(join(tmpdir(), 'vp-ts-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true }));

function execute([program, ...args], cwd, mayFail = false) {
  const began = performance.now();
  const { status, stderr, error } = spawnSync(program, args, { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (status !== 0 && !(mayFail && status !== null))
    throw new Error(`${program} failed: ${error?.message ?? stderr.slice(-500)}`);
  return { seconds: (performance.now() - began) / 1000, stderr };
}

function runFresh(write, command) {
  const directory = fs.mkdtempSync(join(root, 'design-'));
  const files = write(directory);
  const run = execute(command(files), directory);
  const text = files.map((file) => fs.readFileSync(join(directory, file), 'utf8')).join('');
  fs.rmSync(directory, { recursive: true });
  return { ...run, text };
}

const medianOf = (runs) => runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];

/** The median run of each `[write, command, runs]`. They take turns, so that a busy spell slows them alike. */
function compare(...contestants) {
  const results = contestants.map(() => []);
  for (let round = 0; contestants.some(([, , runs]) => round < runs); round++) {
    contestants.forEach(([write, command, runs], at) => round < runs && results[at].push(runFresh(write, command)));
  }
  return results.map(medianOf);
}

const probed = (args) => [process.execPath, '--import', peakProbe, launcher, ...args];
const peakOf = ({ stderr }) => `${Math.round(/^peak (\d+)/m.exec(stderr)[1] / 1024)} MB`;
const megabytes = (write) => peakOf(runFresh(write, probed));
const time = ({ seconds }) => `${seconds.toFixed(2)} s`;
const ratio = (a, b) => `${(a.seconds / b.seconds).toFixed(a.seconds < 2 * b.seconds ? 2 : 1)}x`;

const chipSize = { pipelines: 50, stages: 20, ports: 40 };
const design = (size) => (directory) => writeChip(directory, { ...chipSize, ...size });
const chip = design({});

function againstEmacs(write, emacsRuns) {
  const [own, theirs] = compare([write, ours, 5], [write, emacs, emacsRuns]);
  if (own.text !== theirs.text) throw new Error('the output differs from that of Emacs');
  return `${time(own)}, ${megabytes(write)}; Emacs ${time(theirs)}; ${ratio(theirs, own)} as fast`;
}

async function watch() {
  const cwd = fs.mkdtempSync(join(root, 'watch-'));
  chip(cwd);
  const full = execute(ours(['.']), cwd);
  const child = spawn(process.execPath, [launcher, '--watch', '.'], { cwd, env });
  const summary = async () => {
    while (!String(await once(child.stderr, 'data')).includes(' changed, '));
  };
  await summary();
  const runs = [];
  for (let round = 0; round < 7; round++) {
    await new Promise((done) => setTimeout(done, 1000));
    const leaf = join(cwd, `pipe${round}s3.v`);
    const began = performance.now();
    fs.writeFileSync(leaf, fs.readFileSync(leaf, 'utf8').replace('input clk,', `input clk, input added${round},`));
    await summary();
    runs.push({ seconds: (performance.now() - began) / 1000 });
    if (!fs.readFileSync(join(cwd, 'chip.v'), 'utf8').includes(`added${round}`)) throw new Error('the top is stale');
  }
  child.kill();
  return `${time(medianOf(runs))} from save to summary; a full run ${time(full)}; ${ratio(medianOf(runs), full)}`;
}

/** On `chip`, or on a real design, which is only read. */
function editor(directory) {
  const cwd = directory ? resolve(directory) : fs.mkdtempSync(join(root, 'editor-'));
  if (!directory) execute(ours(chip(cwd)), cwd);
  const names = directory ? sampleFiles(cwd) : ['pipe7s3.v', 'pipe30s0.v', 'pipe7.v', 'pipe20.v', 'chip.v'];
  const fullRun = () => {
    const began = performance.now();
    spawnSync(process.execPath, [launcher, '--check', '.'], { cwd, env, stdio: 'ignore' });
    return (performance.now() - began) / 1000;
  };
  return typeInto(launcher, cwd, names, fullRun);
}

/** The median of five runs of each command in one directory. They take turns. */
function inTurns(cwd, commands, mayFail = false) {
  const rounds = Array.from({ length: 5 }, () => commands.map((command) => execute(command, cwd, mayFail)));
  return commands.map((_, at) => medianOf(rounds.map((round) => round[at])));
}

/** These need a real design, and leave it as it is. */
const onRealDesigns = {
  /** The files whose AUTO comments are up to date, so that every run has the same work. */
  expand(directory) {
    const cwd = fs.mkdtempSync(join(root, 'real-'));
    fs.cpSync(directory, cwd, { recursive: true, filter: (path) => !path.endsWith('.git') });
    const read = (file) => fs.readFileSync(join(cwd, file), 'latin1');
    const isUpToDate = (file) => runVpTs({ cwd, inputs: [file], check: true, lint: false }).exitCode === 0;
    const files = fs
      .readdirSync(cwd, { recursive: true })
      .filter((file) => /\.s?v$/.test(file) && /\/\*AUTO[A-Z]/i.test(read(file)) && isUpToDate(file))
      .sort();
    const text = () => files.map((file) => read(file).replace(/\s+/g, '')).join('');
    const before = text();
    const [own, theirs] = inTurns(cwd, [ours(files), emacs(files)]);
    if (text() !== before) throw new Error('the output differs from that of Emacs');
    return `${files.length} files, ${time(own)}; Emacs ${time(theirs)}; ${ratio(theirs, own)} as fast`;
  },
  check(directory) {
    const [own] = inTurns(directory, [probed(['--check', '.'])], true);
    return `${time(own)}, ${peakOf(own)}`;
  },
  list(argument) {
    const [list, ...flags] = argument.split(',');
    const files = ['--lint-only', '-f', resolve(list)];
    const [own, theirs] = inTurns(dirname(list), [
      ours(files),
      ['verilator', '-Wall', '-Wno-fatal', ...flags, ...files],
    ]);
    return `${time(own)}; Verilator ${time(theirs)}; ${ratio(theirs, own)} as fast`;
  },
};

const benchmarks = {
  start() {
    const example = resolve(import.meta.dirname, '../../examples/stack-cpu');
    const build = ours(['-y', join(example, 'rtl'), '-o', 'soc.v', join(example, 'soc.vp')]);
    const [own, bare] = compare([() => [], () => build, 21], [() => [], () => [process.execPath, '-e', '0'], 21]);
    return `the example ${time(own)}; bare Node ${bare.seconds.toFixed(3)} s; ${ratio(own, bare)}`;
  },
  small: () => againstEmacs(design({ pipelines: 1, stages: 8 }), 7),
  wide: () => againstEmacs(design({ pipelines: 1, stages: 200, ports: 100 }), 1),
  chip: () => againstEmacs(chip, 1),
  lint() {
    const expanded = (directory) => (execute(ours(chip(directory)), directory), []);
    const verilator = ['verilator', '--lint-only', '-Wall', '-Wno-fatal', '-y', '.', 'chip.v'];
    const [own, theirs] = compare([expanded, () => ours(['--lint-only', '.']), 5], [expanded, () => verilator, 1]);
    return `${time(own)}; Verilator ${time(theirs)}; ${ratio(theirs, own)} as fast`;
  },
  growth() {
    const large = design({ pipelines: 500 });
    const [big, usual] = compare([large, ours, 1], [chip, ours, 3]);
    return `${time(big)}, ${megabytes(large)}; ${ratio(big, usual)} the time of chip`;
  },
  notations() {
    const entries = ['verilog-mode', 'verilogpp', 'vp3'].map((notation) => [design({ notation }), ours, 5]);
    const [auto, verilogpp, vp3] = compare(...entries);
    return `verilogpp ${ratio(verilogpp, auto)} and VP3 ${ratio(vp3, auto)} the time of AUTOs`;
  },
  library() {
    const [own, usual] = compare([writeCellLibrary, (files) => ours(['-v', 'cells.v', ...files]), 5], [chip, ours, 5]);
    return `${time(own)}; ${ratio(own, usual)} the time of chip`;
  },
  watch,
  editor,
};

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.versions.node}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(benchmarks)) {
  const [kind, argument] = name.split(/=(.*)/);
  console.log(`${name}: ${await (onRealDesigns[kind] ?? benchmarks[kind])(argument)}`);
}
