// The licences of the packages that a bundle holds, which must travel with it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const noticesName = 'THIRD-PARTY-LICENSES.txt';

/** One part of a file of notices. */
export const notice = (title, text) => `${'='.repeat(80)}\n${title}\n${'='.repeat(80)}\n\n${text.trim()}\n\n`;

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
  const texts = files.sort().map((file) => readFileSync(join(folder, file), 'utf8').replaceAll('\r\n', '\n'));
  return notice(`${name} ${version} (${license})`, texts.join('\n'));
}

/** `results` are those of esbuild's `build`, with `metafile: true`. */
export function licenceNotices(results) {
  const inputs = results.flatMap(({ metafile }) =>
    Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs)),
  );
  const folders = new Set(inputs.flatMap((path) => /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...new Set(Array.from(folders, noticeOf))].sort().join('');
}
