import type { TemplateScript } from '../../../script/template.js';
import { SourceError } from '../../../source/diagnostics.js';
import { type Source, SourceBuilder } from '../../../source/source.js';
import { type Directive, findClosingLine } from './directive-line.js';
import type { DirectiveRule, Preprocessor } from './preprocessor.js';

/** The rules for `@LANGUAGE_begin` and `@LANGUAGE_end`. `prepare` may rewrite the code, keeping its lines. */
export function sectionRules(
  language: string,
  script: (state: Preprocessor) => TemplateScript,
  prepare = (code: Source): Source => code,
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
    const code = new SourceBuilder(at.source.path);
    state.macros.substitute(at.source, opening.end, closing.start, 'code', code);
    state.emit(script(state).run(prepare(code.build()), at));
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
