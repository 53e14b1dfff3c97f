import { type Directive, malformed, parseArguments } from './directive-line.js';
import { condition, nameOrCondition } from './expressions.js';
import { noteDependency, readInclude } from './includes.js';
import { comments } from './lexical.js';
import { splitBody, variadicParameter } from './macro-arguments.js';
import type { DirectiveRule, DirectiveTable, Preprocessor } from './preprocessor.js';
import { sectionRules } from './sections.js';

/** The name and value of `@define`, and of the directives with the same form. */
export function nameAndValue(directive: Directive): [name: string, value: string] {
  const [name = '', value = ''] = parseArguments(directive, /^(\w+)(?:\s([^]*))?$/, 'NAME VALUE');
  return [name, value];
}

function define(state: Preprocessor, directive: Directive): void {
  const [name, value] = nameAndValue(directive);
  state.define(name, { body: [value], at: directive.at });
}

/** The parts of an `@macro` line. */
export function readMacro(directive: Directive): { name: string; parameters: string[]; text: string } {
  const [, name, list = '', text = ''] = /^\s*(\w+)\(([^()]*)\)\s?([^]*)$/.exec(directive.rest) ?? [];
  const written = list.trim() === '' ? [] : list.split(',').map((parameter) => parameter.trim());
  const parameters = written.at(-1) === '...' ? written.with(-1, variadicParameter) : written;
  const areNames = parameters.every((parameter) => /^\w+$/.test(parameter));
  if (!name || !areNames || new Set(parameters).size < parameters.length) throw malformed(directive, 'NAME(a,b) BODY');
  const body = text.replaceAll('_&nl&_', '\n');
  // A `//` comment at the end of the body would comment out the code after each use of the macro.
  const last = [...comments(body)].at(-1);
  const end = last?.end === body.length && body.startsWith('//', last.start) ? last.start : body.length;
  return { name, parameters, text: body.slice(0, end).replace(/(?<![ \t])[ \t]+$/, '') };
}

function macro(state: Preprocessor, directive: Directive): void {
  const { name, parameters, text } = readMacro(directive);
  state.define(name, { parameters, body: splitBody(text, parameters), at: directive.at });
}

function quotedName(directive: Directive): string {
  return parseArguments(directive, /^"([^"]+)"$/, '"FILE"')[0] ?? '';
}

function isDefined(state: Preprocessor, directive: Directive): boolean {
  return state.macros.get(parseArguments(directive, /^(\w+)$/, 'NAME')[0] ?? '') !== undefined;
}

export function conditional(run: (state: Preprocessor, directive: Directive) => void): DirectiveRule {
  return { run, inFalseBranch: true, leavesLine: true };
}

function opening(test: (state: Preprocessor, directive: Directive) => boolean): DirectiveRule {
  return conditional((state, directive) => state.conditionals.open(directive, () => test(state, directive)));
}

const elsif = conditional((state, directive) =>
  state.conditionals.branch(directive, () => nameOrCondition(state, directive)),
);

export const standardDirectives: DirectiveTable = new Map<string, DirectiveRule>([
  ['define', { run: define, leavesLine: true }],
  ['macro', { run: macro, leavesLine: true }],
  ['include', { run: (state, line) => state.include(readInclude(state.host, quotedName(line), line.at), line.at) }],
  ['depend', { run: (state, line) => noteDependency(state.host, quotedName(line), line.at) }],
  ['if', opening(condition)],
  ['ifdef', opening(isDefined)],
  ['ifndef', opening((state, directive) => !isDefined(state, directive))],
  ['elsif', elsif],
  ['else', conditional((state, directive) => state.conditionals.branch(directive))],
  ['endif', conditional((state, directive) => state.conditionals.close(directive))],
  [
    'vprint',
    {
      run: ({ output, macros }, { rest, at }) => output.generate(`${macros.expandCode(rest.trimStart(), at)}\n`, at),
      takesRawText: true,
    },
  ],
  ...sectionRules('perl', (state) => state.perl),
  ...sectionRules('js', (state) => state.javaScript),
]);
