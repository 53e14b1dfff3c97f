// Runs the lint on each file of chipsalliance/sv-tests, and counts the valid ones that it says cannot compile.
//   sv-tests.mjs PATH/TO/sv-tests/tests
import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { run } from '../../dist/index.js';

const cannotCompile = new Set(['syntax', 'duplicate', 'undeclared', 'unknown-parameter', 'direction', 'type']);
const root = resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
const names = fs.readdirSync(root, { recursive: true }).filter((name) => /\.s?vh?$/.test(name));
let [valid, refused, crashes] = [0, 0, 0];
for (const name of names.sort()) {
  const text = fs.readFileSync(resolve(root, name), 'latin1');
  const given = /^:defines: (.*)/m.exec(text)?.[1].split(/\s+/) ?? [];
  const defines = Object.fromEntries(given.map((each) => [...each.split('='), '1']));
  const { diagnostics } = run({ inputs: [name], cwd: root, action: 'lint', defines });
  const crash = diagnostics.find(({ code }) => code === 'internal');
  const isValid = !/:should_fail_because:|:tags:.*uvm|import uvm_pkg/.test(text);
  const fault = crash ?? (isValid ? diagnostics.find(({ code }) => cannotCompile.has(code)) : undefined);
  if (fault) console.log(`${name}:${fault.line}: ${fault.code}: ${fault.message}`);
  valid += Number(isValid);
  refused += Number(isValid && fault !== undefined);
  crashes += Number(crash !== undefined);
}
console.log(
  `${valid - refused} of ${valid} valid files have no such finding; ${crashes} of ${names.length} files crash`,
);
