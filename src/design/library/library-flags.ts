import { basename, dirname, join } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { checkLimit } from '../../source/limits.js';
import { byCharacterCode } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import {
  type Flag,
  flagNamed,
  foreignExtension,
  projectFileLanguage,
  settingsFileName,
  type ValueKind,
  verilogExtension,
} from './flag-table.js';
import { splitAtPlus, unquote, type Word, wordsOf } from './list-words.js';

/** Where to look for modules and includes, as simulator flags say it. All paths are absolute. */
export interface SearchPaths {
  readonly directories: string[];
  readonly files: string[];
  readonly extensions: string[];
  readonly includeDirectories: string[];
  readonly defines: Map<string, string>;
}

export function noSearchPaths(): SearchPaths {
  return { directories: [], files: [], extensions: [], includeDirectories: [], defines: new Map() };
}

/** `NAME=VALUE` or `NAME`, cut at the first `=`. */
export function splitDefinition(text: string, fallback: string): [name: string, value: string] {
  const equals = text.indexOf('=');
  return equals < 0 ? [text, fallback] : [text.slice(0, equals), text.slice(equals + 1)];
}

/** Replaces `$VAR`, `${VAR}` and `$(VAR)`. One that is not set stays, so that the error about the path shows it. */
export function expandVariables(text: string): string {
  return text.replace(/\$(?:(\w+)|\{(\w+)\}|\((\w+)\))/g, (whole, ...names: (string | undefined)[]) => {
    const name = names[0] ?? names[1] ?? names[2] ?? '';
    return (Object.hasOwn(process.env, name) ? process.env[name] : undefined) ?? whole;
  });
}

/** The words of one list, and where its paths start. */
class ListCursor {
  private index = 0;

  constructor(
    private readonly words: readonly Word[],
    private readonly files: Files,
    private readonly directory: string,
  ) {}

  peek(ahead = 0): Word | undefined {
    return this.words[this.index + ahead];
  }

  next(): Word | undefined {
    return this.words[this.index++];
  }

  skip(count: number): void {
    this.index += count;
  }

  pathOf(text: string): string {
    return this.files.resolve(this.directory, expandVariables(unquote(text)));
  }
}

