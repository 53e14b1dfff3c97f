// Sets the lint beside `verilator --lint-only -Wall` on a real design; docs/lint.md has the method and the figures.
//   lint-accuracy.mjs [--faults N [--seed S]] [--top NAME]... [-f LIST]... [-y DIR]... [-I DIR]... [DIRECTORY | FILE]...
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Design, readList } from './accuracy/design.mjs';
import { seedFaults } from './accuracy/faults.mjs';

const list = { type: 'string', multiple: true, default: [] };
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    faults: { type: 'string' },
    seed: { type: 'string', default: '1' },
    top: list,
    f: { ...list, short: 'f' },
    y: { ...list, short: 'y' },
    I: { ...list, short: 'I' },
  },
});
const fromCaller = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const sourcesAt = (path) =>
  fs.statSync(path).isDirectory()
    ? fs
        .readdirSync(path, { recursive: true })
        .flatMap((name) => (/\.s?v$/.test(name) ? join(path, name) : []))
        .sort()
    : [path];
const lists = options.f.map(fromCaller).map(readList);
const design = new Design(
  [...lists.flatMap(({ sources }) => sources), ...positionals.map(fromCaller).flatMap(sourcesAt)],
  [
    ...options.y.map((path) => `-y ${fromCaller(path)}`),
    ...[...lists.flatMap(({ includes }) => includes), ...options.I].map((path) => `+incdir+${fromCaller(path)}`),
  ],
  options.top,
);

const counterparts = {
  undriven: /UNDRIVEN|SELRANGE/,
  unloaded: /UNUSED/,
  'multi-driven': /MULTIDRIVEN/,
  width: /WIDTH|SELRANGE/,
  'missing-pin': /PINMISSING|PINCONNECTEMPTY|PINNOCONNECT/,
  'unknown-port': /PINNOTFOUND/,
  'unknown-parameter': /PINNOTFOUND/,
  'unknown-module': /Error/,
  direction: /ASSIGNIN|PROCASSWIRE|PORTSHORT/,
};

/** Verilator places a width at its operator, which may lie a line below the target. */
function agree(own, other) {
  // Verilator files undriven bits that are not read either under its code for unused ones.
  const code = other.message.includes('not driven, nor used') && own.code === 'undriven' ? 'UNDRIVEN' : other.code;
  if (own.file !== other.file || !counterparts[own.code]?.test(code)) return false;
  if (own.code === 'unknown-module') return own.line === other.line;
  if (own.code === 'width' || other.code === 'SELRANGE') return own.line <= other.line && other.line <= own.line + 1;
  return other.message.includes(`'${own.signal}'`) || other.message.includes(`.${own.signal}'`);
}

const share = (part, whole) => `${part} of ${whole} (${whole ? ((100 * part) / whole).toFixed(1) : 100}%)`;
const show = (label, { file, line, code, message }) => console.log(`${label} ${file}:${line}: ${code}: ${message}`);

function compareFindings() {
  const runs = design.tops.map((top) => ({ top, ...design.verilator(top) }));
  for (const { top, isComplete, found } of runs)
    if (!isComplete) show(`Verilator stops under ${top} at`, found.find(({ isError }) => isError) ?? {});
  const theirs = runs.flatMap(({ found }) => found);
  const found = design.ours();
  const alone = found.filter((own) => !theirs.some((other) => agree(own, other)));
  for (const each of alone) show('only ours', each);
  console.log(`our errors: ${found.filter(({ severity }) => severity === 'error').length}`);
  console.log(`our findings that are Verilator's too: ${share(found.length - alone.length, found.length)}`);
}

function countFaults() {
  const faults = seedFaults(design, Number(options.faults), Number(options.seed));
  const missed = faults.filter(({ isCaught }) => !isCaught);
  for (const { kind, line, verdict } of missed) show(`missed ${kind} at line ${line}:`, verdict);
  console.log(
    `seeded faults that Verilator catches and we catch: ${share(faults.length - missed.length, faults.length)}`,
  );
}

if (options.faults) countFaults();
else compareFindings();
