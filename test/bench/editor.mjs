// Types into the language server, and measures its delay and its memory.
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { Editor } from '../support/lsp-client.mjs';

const probe = `data:text/javascript,process.on('SIGUSR2', () => { gc(); gc(); console.error('memory', JSON.stringify(process.memoryUsage())); })`;
/** One burst of typing, with its half-typed states. Its last edit takes it away again. */
const typed = 'wire [3:0] typed_w;';
const [firstEdits, allEdits] = [100, 2000];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Five files of a design: of those with an instance, the ones at 10%, 30%, 50%, 70% and 90% by size. */
export function sampleFiles(directory) {
  const texts = fs
    .readdirSync(directory, { recursive: true })
    .filter((name) => /\.s?v$/.test(name) && !/(?:^|\/)\./.test(name))
    .sort()
    .map((name) => [
      name,
      fs.statSync(join(directory, name), { throwIfNoEntry: false })?.isFile()
        ? fs.readFileSync(join(directory, name), 'utf8')
        : '',
    ])
    .filter(([, text]) => /^\s*\.\w+\s*\(/m.test(text) && /^endmodule/m.test(text))
    .sort(([, a], [, b]) => a.length - b.length);
  return [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => texts[Math.floor(texts.length * share)][0]);
}

/** All the files are open, and take turns. `fullRun` times a whole run; it takes turns too, so that load slows both alike. */
export async function typeInto(launcher, cwd, names, fullRun) {
  const editor = new Editor([process.execPath, '--expose-gc', '--import', probe, launcher, '--lsp'], cwd);
  await editor.start();
  for (const name of names) await editor.open(name);
  const memory = async () => {
    editor.stderr = '';
    editor.child.kill('SIGUSR2');
    while (!/memory .*\n/.test(editor.stderr)) await once(editor.child.stderr, 'data');
    return JSON.parse(/memory (.*)/.exec(editor.stderr)[1]);
  };
  const delays = new Map(names.map((name) => [name, []]));
  const fullRuns = [];
  let early;
  for (let edit = 0; edit < allEdits; edit++) {
    const step = edit % (typed.length + 1);
    const name = names[Math.floor(edit / (typed.length + 1)) % names.length];
    const [old, text] = [step, (step + 1) % (typed.length + 1)].map((length) => `${typed.slice(0, length)}\nendmodule`);
    if (edit === firstEdits) early = await memory();
    if (edit % 700 === 300) fullRuns.push(fullRun());
    const began = performance.now();
    const found = await editor.replace(name, old, text);
    delays.get(name).push(performance.now() - began);
    if (step === 7 && found.length === 0) throw new Error(`a half-typed line in ${name} gave no finding`);
    editor.messages.length = 0;
  }
  const late = await memory();
  await editor.stop();
  const [delay, full] = [median([...delays.values()].flat()), median(fullRuns) * 1000];
  const growth = (key) =>
    `${(early[key] / 2 ** 20).toFixed(0)} MB, then ${(late[key] / 2 ** 20).toFixed(0)} MB (${(late[key] / early[key]).toFixed(2)}x)`;
  return [
    `${delay.toFixed(0)} ms from a keystroke to its diagnostics; a full run ${full.toFixed(0)} ms; ${(delay / full).toFixed(3)}x`,
    `after ${firstEdits} and ${allEdits} edits: live heap ${growth('heapUsed')}; resident ${growth('rss')}`,
    ...Array.from(delays, ([name, own]) => `${median(own).toFixed(0)} ms in ${name}`),
  ].join('\n  ');
}
