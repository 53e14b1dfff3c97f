import { dirname, resolve } from 'node:path';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import { asCharacter, asString, fixed, type Primitives, unary, variadic } from './arguments.js';
import type { Interpreter } from './interpreter.js';
import { Reader } from './reader.js';
import { type LispValue, Signal } from './values.js';

/** All that Lisp can reach outside itself. Paths are absolute, and a failure is a SourceError at `location`. */
export interface LispHost {
  /** The file being expanded. Relative paths start at its directory. */
  readonly fileName: string;
  readFile(path: string, location: Location | undefined): string;
  /** Whether a file or directory is there. */
  exists(path: string): boolean;
  environment(name: string): string | undefined;
  /** What a shell command prints. The host decides whether it may run. */
  shell(command: string, directory: string, location: Location | undefined): string;
}

/** Inserted text, on both sides of the cursor: a file's text goes after it, and all else before. */
export interface Output {
  before: string;
  after: string;
}

/** Functions that are missing on purpose, so that an error can say why. */
export const editorFunctions: readonly string[] = [
  'buffer-substring',
  'buffer-substring-no-properties',
  'current-buffer',
  'find-file-noselect',
  'forward-line',
  'goto-char',
  'looking-at',
  'point',
  'point-max',
  'point-min',
  're-search-backward',
  're-search-forward',
  'search-backward',
  'search-forward',
  'set-buffer',
  'with-current-buffer',
];

export function captureOutput(lisp: Interpreter, action: () => void): string {
  const outer = lisp.output;
  const output = (lisp.output = { before: '', after: '' });
  try {
    action();
    return output.before + output.after;
  } finally {
    lisp.output = outer;
  }
}

function currentOutput(lisp: Interpreter): Output {
  if (!lisp.output) throw new Signal('error', 'text can be inserted only by AUTOINSERTLISP or AUTOINSERTLAST');
  return lisp.output;
}

function insert(lisp: Interpreter, before: string, after: string): null {
  const output = currentOutput(lisp);
  const added = before.length + after.length;
  lisp.spendOnText(added);
  checkLimit('expansionSize', output.before.length + output.after.length + added, lisp.location);
  output.before += before;
  output.after = after + output.after;
  return null;
}

export function asDirectory(path: string): string {
  return path.endsWith('/') ? path : `${path || '.'}/`;
}

function absolute(lisp: Interpreter, name: LispValue, directory: LispValue = null): string {
  const expandHome = (path: LispValue): string =>
    asString(path).replace(/^~(?=\/|$)/, (tilde) => lisp.host.environment('HOME') ?? tilde);
  const base = expandHome(lisp.valueOf('default-directory'));
  return resolve(dirname(lisp.host.fileName), base, expandHome(directory ?? ''), expandHome(name));
}

function readFile(lisp: Interpreter, name: LispValue): string {
  const text = lisp.host.readFile(absolute(lisp, name), lisp.location);
  lisp.spendOnText(text.length);
  return text;
}

function load(lisp: Interpreter, name: LispValue): true {
  const reader = new Reader(readFile(lisp, name), () => lisp.location);
  while (!reader.atEnd()) lisp.evaluate(reader.read());
  return true;
}

/** The Lisp file of this name in `load-path`, or beside the file being expanded. */
function findLibrary(lisp: Interpreter, name: string): string | undefined {
  return [...lisp.items(lisp.valueOf('load-path')), null]
    .flatMap((directory) => [`${name}.el`, name].map((file) => absolute(lisp, file, directory)))
    .find((path) => lisp.host.exists(path));
}

function requireFeature(lisp: Interpreter, feature: LispValue, fileName: LispValue): LispValue {
  const name = lisp.print(feature, false);
  if (lisp.features.has(name)) return feature;
  lisp.features.add(name);
  // A feature with no file is taken to be one of Emacs's own; a function that is then missing is an error of its own.
  const path = findLibrary(lisp, asString(fileName ?? `${name}.el`));
  if (path !== undefined) load(lisp, path);
  return feature;
}

