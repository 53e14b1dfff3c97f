import { SourceError } from '../../../source/diagnostics.js';
import { type Location, type Source, SourceBuilder } from '../../../source/source.js';
import { type Directive, findClosingLine, malformed, parseArguments } from './directive-line.js';
import { conditional, nameAndValue, readMacro, standardDirectives } from './directives.js';
import { ep3PerlCode } from './ep3-perl.js';
import { condition, evaluate, expressionText, nameOrCondition } from './expressions.js';
import { readInclude } from './includes.js';
import { withoutComments } from './lexical.js';
import { splitBody } from './macro-arguments.js';
import type { DirectiveRule, DirectiveTable, Preprocessor } from './preprocessor.js';
import { sectionRules } from './sections.js';

/** EP3 replaces the macros in a definition when it reads the line, so a later redefinition does not reach them. */
function definition(inWords: boolean): DirectiveRule {
  const run = (state: Preprocessor, directive: Directive): void => {
    const [name, value] = nameAndValue(directive);
    const { at } = directive;
    state.define(name, { body: [state.macros.expandDefinition(value, [], at)], inWords, at });
  };
  return { run };
}

function macro(state: Preprocessor, directive: Directive): void {
  const { name, parameters, text } = readMacro(directive);
  const { at } = directive;
  const body = splitBody(state.macros.expandDefinition(text, parameters, at), parameters);
  state.define(name, { parameters, body, at });
}

/**
 * A lone name is an expression after `@if`, so a macro defined as 0 is false. After `@ifdef`, it need only be defined.
 */
const elif = conditional((state, directive) => {
  const test = state.conditionals.openingOf(directive).name === 'if' ? condition : nameOrCondition;
  state.conditionals.branch(directive, () => test(state, directive));
});

/** The directive with the macros in its operands replaced. */
function expanded(state: Preprocessor, directive: Directive): Directive {
  return { ...directive, rest: state.macros.expandCode(withoutComments(directive.rest), directive.at) };
}

/** `@eval` gives no warning of a redefinition, since a template counts with `@eval N N + 1`. */
function evaluateInto(state: Preprocessor, directive: Directive): void {
  const { at, rest } = directive;
  const [, name, expression] = /^(\w+)\s+([^]+)$/.exec(expressionText(rest)) ?? [];
  if (!name || !expression) throw malformed(directive, 'NAME EXPRESSION');
  state.macros.define(name, { body: [evaluate(state, expression, at).text], at });
}

function enumerate(state: Preprocessor, directive: Directive): void {
  const usage = 'NAME,NAME,NUMBER,NAME';
  const [list = ''] = parseArguments(expanded(state, directive), /^([\w\s,-]+)$/, usage);
  let count = 0n;
  for (const item of list.split(',').map((written) => written.trim())) {
    if (/^-?\d+$/.test(item)) count = BigInt(item);
    else if (/^\w+$/.test(item)) state.define(item, { body: [String(count++)], at: directive.at });
    else throw malformed(directive, usage);
  }
}

/** The lines of a file between each `@mark NAME_BEGIN` and its `@mark NAME_END`. */
function markedLines(file: Source, name: string, wantedAt: Location): Source {
  const lines = new SourceBuilder(file.path);
  const marks = [...file.text.matchAll(new RegExp(`^[ \\t]*@mark[ \\t]+${name}_(BEGIN|END)\\b.*\\n?`, 'gm'))];
  if (marks.length === 0) throw new SourceError('directive', wantedAt, `the file has no \`@mark ${name}_BEGIN\``);
  for (const [index, begin] of marks.entries()) {
    if (index % 2 === 1) continue;
    const end = marks[index + 1];
    if (begin[1] !== 'BEGIN' || end?.[1] !== 'END') {
      throw new SourceError(
        'directive',
        file.at(begin.index),
        `${name}_BEGIN and ${name}_END marks must come in pairs`,
      );
    }
    lines.copy(file, begin.index + begin[0].length, end.index);
  }
  return lines.build();
}

function include(state: Preprocessor, directive: Directive): void {
  const { at } = directive;
  const pattern = /^(?:"([^"]+)"|<([^>]+)>)\s*(\w+)?$/;
  const [quoted, bracketed = '', mark] = parseArguments(expanded(state, directive), pattern, '"FILE" [MARK]');
  const file = readInclude(state.host, quoted ?? bracketed, at, quoted === undefined);
  state.include(mark ? markedLines(file, mark, at) : file, at);
}

/** `@comment` and `@protect`. */
function commentSwitch(setting: 'keepsComments' | 'protectsComments'): DirectiveRule {
  let previous = true;
  const run = (state: Preprocessor, directive: Directive): void => {
    const [word = ''] = parseArguments(
      expanded(state, directive),
      /^(on|off|default|previous)$/i,
      'on|off|default|previous',
    );
    const choice = word.toLowerCase();
    [state[setting], previous] = [choice === 'previous' ? previous : choice !== 'off', state[setting]];
  };
  return { run };
}

function suspend(state: Preprocessor, directive: Directive): number {
  const [word = ''] = parseArguments(expanded(state, directive), /^(on|off)$/i, 'on|off');
  if (word.toLowerCase() === 'on') return directive.end;
  const { source } = directive.at;
  const end = findClosingLine(directive, 'ep3[ \\t]+[Oo][Nn]')?.start ?? source.text.length;
  state.output.copy(source, directive.end, end);
  return end;
}

function debug(state: Preprocessor, directive: Directive): void {
  const [word = ''] = parseArguments(expanded(state, directive), /^(on|off|\d+|0x[\da-f]+)$/i, 'on|off|MASK');
  state.traces = word.toLowerCase() !== 'off' && Number(word) !== 0;
}

/** The directives of `-p ep3`. Some keep state, so each template needs a table of its own. */
export function ep3Directives(): DirectiveTable {
  const rules: [string, DirectiveRule][] = [
    ...standardDirectives,
    ['elif', elif],
    ['elsif', elif],
    ['define', definition(false)],
    ['replace', definition(true)],
    ['macro', { run: macro }],
    ['eval', { run: evaluateInto }],
    ['enum', { run: enumerate }],
    ['include', { run: include }],
    ['mark', { run: (_, directive) => parseArguments(directive, /^\w+$/, 'NAME') }],
    ['comment', commentSwitch('keepsComments')],
    ['protect', commentSwitch('protectsComments')],
    ['ep3', { enter: suspend }],
    ['debug', { run: debug }],
    ...sectionRules('perl', (state) => state.perl, ep3PerlCode),
  ];
  return new Map(rules.map(([name, rule]) => [name, { ...rule, leavesLine: false }]));
}
