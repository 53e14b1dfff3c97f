/** The warnings that a project has accepted, so that only new ones fail `-w`. docs/lint.md describes the format. */
import { dirname, relative, resolve } from 'node:path';
import { SourceError } from '../source/diagnostics.js';
import { displayText } from '../source/encoding.js';
import type { Files } from '../source/files.js';
import { withSlashes } from '../source/path-names.js';
import { byCharacterCode, groupBy } from '../source/search.js';
import type { Source } from '../source/source.js';
import type { Diagnostic } from './result.js';

const formatVersion = 1;
const header = /^vp-ts baseline (\d+)\s*$/;

/** The file of a warning that a run gives once, wherever it first meets the cause. */
const anyFile = '*';

interface Entry {
  /** From the baseline's directory. */
  readonly file: string;
  readonly code: string;
  /** The signal, module or other thing that the warning is about. */
  readonly subject: string;
  /** Of the warning's line. It only tells apart warnings that are otherwise alike. */
  readonly checksum: string;
}

const keyOf = ({ file, code, subject }: Entry): string => `${file}\t${code}\t${subject}`;
const lineOf = (entry: Entry): string => `${keyOf(entry)}\t${entry.checksum}`;

/** FNV-1a, of the characters that are not white space. */
function checksumOf(line: string): string {
  let hash = 0x811c9dc5;
  for (const character of line.replace(/\s+/g, '')) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

const canBeAccepted = ({ severity, code }: Diagnostic): boolean => severity === 'warning' && code !== 'pending';

/** With `isRewritten`, a damaged entry is dropped, so that an update also mends a merge conflict. */
function parseEntries(source: Source, isRewritten: boolean): Entry[] {
  const [first = '', ...lines] = source.text.split('\n');
  if (isRewritten && !source.text.trim()) return [];
  const version = header.exec(first)?.[1];
  if (version === undefined)
    throw new SourceError(
      'usage',
      source.at(0),
      `this is no baseline: it must start with \`vp-ts baseline ${formatVersion}\``,
    );
  if (Number(version) !== formatVersion)
    throw new SourceError(
      'usage',
      source.at(0),
      `this baseline has format ${version}, and this vp-ts reads only ${formatVersion}`,
    );
  return lines.flatMap((line, index) => {
    const [, file, code = '', subject = '', checksum = ''] =
      /^([^\t]+)\t([\w-]+)\t([^\t]*)\t([\da-f]{8})\s*$/.exec(displayText(line)) ?? [];
    if (file !== undefined) return { file, code, subject, checksum };
    if (isRewritten || !line.trim()) return [];
    const message = 'the baseline is damaged: expected a file, a code, a name and a checksum, with tabs between them';
    throw new SourceError('usage', source.at(source.startOfLine(index + 2)), message, [
      { message: '--update-baseline writes it anew' },
    ]);
  });
}

export class Baseline {
  readonly path: string;
  private entries: readonly Entry[];

  /** Throws SourceError if the file is damaged, or is missing and not to be rewritten. */
  constructor(
    name: string,
    private readonly files: Files,
    isRewritten: boolean,
  ) {
    this.path = files.resolve(name);
    const exists = files.isFile(this.path);
    if (!exists && !isRewritten) {
      const message = `cannot read the baseline ${files.display(this.path)}: no such file`;
      throw new SourceError('file', undefined, message, [{ message: '--update-baseline writes it' }]);
    }
    this.entries = exists ? parseEntries(files.read(this.path), isRewritten) : [];
  }

  private nameOf(file: string): string {
    return withSlashes(relative(dirname(this.path), this.files.resolve(file))).replace(/[\t\n]/g, ' ');
  }

  private entryOf({ file, code, signal, message, sourceLine }: Diagnostic): Entry {
    // What follows a `;` is a hint, which may hold paths from the working directory.
    const subject = (signal ?? /`([^`]+)`/.exec(message)?.[1] ?? message.replace(/;.*/s, '')).replace(/\s+/g, ' ');
    if (code === 'unknown-module' || !file) return { file: anyFile, code, subject, checksum: checksumOf('') };
    return { file: this.nameOf(file), code, subject, checksum: checksumOf(sourceLine) };
  }

  /** The diagnostics that it does not accept. Each entry accepts one, and prefers that on an unchanged line. */
  newAmong(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const spare = groupBy(this.entries, keyOf);
    const waiting = new Map(diagnostics.filter(canBeAccepted).map((each) => [each, this.entryOf(each)]));
    for (const needsSameLine of [true, false]) {
      for (const [diagnostic, entry] of waiting) {
        const alike = spare.get(keyOf(entry)) ?? [];
        const index = alike.findIndex(({ checksum }) => !needsSameLine || checksum === entry.checksum);
        if (index < 0) continue;
        if (entry.file !== anyFile) alike.splice(index, 1);
        waiting.delete(diagnostic);
      }
    }
    return diagnostics.filter((each) => !canBeAccepted(each) || waiting.has(each));
  }

  /** Accepts these diagnostics, and returns the new text. The entries of files that the run has not linted stay. */
  update(diagnostics: readonly Diagnostic[], linted: readonly string[]): string {
    const fresh = diagnostics.filter(canBeAccepted).map((each) => this.entryOf(each));
    const replaced = new Set([anyFile, ...linted.map((file) => this.nameOf(file)), ...fresh.map(({ file }) => file)]);
    const kept = this.entries.filter(
      ({ file }) => !replaced.has(file) && this.files.isFile(resolve(dirname(this.path), file)),
    );
    const shared = [...fresh, ...(kept.length > 0 ? this.entries : [])].filter(({ file }) => file === anyFile);
    this.entries = [
      ...kept,
      ...fresh.filter(({ file }) => file !== anyFile),
      ...new Map(shared.map((entry) => [keyOf(entry), entry])).values(),
    ];
    return [`vp-ts baseline ${formatVersion}`, ...this.entries.map(lineOf).sort(byCharacterCode), ''].join('\n');
  }
}
