// A real design, and what Verilator and vp-ts find in it.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

const { run } = createRequire(import.meta.url)(process.env.VP_TS_API ?? '../../../dist/index.js');
const cache = join(tmpdir(), 'vp-ts-accuracy');
const scratch = fs.mkdtempSync(`${cache}-`);
process.on('exit', () => fs.rmSync(scratch, { recursive: true }));
fs.mkdirSync(cache, { recursive: true });

export const withoutComments = (text) => text.replace(/\/\/.*|\/\*[^]*?\*\//g, (all) => all.replace(/[^\n]/g, ' '));

/** The sources and include directories of a file list, less those of submodules that are not checked out. */
export function readList(path) {
  const words = withoutComments(fs.readFileSync(path, 'utf8'))
    .replace(/\$\{(\w+)\}/g, (_, name) => process.env[name] ?? '/absent')
    .split(/\s+/);
  return {
    sources: words.filter((word) => /\.s?v$/.test(word) && fs.existsSync(word)).map((word) => resolve(word)),
    includes: words.flatMap((word) => /^\+incdir\+(.*)/.exec(word)?.[1] ?? []),
  };
}

export class Design {
  constructor(sources, flags, tops) {
    this.texts = new Map(sources.map((path) => [path, fs.readFileSync(path, 'latin1')]));
    this.code = new Map([...this.texts].map(([path, text]) => [path, withoutComments(text)]));
    this.sources = this.packagesFirst();
    this.flags = [...flags, ...new Set(sources.map((path) => `+incdir+${dirname(path)}`)), '+libext+.v+.sv'];
    this.modules = new Map();
    for (const [path, code] of this.code) {
      for (const [body, name] of code.matchAll(/^\s*module\s+(?:automatic\s+)?(\w+)[^]*?\bendmodule/gm))
        this.modules.set(name, { path, words: new Set(body.match(/\w+(?=\s*#|\s+\w+\s*[([])/g)) });
    }
    const isUsed = (name) => [...this.modules].some(([other, { words }]) => other !== name && words.has(name));
    this.tops = tops.length > 0 ? tops : [...this.modules.keys()].filter((name) => !isUsed(name));
  }

  packagesFirst() {
    const packages = [...this.code].flatMap(([path, code]) =>
      Array.from(code.matchAll(/^\s*package\s+(\w+)/gm), ([, name]) => ({ name, path })),
    );
    const [seen, ordered] = [new Set(), []];
    const add = (path) => {
      if (seen.has(path)) return;
      seen.add(path);
      for (const each of packages) if (this.code.get(path).includes(`${each.name}::`)) add(each.path);
      ordered.push(path);
    };
    [...this.code.keys()].forEach(add);
    return ordered;
  }

  /** A top and all modules below it. */
  modulesUnder(top) {
    const names = new Set([top]);
    for (const name of names)
      for (const word of this.modules.get(name).words) if (this.modules.has(word)) names.add(word);
    return [...names];
  }

  filesUnder(top) {
    return new Set(this.modulesUnder(top).map((name) => this.modules.get(name).path));
  }

  /** Writes a file list in which `damaged` texts stand for their files, and returns the way back to their paths. */
  writeList(sources, damaged) {
    const copies = new Map([...damaged.keys()].map((path) => [path, join(scratch, basename(path))]));
    for (const [path, copy] of copies) fs.writeFileSync(copy, damaged.get(path), 'latin1');
    fs.writeFileSync(
      join(scratch, 'list.f'),
      [...this.flags, ...sources.map((path) => copies.get(path) ?? path)].join('\n'),
    );
    return (file) => [...copies].find(([, copy]) => copy === resolve(scratch, file))?.[0] ?? resolve(scratch, file);
  }

  ours(damaged = new Map()) {
    const pathOf = this.writeList(this.sources, damaged);
    // Verilator defines its own name.
    const options = { inputs: [], cwd: scratch, action: 'lint', defines: { VERILATOR: '1' } };
    // A damaged file is a copy elsewhere, which must still find the modules beside the original.
    const libraryDirectories = [...damaged.keys()].map((path) => dirname(path));
    const { diagnostics } = run({ ...options, libraryDirectories, fileLists: [{ flag: '-f', path: 'list.f' }] });
    return diagnostics.map((each) => ({ ...each, file: pathOf(each.file) }));
  }

  /** Verilator takes minutes on a large design, so its verdicts are kept, by all that they depend on. */
  verilator(top, damaged = new Map()) {
    const needed = this.filesUnder(top);
    const sources = this.sources.filter(
      (path) => needed.has(path) || /^\s*(?:package|interface)\s/m.test(this.code.get(path)),
    );
    const flags = ['--lint-only', '-Wall', '-Wno-fatal', '--no-timing', '--error-limit', '1000', '-Wno-BLKANDNBLK'];
    const facts = [top, flags, this.flags, sources.map((path) => [path, damaged.get(path) ?? this.texts.get(path)])];
    const entry = join(cache, createHash('sha1').update(JSON.stringify(facts)).digest('hex'));
    if (fs.existsSync(entry)) return JSON.parse(fs.readFileSync(entry, 'utf8'));
    const pathOf = this.writeList(sources, damaged);
    const { stderr, status, error } = spawnSync('verilator', [...flags, '--top-module', top, '-f', 'list.f'], {
      cwd: scratch,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    if (error) throw error;
    const found = Array.from(stderr.matchAll(/^%(Warning|Error)(?:-(\w+))?: (\S+?):(\d+):\d+: (.*)/gm), (match) => {
      const [, severity, code = severity, file, line, message] = match;
      return { code, file: pathOf(file), line: Number(line), message, isError: severity === 'Error' };
    });
    const verdict = { isComplete: status === 0, found };
    fs.writeFileSync(entry, JSON.stringify(verdict));
    return verdict;
  }
}
