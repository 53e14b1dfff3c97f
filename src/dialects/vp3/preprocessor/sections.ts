import type { TemplateScript } from '../../../script/template.js';
import { SourceError } from '../../../source/diagnostics.js';
import { type Source, SourceBuilder } from '../../../source/source.js';
import { type Directive, findClosingLine } from './directive-line.js';
import type { DirectiveRule, Preprocessor } from './preprocessor.js';

function plainCode({ macros }: Preprocessor, source: Source, start: number, end: number): Source {
  const code = new SourceBuilder(source.path);
  macros.substitute(source, start, end, 'code', code);
  return code.build();
}

/** The rules for `@LANGUAGE_begin` and `@LANGUAGE_end`. `codeOf` makes a program of the lines between them. */
export function sectionRules(
  language: string,
  script: (state: Preprocessor) => TemplateScript,
  codeOf = plainCode,
): [string, DirectiveRule][] {
  const [begin, end] = [`${language}_begin`, `${language}_end`];
  const run = (state: Preprocessor, opening: Directive): number => {
    const { at } = opening;
    const closing = findClosingLine(opening, end);
    if (!closing) throw new SourceError('directive', at, `@${begin} has no @${end}`);
    if (!state.conditionals.isActive) {
      state.leaveEmptyLines(at.source, opening.start, closing.end);
      return closing.end;
    }
    state.emit(script(state).run(codeOf(state, at.source, opening.end, closing.start), at));
    return closing.end;
  };
  const stray = (_: Preprocessor, { at }: Directive): never => {
    throw new SourceError('directive', at, `@${end} without @${begin}`);
  };
  return [
    [begin, { enter: run, inFalseBranch: true }],
    [end, { run: stray }],
  ];
}

/** Calls the function that a directive names. False if the template has defined none. */
export function callFunction(state: Preprocessor, directive: Directive): boolean {
  const { name, at, rest, start } = directive;
  const { perl, javaScript, macros, host } = state;
  const argument = (): string => macros.expandCode(rest.trimStart(), at);
  const wholeLine = (): string => `${at.source.text.slice(start, at.offset)}@${name}${macros.expandCode(rest, at)}`;
  if (perl.defines(name, at)) state.emit(perl.call(name, `${host.flavour === 'ep3' ? wholeLine() : argument()}\n`, at));
  else if (javaScript.defines(name, at)) state.emit(javaScript.call(name, argument().trim(), at));
  else return false;
  return true;
}
