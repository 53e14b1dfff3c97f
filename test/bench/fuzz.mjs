// Feeds damaged Verilog, directives, Lisp, regexps, file lists and config files to the API, and reports each input
// that crashes it, takes too long, or gives a result that a second run would change.
//   fuzz.mjs [--minutes N] [--seed S] [DIRECTORY]...      The Verilog files of the directories join the samples.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { run } from '../../dist/index.js';
import { library, samples, splinters } from './fuzz-samples.mjs';
import { seededRandom } from './random.mjs';

const longestSeconds = 20;

function verilogBelow(directory) {
  const root = resolve(process.env.INIT_CWD ?? '.', directory);
  const names = fs.readdirSync(root, { recursive: true }).filter((name) => /\.s?v$/.test(name));
  const texts = names.map((name) => fs.readFileSync(join(root, name), 'utf8'));
  return texts.filter(({ length }) => length < 8000).map((text) => ['top.sv', text]);
}

/** The samples of comment notations as a run leaves them, since their generated regions can be damaged too. */
function expandedSamples(cwd) {
  return samples.flatMap(([name, text]) => {
    if (!/^top\.s?v$/.test(name)) return [];
    writeFiles(cwd, name, text);
    run({ cwd, inputs: [name], allowExec: false });
    const expanded = fs.readFileSync(join(cwd, name), 'utf8');
    return expanded === text ? [] : [[name, expanded]];
  });
}

/** Words that bound generated text. Damage next to one does the most harm. */
const landmark = /^(?:Beginning|End|automatics?|AUTO\w*|Templated|Implicit|PPSTART|PPSTOP)$/;

/** One damaged sample, the same for the same seed. */
function caseOf(seed, pools) {
  const random = seededRandom(seed);
  const pick = (list) => list[random(list.length)];
  const [name, sample] = pick(pick(pools));
  const pieces = sample.match(/\w+|\s+|[^]/g) ?? [];
  const stretch = (from) => from.slice(...[random(from.length)].flatMap((at) => [at, at + 1 + random(12)]));
  const insertions = [
    () => [],
    () => [pick(splinters)],
    () => [pick(splinters).repeat(random(300))],
    () => stretch(pieces),
    () => stretch(pick(samples)[1].match(/\w+|\s+|[^]/g)),
  ];
  for (let count = 1 + random(4); count > 0; count--) {
    const landmarks = random(3) === 0 ? pieces.flatMap((piece, index) => (landmark.test(piece) ? index : [])) : [];
    const at = landmarks.length > 0 ? Math.max(0, pick(landmarks) + random(12) - 5) : random(pieces.length);
    pieces.splice(at, pick([0, 0, 1, 1, 2, 9]), ...pick(insertions)());
  }
  return { name, text: pieces.join(''), action: pick(['expand', 'expand', 'expand', 'inject', 'trim', 'lint']) };
}

function writeFiles(cwd, name, text) {
  const files = { ...library, 'vp-ts.config.json': '{ "fileLists": ["files.f"] }', 'files.f': '', [name]: text };
  for (const [path, content] of Object.entries(files)) fs.writeFileSync(join(cwd, path), content);
}

function faultOf({ name, text, action }, cwd) {
  const isSource = name.startsWith('top.');
  writeFiles(cwd, name, text);
  const options = { cwd, inputs: [isSource ? name : 'user.v'], action, allowExec: false };
  const { diagnostics, exitCode } = run({ ...options, output: name.endsWith('p') ? '-' : undefined });
  const crash = diagnostics.find(({ code }) => code === 'internal');
  if (crash) return `internal: ${crash.message}`;
  if (exitCode === 2 && fs.readFileSync(join(cwd, name), 'utf8') !== text) return 'written in spite of an error';
  const mustSettle = exitCode === 0 && action === 'expand' && /^top\.s?v$/.test(name);
  const again = mustSettle ? run({ ...options, check: true }).exitCode : 0;
  return again === 0 ? undefined : `a second run gives exit status ${again}`;
}

function work({ first, pools, cwd }) {
  for (let seed = first; ; seed++) {
    parentPort.postMessage({ seed });
    const fault = faultOf(caseOf(seed, pools), cwd);
    if (fault) parentPort.postMessage({ seed, fault });
  }
}

/** The work goes to a thread, so that a hang can be stopped. */
function supervise() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { minutes: { type: 'string', default: '20' }, seed: { type: 'string', default: '1' } },
  });
  const root = fs.mkdtempSync(join(tmpdir(), 'vp-ts-fuzz-'));
  const cwd = fs.mkdtempSync(join(root, 'work-'));
  const pools = [samples, expandedSamples(cwd), positionals.flatMap(verilogBelow)].filter(({ length }) => length > 0);
  let [current, since, faults, worker] = [Number(values.seed), Date.now(), 0, undefined];
  const report = (seed, fault) => {
    const { name, text, action } = caseOf(seed, pools);
    fs.writeFileSync(join(root, `${seed}-${name}`), text);
    console.log(`${join(root, `${seed}-${name}`)} (${action}): ${fault}`);
    faults++;
  };
  const start = (first) => {
    since = Date.now();
    worker = new Worker(import.meta.filename, { workerData: { first, pools, cwd } });
    worker.on('message', ({ seed, fault }) => (fault ? report(seed, fault) : ([current, since] = [seed, Date.now()])));
    worker.on('error', (error) => (report(current, String(error)), start(current + 1)));
  };
  start(current);
  setInterval(() => {
    if (Date.now() - since < longestSeconds * 1000) return;
    report(current, `no end within ${longestSeconds} s`);
    void worker.terminate();
    start(current + 1);
  }, 1000);
  setTimeout(() => {
    console.log(`${current - Number(values.seed)} inputs, ${faults} faults`);
    process.exit(faults > 0 ? 1 : 0);
  }, values.minutes * 60_000);
}

if (isMainThread) supervise();
else work(workerData);