const isFlag = (text: string): boolean => /^["']?[-+]/.test(text);

/** Each word of a line may start a name with spaces, so a long line would cost its square without this. */
const mostSpacesInName = 16;

/** Adds what simulator flags and file lists say to `paths`. */
export class FlagReader {
  /** The Verilog files that were named without a flag, in their order, as absolute paths. Some may be missing. */
  readonly sources: Word[] = [];
  private readonly openLists: string[] = [];
  private readonly doneLists = new Set<string>();

  constructor(
    private readonly files: Files,
    readonly paths: SearchPaths,
    /** Where the paths of a `-f` list start; those of a `-F` list start beside it. */
    private readonly base: string,
  ) {}

  read(words: readonly Word[], directory = this.base): void {
    const list = new ListCursor(words, this.files, directory);
    for (let word = list.next(); word; word = list.next()) {
      if (!isFlag(word.text)) this.readFileName(word, list);
      else this.readFlag(/^["']/.test(word.text) ? { ...word, text: unquote(word.text) } : word, list);
    }
  }

  readList(path: string, flag: '-f' | '-F', wantedAt?: Location): void {
    if (this.openLists.includes(path)) {
      throw new SourceError('usage', wantedAt, `the file list ${this.files.display(path)} includes itself`);
    }
    if (this.doneLists.has(flag + path)) return;
    checkLimit('includeDepth', this.openLists.push(path), wantedAt);
    this.read(wordsOf(this.files.read(path, wantedAt)), flag === '-F' ? dirname(path) : this.base);
    this.openLists.pop();
    this.doneLists.add(flag + path);
  }

  private readFlag({ text, location }: Word, list: ListCursor): void {
    const { flag, values } = splitFlag(text);
    if (flag?.kind === 'switch') return;
    const next = list.peek();
    const given = values ?? (next ? [next.text] : []);
    if (!flag || (flag.isAmbiguous && !given.some((value) => this.isOfKind(value, flag, list)))) {
      if (!text.includes('=') && next && this.isValueOfUnknownFlag(next, list)) list.skip(1);
      return;
    }
    if (!values && !list.next() && flag.kind !== 'ignored') {
      throw new SourceError('usage', location, `${text} needs a value`);
    }
    for (const value of given) this.apply(flag.kind, { text: value, location }, list);
  }

  /** Whether an ambiguous flag has the meaning that the table gives it. */
  private isOfKind(value: string, { kind }: Flag, list: ListCursor): boolean {
    const path = list.pathOf(value);
    const stats = this.files.system.stat(path);
    if (kind === 'libraryFile') return verilogExtension.test(path);
    if (kind === 'extension') return /^\.\w+$/.test(value);
    if (kind === 'define') return /^[A-Za-z_][\w$]*(?:=|$)/.test(unquote(value));
    if (kind === 'list')
      return stats?.isDirectory === false && !verilogExtension.test(path) && !foreignExtension.test(path);
    return stats?.isDirectory === true;
  }

  /** A Verilog file on a line of its own is a source even if it is missing, so that its loss is reported. */
  private isValueOfUnknownFlag({ text, startsLine }: Word, list: ListCursor): boolean {
    if (isFlag(text)) return false;
    const path = list.pathOf(text);
    if (this.matchesOf(path).length > 0) return !startsLine && settingsFileName.test(basename(path));
    return !(startsLine && (verilogExtension.test(path) || projectFileLanguage.test(text)));
  }

  private apply(kind: ValueKind, { text, location }: Word, list: ListCursor): void {
    const { paths } = this;
    const path = list.pathOf(text);
    if (kind === 'libraryDirectory') paths.directories.push(path);
    else if (kind === 'libraryFile') paths.files.push(path);
    else if (kind === 'extension') paths.extensions.push(...splitAtPlus(unquote(text)));
    else if (kind === 'includeDirectory') paths.includeDirectories.push(path);
    else if (kind === 'define') this.define(text);
    else if (kind === 'undefine') paths.defines.delete(unquote(text));
    else if (kind === 'list') this.readList(path, '-f', location);
    else if (kind === 'relativeList') this.readList(path, '-F', location);
  }

  private readFileName(word: Word, list: ListCursor): void {
    const { text, location } = word;
    const path = list.pathOf(text);
    const matches = this.matchesOf(path);
    if (matches.length > 0) return matches.forEach((match) => this.addSource(match, location));
    if (projectFileLanguage.test(text)) return list.skip(1);
    if (text === 'nosort' || expandVariables(unquote(text)) === '') return;
    this.addSource(this.readNameWithSpaces(word, list) ?? path, location);
  }

  /** Icarus takes a whole line for one name. */
  private readNameWithSpaces({ text }: Word, list: ListCursor): string | undefined {
    if (verilogExtension.test(text)) return undefined;
    let name = text;
    for (
      let count = 1, word = list.peek();
      word?.startsLine === false && count <= mostSpacesInName;
      word = list.peek(count++)
    ) {
      name += ` ${word.text}`;
      if (!this.files.isFile(list.pathOf(name))) continue;
      list.skip(count);
      return list.pathOf(name);
    }
    return undefined;
  }

  /** The files that a path names. Xcelium and Questa take `*` and `?` in its last part. */
  private matchesOf(path: string): string[] {
    const { files } = this;
    if (files.isFile(path)) return [path];
    if (!/[*?]/.test(basename(path))) return [];
    const pattern = basename(path).replace(/\*+|\W/g, (part) =>
      part[0] === '*' ? '.*' : part === '?' ? '.' : `\\${part}`,
    );
    const wanted = new RegExp(`^(?!\\.)${pattern}$`);
    const names = files.system.list(dirname(path)).filter((name) => wanted.test(name));
    const paths = names.sort(byCharacterCode).map((name) => join(dirname(path), name));
    return paths.filter((match) => files.isFile(match));
  }

  private addSource(path: string, location: Location | undefined): void {
    if (foreignExtension.test(path)) return;
    this.sources.push({ text: path, location });
    this.paths.files.push(path);
  }

  /** The quotes of `NAME="text"` make a Verilog string. Other quotes only hold the word together. */
  private define(text: string): void {
    const isString = /^[\w$]+="[^"]*"$/.test(text);
    this.paths.defines.set(...splitDefinition(expandVariables(isString ? text : unquote(text)), '1'));
  }
}

/** The flag that a word starts with, and the values in the same word: `+incdir+a+b`, `--top=a`, `-Ia`. */
function splitFlag(text: string): { flag: Flag | undefined; values?: string[] } {
  if (text[0] === '+') {
    const [name, ...values] = splitAtPlus(text);
    return { flag: flagNamed(`+${name}`), values };
  }
  const whole = flagNamed(text);
  if (whole) return { flag: whole };
  const [name, value] = splitDefinition(text, '');
  const long = name.length > 2 ? flagNamed(name) : undefined;
  if (long) return { flag: long, values: [value] };
  if (/^-(?:W(?:all|no-|warn-|error-|pedantic)|O\d|g\d)/.test(text))
    return { flag: { kind: 'switch', isAmbiguous: false } };
  const short = /^-[DIUyYl]/.test(text) ? flagNamed(text.slice(0, 2)) : undefined;
  // A long flag that we do not know may start with the same small letter.
  const flag = short && { ...short, isAmbiguous: !/^-[DIU]/.test(text) };
  return { flag, values: [text.slice(2)] };
}
