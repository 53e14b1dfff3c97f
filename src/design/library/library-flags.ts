import { dirname } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';

/** Where to look for modules and includes, as simulator flags say it. All paths are absolute. */
export interface Places {
  readonly directories: string[];
  readonly files: string[];
  readonly extensions: string[];
  readonly includeDirectories: string[];
  readonly defines: Map<string, string>;
}

export function noPlaces(): Places {
  return { directories: [], files: [], extensions: [], includeDirectories: [], defines: new Map() };
}

export interface Word {
  readonly text: string;
  readonly location: Location | undefined;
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

/** Flags of other tools whose value must not be taken for a file. */
const foreignFlagsWithValue = /^--?(?:top|top-module|timescale|l|o|s|work|define|Mdir|prefix)$/;
const listWord = /\/\/[^\n]*|(?<!\S)(?:#[^\n]*|\/\*[^]*?\*\/)|(?:"[^"\n]*"|(?!\s)[^])+/g;

/** Adds what simulator flags and file lists say to `places`. */
export class FlagReader {
  /** The files that were named without a flag. */
  readonly sources: Word[] = [];
  private readonly openLists: string[] = [];
  private readonly doneLists = new Set<string>();

  constructor(
    private readonly files: Files,
    readonly places: Places,
    /** Where the paths of a `-f` list start; those of a `-F` list start beside it. */
    private readonly base: string,
  ) {}

  read(words: readonly Word[], directory = this.base): void {
    const { places } = this;
    const path = (text: string): string => this.files.resolve(directory, expandVariables(text));
    const queue = words.values();
    for (const { text, location } of queue) {
      const value = (): string => {
        const next = queue.next().value;
        if (!next) throw new SourceError('usage', location, `${text} needs a value`);
        return next.text;
      };
      const [, plusFlag, ...parts] = text.startsWith('+') ? text.split('+').filter((part, at) => part || !at) : [];
      if (text === '-y') places.directories.push(path(value()));
      else if (text === '-v') places.files.push(path(value()));
      else if (text === '-f' || text === '-F') this.readList(path(value()), text, location);
      else if (text.startsWith('-I')) places.includeDirectories.push(path(text.slice(2) || value()));
      else if (text === '-incdir') places.includeDirectories.push(path(value()));
      else if (text.startsWith('-D')) this.define(text.slice(2) || value());
      else if (plusFlag === 'incdir') places.includeDirectories.push(...parts.map(path));
      else if (plusFlag === 'libext') places.extensions.push(...parts);
      else if (plusFlag === 'define') parts.forEach((part) => this.define(part));
      else if (foreignFlagsWithValue.test(text)) queue.next();
      else if (!/^[-+]/.test(text)) this.addSource(path(text), location);
    }
  }

  readList(path: string, flag: '-f' | '-F', wantedAt?: Location): void {
    if (this.openLists.includes(path)) {
      throw new SourceError('usage', wantedAt, `the file list ${this.files.display(path)} includes itself`);
    }
    if (this.doneLists.has(flag + path)) return;
    checkLimit('includeDepth', this.openLists.push(path), wantedAt);
    const list = this.files.read(path, wantedAt);
    const words = Array.from(list.text.matchAll(listWord), ({ 0: text, index }) => ({
      text: text.replace(/^(?:\/[/*]|#)[^]*/, '').replace(/^"(.*)"$/, '$1'),
      location: list.at(index),
    }));
    this.read(
      words.filter(({ text }) => text !== '' && text !== '\\'),
      flag === '-F' ? dirname(path) : this.base,
    );
    this.openLists.pop();
    this.doneLists.add(flag + path);
  }

  private addSource(path: string, location: Location | undefined): void {
    this.sources.push({ text: path, location });
    this.places.files.push(path);
  }

  private define(text: string): void {
    this.places.defines.set(...splitDefinition(expandVariables(text), '1'));
  }
}