function substituteVariables(lisp: Interpreter, name: string): string {
  const substituted = name.replace(/\$(?:\$|(\w+)|\{([^{}]+)\})/g, (whole, bare?: string, braced?: string) => {
    const variable = bare ?? braced;
    return variable === undefined ? '$' : (lisp.host.environment(variable) ?? whole);
  });
  // A path starts afresh at a second slash in a row.
  return substituted.slice(substituted.lastIndexOf('//') + 1);
}

const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.[^./]*$/, '');

export function hostForms(): Primitives {
  return {
    'with-temp-buffer': variadic(0, (lisp, body) => {
      let result: LispValue = null;
      captureOutput(lisp, () => (result = lisp.progn(body)));
      return result;
    }),
  };
}

export function hostFunctions(): Primitives {
  const insertFile = fixed(1, 1, (lisp, name) => insert(lisp, '', readFile(lisp, name)));
  const exists = fixed(1, 1, (lisp, name) => lisp.host.exists(absolute(lisp, name)));
  return {
    insert: variadic(0, (lisp, parts) => {
      const texts = parts.map((part) => (typeof part === 'bigint' ? asCharacter(part) : asString(part)));
      return insert(lisp, lisp.join(texts), '');
    }),
    newline: fixed(0, 0, (lisp) => insert(lisp, '\n', '')),
    'insert-file': insertFile,
    'insert-file-contents': insertFile,
    'buffer-string': fixed(0, 0, (lisp) => lisp.join([currentOutput(lisp).before, currentOutput(lisp).after])),
    'shell-command-to-string': fixed(1, 1, (lisp, command) =>
      lisp.host.shell(asString(command), absolute(lisp, '.'), lisp.location),
    ),
    'shell-quote-argument': unary(
      (text) =>
        asString(text)
          .replace(/[^-\w./\n]/g, '\\$&')
          .replaceAll('\n', "'\n'") || "''",
    ),
    getenv: fixed(1, 1, (lisp, name) => lisp.host.environment(asString(name))),
    'substitute-in-file-name': fixed(1, 1, (lisp, name) => substituteVariables(lisp, asString(name))),
    'buffer-file-name': fixed(0, 1, (lisp) => lisp.host.fileName),
    'buffer-name': fixed(0, 1, (lisp) => lastPart(lisp.host.fileName)),
    'expand-file-name': fixed(1, 2, (lisp, name, directory) => {
      const path = absolute(lisp, name, directory);
      return asString(name).endsWith('/') ? asDirectory(path) : path;
    }),
    'file-name-directory': unary((path) => asString(path).slice(0, asString(path).lastIndexOf('/') + 1) || null),
    'file-name-nondirectory': unary((path) => lastPart(asString(path))),
    'file-name-sans-extension': unary((path) => withoutExtension(asString(path))),
    'file-name-base': unary((path) => withoutExtension(lastPart(asString(path)))),
    'file-name-extension': unary((path) => /[^/]\.([^./]*)$/.exec(asString(path))?.[1]),
    'file-name-as-directory': unary((path) => asDirectory(asString(path))),
    'directory-file-name': unary((path) => asString(path).replace(/(?<=[^/])\/+$/, '')),
    'file-exists-p': exists,
    'file-readable-p': exists,
    'locate-dominating-file': fixed(2, 2, (lisp, start, name) => {
      for (let directory = absolute(lisp, start); ; directory = dirname(directory)) {
        if (lisp.host.exists(resolve(directory, asString(name)))) return asDirectory(directory);
        if (directory === dirname(directory)) return null;
      }
    }),
    'load-file': fixed(1, 1, load),
    load: fixed(1, 4, (lisp, name, isOptional) => {
      const path = findLibrary(lisp, asString(name));
      return (path !== undefined || isOptional === null) && load(lisp, path ?? name);
    }),
    require: fixed(1, 3, requireFeature),
    provide: fixed(1, 2, (lisp, feature) => {
      lisp.features.add(lisp.print(feature, false));
      return feature;
    }),
    featurep: fixed(1, 1, (lisp, feature) => lisp.features.has(lisp.print(feature, false))),
  };
}
