/** What an `@Instance` says. */
import { dirname } from 'node:path';
import { connectRule, type Substitution } from '../../script/perl/substitution.js';
import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { parseExpression } from '../../syntax/parse.js';
import type { ModuleRequest } from '../notation.js';
import { isIdentifier, malformed, readArguments, type Statement, type Word } from './statements.js';

/** A `-connect`, `-tie`, `-open` or `-inherit`. */
export interface Rule {
  readonly option: string;
  readonly pattern: Word;
  /** Gives undefined for a name that does not match. */
  readonly substitution: Substitution;
  /** Of a `-tie`. */
  readonly value: string;
}

export interface InstanceCall {
  readonly request: ModuleRequest & { readonly name: string };
  /** The `-file`, as written. */
  readonly file: string | undefined;
  readonly name: string;
  /** The ranges of an instance array, or nothing. */
  readonly array: string;
  readonly parameters: readonly (readonly [name: Word, value: Word])[];
  readonly rules: readonly Rule[];
}

/** An abbreviation means the first option that starts with it. */
const arities = { connect: 2, file: 1, param: 2, inherit: 1, open: 1, tie: 2 };
export const instanceOptions: readonly string[] = Object.keys(arities);
const usage =
  'MODULE NAME [-file FILE] [-param NAME VALUE] [-inherit PATTERN] [-connect PATTERN TEXT] [-tie PATTERN VALUE] [-open PATTERN]';

export function readInstance(statement: Statement, files: Files): InstanceCall {
  const { names, options } = readArguments(statement, arities);
  const [module, ...rest] = names;
  const [, name = '', array = ''] = /^(\\\S+|[^[\s]+) ?(\[.*\])?$/s.exec(rest.map(({ text }) => text).join(' ')) ?? [];
  if (!module || !isIdentifier(name)) throw malformed(statement, usage);
  const file = options.findLast((option) => option.name === 'file')?.values[0]?.text;
  const beside = dirname(statement.at.source.path);
  const path = file === undefined ? undefined : (files.find(file, ['.', beside]) ?? files.resolve(file));
  const parameters = options.flatMap(({ name: option, values: [parameter, value] }) =>
    option === 'param' && parameter && value ? [[parameter, requireExpression(value)] as const] : [],
  );
  const rules = options.flatMap(({ name: option, values: [pattern, second] }): Rule[] => {
    if (!pattern || option === 'param' || option === 'file') return [];
    const substitution = connectRule(pattern.text, option === 'connect' ? (second?.text ?? '') : '', pattern.at);
    return [{ option, pattern, substitution, value: option === 'tie' && second ? requireExpression(second).text : '' }];
  });
  return { request: { name: module.text, path, at: module.at }, file, name, array, parameters, rules };
}

function requireExpression(word: Word): Word {
  if (!parseExpression(word.text)) throw new SourceError('syntax', word.at, `\`${word.text}\` is no expression`);
  return word;
}
