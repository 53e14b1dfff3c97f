/** What an `@Module` says. */
import { basename } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import { closingParenthesis, lex } from '../../syntax/lexer.js';
import type { Span } from '../../syntax/tree.js';
import { spelled } from '../../syntax/walk.js';
import { isIdentifier, malformed, readArguments, type Statement } from './statements.js';

export interface ModuleHeader {
  readonly style: '1995' | 'v2k' | 'none';
  /** All before the lists of parameters and ports. */
  readonly opening: string;
  /** From the `#` to the `)` of the parameters, in the directive. */
  readonly parameters?: Span;
}

const usage = '[-v2k] [-none] [-attr TEXT] [-import PKG::*]... [NAME] [#(PARAMETERS)]';

/** A longer attribute gets a line of its own. */
const longestInlineAttribute = 60;

/** The parameters are Verilog, and end the directive. */
function splitParameters(statement: Statement): { rest: Statement; parameters?: Span } {
  const { source } = statement.at;
  const index = statement.words.findIndex(({ at }) => /^[\w$]*#/.test(source.text.slice(at.offset, statement.end)));
  const word = statement.words[index];
  if (!word) return { rest: statement };
  const start = source.text.indexOf('#', word.at.offset);
  const opening = /^#\s*\(/.exec(source.text.slice(start, statement.end))?.[0];
  const close = opening && closingParenthesis(source.text, start + opening.length);
  if (!close || lex(source.text.slice(close + 1, statement.end)).tokens.length !== 1) throw malformed(statement, usage);
  const name = { ...word, text: source.text.slice(word.at.offset, start) };
  const words = [...statement.words.slice(0, index), ...(name.text ? [name] : [])];
  return { rest: { ...statement, words }, parameters: { start, end: close + 1 } };
}

export function readHeader(statement: Statement, templatePath: string): ModuleHeader {
  const { rest, parameters } = splitParameters(statement);
  const { names, options } = readArguments(rest, { attr: 1, none: 0, v2k: 0, import: 1 });
  if (names.length > 1) throw malformed(statement, usage);
  const has = (option: string): boolean => options.some(({ name }) => name === option);
  if (has('none') && (parameters || has('import')))
    throw new SourceError('directive', statement.at, '-none writes no header, so it takes no import and no parameter');
  if (has('none')) return { style: 'none', opening: '' };
  const name = names[0]?.text ?? basename(templatePath).replace(/\..*/s, '');
  if (!isIdentifier(name)) {
    throw new SourceError('directive', statement.at, `\`${name}\` cannot name a module: write \`@Module NAME;\``);
  }
  const imports = options.flatMap((option) => (option.name === 'import' ? option.values : []));
  const bad = imports.find(({ text }) => !/^[\w$]+::(?:\*|[\w$]+)$/.test(text));
  if (bad) throw new SourceError('directive', bad.at, `-import takes PKG::* or PKG::NAME, not \`${bad.text}\``);
  const attribute = options.findLast((option) => option.name === 'attr')?.values[0]?.text;
  const prefix = attribute ? `(* ${attribute} *)${attribute.length > longestInlineAttribute ? '\n' : ' '}` : '';
  const importing = imports.length > 0 ? ` import ${imports.map(({ text }) => text).join(', ')};` : '';
  const opening = `${prefix}module ${spelled(name).trimEnd()}${importing}`;
  return { style: has('v2k') ? 'v2k' : '1995', opening, parameters };
}
