import { emacsRegexp } from '../../../script/emacs-regexp.js';
import { describeLisp } from '../../../script/lisp/printer.js';
import { Reader } from '../../../script/lisp/reader.js';
import { type LispValue, list, listItems, symbol, symbolName } from '../../../script/lisp/values.js';
import { SourceError } from '../../../source/diagnostics.js';
import { didYouMean } from '../../../source/search.js';
import type { Location } from '../../../source/source.js';

type PlainValue = boolean | number | string | readonly string[] | undefined;

interface Definition<T extends PlainValue> {
  readonly initial: T;
  /** What a message says that the value must be. */
  readonly wanted: string;
  /**
   * The JavaScript value, wrapped since it may be undefined itself. The result is undefined if the Lisp value has the
   * wrong type.
   */
  readonly convert: (value: LispValue) => readonly [T] | undefined;
  /** How a bare word on the command line is taken. */
  readonly bare: 'symbol' | 'string' | 'list';
}

function choice<const T extends boolean | string>(initial: T, ...others: T[]): Definition<T> {
  const options = [initial, ...others];
  const names = options.map((option) => (option === true ? 't' : option === false ? 'nil' : option));
  return {
    initial,
    wanted: names.join(' or '),
    convert(value) {
      const option = options[names.findIndex((name) => name === symbolName(value))];
      return option === undefined ? undefined : [option];
    },
    bare: 'symbol',
  };
}

function integer(initial: number, least = 0, most = 1000): Definition<number> {
  return {
    initial,
    wanted: `an integer from ${least} to ${most}`,
    convert: (value) => (typeof value === 'bigint' && value >= least && value <= most ? [Number(value)] : undefined),
    bare: 'symbol',
  };
}

function text(initial: string): Definition<string> {
  const convert = (value: LispValue): [string] | undefined => (typeof value === 'string' ? [value] : undefined);
  return { initial, wanted: 'a string', convert, bare: 'string' };
}

function texts(...initial: string[]): Definition<readonly string[]> {
  return {
    initial,
    wanted: 'a list of strings',
    convert(value) {
      const items = listItems(value);
      return items?.every((item) => typeof item === 'string') ? [items] : undefined;
    },
    bare: 'list',
  };
}

const off = choice<boolean>(false, true);
const on = choice<boolean>(true, false);
const optionalText: Definition<string | undefined> = {
  initial: undefined,
  wanted: 'a string or nil',
  convert: (value) => (value === null || typeof value === 'string' ? [value ?? undefined] : undefined),
  bare: 'string',
};
const regexp: Definition<string | undefined> = { ...optionalText, wanted: 'a regexp in a string, or nil' };

const emacsOwn = {
  'indent-tabs-mode': on,
  'tab-width': integer(8, 1),
  'fill-column': integer(70, 0, Number.MAX_SAFE_INTEGER),
};

/** Every variable that bears on the output. All but Emacs's own have `verilog-` before these names. */
const table = {
  'active-low-regexp': regexp,
  'assignment-delay': text(''),
  'auto-arg-format': choice('packed', 'single'),
  'auto-arg-sort': off,
  'auto-declare-nettype': optionalText,
  'auto-delete-trailing-whitespace': off,
  'auto-ignore-concat': off,
  'auto-inout-ignore-regexp': regexp,
  'auto-input-ignore-regexp': regexp,
  'auto-inst-column': integer(40),
  'auto-inst-dot-name': off,
  'auto-inst-interfaced-ports': off,
  'auto-inst-param-value': off,
  'auto-inst-param-value-type': on,
  'auto-inst-sort': off,
  'auto-inst-template-numbers': choice<boolean | 'lhs'>(false, true, 'lhs'),
  'auto-inst-template-required': off,
  'auto-inst-vector': choice<boolean | 'unsigned'>(true, false, 'unsigned'),
  'auto-output-ignore-regexp': regexp,
  'auto-read-includes': off,
  'auto-reg-input-assigned-ignore-regexp': regexp,
  'auto-reset-blocking-in-non': on,
  'auto-reset-widths': choice<boolean | 'unbased'>(true, false, 'unbased'),
  'auto-sense-defines-constant': off,
  'auto-sense-include-inputs': off,
  'auto-simplify-expressions': on,
  'auto-star-expand': on,
  'auto-star-save': off,
  'auto-template-warn-unused': off,
  'auto-tieoff-declaration': text('wire'),
  'auto-tieoff-ignore-regexp': regexp,
  'auto-unused-ignore-regexp': regexp,
  'auto-wire-comment': on,
  'auto-wire-type': optionalText,
  'case-fold': on,
  'case-indent': integer(2),
  'indent-level': integer(3),
  'indent-level-declaration': integer(3),
  'library-directories': texts('.'),
  'library-extensions': texts('.v', '.va', '.sv'),
  'library-files': texts(),
  'library-flags': texts(),
  'typedef-regexp': regexp,
  ...emacsOwn,
};

export type SettingKey = keyof typeof table;

/** The value of each setting. A regexp is the text of an Emacs regexp; an unset string is undefined. */
export type Settings = { readonly [Key in SettingKey]: (typeof table)[Key]['initial'] };

const prefix = 'verilog-';
const keys = Object.keys(table) as SettingKey[];
const keysByName = new Map(keys.map((key) => [Object.hasOwn(emacsOwn, key) ? key : prefix + key, key]));

export const defaultSettings = Object.fromEntries(keys.map((key) => [key, table[key].initial])) as Settings;

/** The names that Emacs gives the settings. */
export const settingNames: readonly string[] = [...keysByName.keys()];

export function isSetting(name: string): boolean {
  return keysByName.has(name);
}

function keyOf(name: string, location: Location | undefined): SettingKey {
  const key = keysByName.get(name);
  if (key) return key;
  const hint = isSetting(prefix + name) ? `; did you mean \`${prefix}${name}\`?` : didYouMean(name, settingNames);
  throw new SourceError('setting', location, `unknown setting \`${name}\`${hint}`);
}

/** One setting from a Lisp value, or a SourceError. */
export function convertSetting(name: string, value: LispValue, location: Location | undefined): Partial<Settings> {
  const key = keyOf(name, location);
  const definition: Definition<PlainValue> = table[key];
  const converted = definition.convert(value);
  if (!converted) {
    throw new SourceError('setting', location, `\`${name}\` must be ${definition.wanted}, not ${describeLisp(value)}`);
  }
  try {
    if (definition === regexp && typeof value === 'string') emacsRegexp(value.replace(/^\?!/, ''), false, location);
  } catch (error) {
    throw error instanceof SourceError ? new SourceError('setting', location, `\`${name}\`: ${error.message}`) : error;
  }
  return { [key]: converted[0] };
}

/** Like `convertSetting`, for a value that Lisp code assigned: there, anything but nil turns a flag on. */
export function convertAssigned(name: string, value: LispValue, location: Location | undefined): Partial<Settings> {
  const definition: Definition<PlainValue> = table[keyOf(name, location)];
  const meansTrue = typeof definition.initial === 'boolean' && !definition.convert(value);
  return convertSetting(name, meansTrue || value, location);
}

/** The one datum that a text holds; otherwise the text itself. */
function datumOf(source: string): LispValue {
  const reader = new Reader(source.replace(/^'/, ''), () => undefined);
  try {
    const value = reader.read();
    return reader.atEnd() ? value : source;
  } catch (error) {
    if (error instanceof SourceError) return source;
    throw error;
  }
}

/** One `--set NAME=VALUE`, or a SourceError with no location. The value is Lisp data, or a bare word or regexp. */
export function parseSetting(name: string, source: string, at?: Location): Partial<Settings> {
  const { bare } = table[keyOf(name, at)];
  let value = datumOf(source);
  if (bare === 'symbol') value = source === 'true' ? true : source === 'false' ? null : value;
  else if (bare === 'string') value = source === 'nil' || source.startsWith('"') ? value : source;
  else if (source !== 'nil' && !/^'?\(/.test(source)) value = list([source.startsWith('"') ? value : source]);
  return convertSetting(name, value, at);
}

/** Each setting's name, with its value as Lisp sees it. */
export function lispVariables(settings: Settings): [name: string, value: LispValue][] {
  return Array.from(keysByName, ([name, key]) => {
    const value = settings[key];
    if (typeof value === 'string') return [name, table[key].bare === 'symbol' ? symbol(value) : value];
    if (typeof value === 'object') return [name, list(value)];
    return [name, typeof value === 'number' ? BigInt(value) : value || null];
  });
}

/** The variables of verilog-mode that serve only the editor, some of which have names close to ours. */
const editorVariable =
  /^(align-|highlight-|indent-(?!level$|level-decl)|auto-(endcomments|indent-on-newline|lineup|newline|save-policy|hook)$|cexp-indent$|.*-hook$)/;

/** "; did you mean ...?" if a name that is no setting looks like a slip for one; otherwise nothing. */
export function misspellingHint(name: string): string {
  const key = name.slice(prefix.length);
  if (!name.startsWith(prefix) || editorVariable.test(key)) return '';
  const nearest = /`(.*)`/.exec(didYouMean(key, keys))?.[1] ?? (Object.hasOwn(emacsOwn, key) ? key : undefined);
  return nearest === undefined ? '' : `; did you mean \`${isSetting(nearest) ? '' : prefix}${nearest}\`?`;
}
