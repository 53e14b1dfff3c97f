import { evaluateExpression } from '../../../script/perl/expression.js';
import { isTrue, perlNumber, type PerlValue, toText } from '../../../script/perl/values.js';
import { type Location, SourceBuilder } from '../../../source/source.js';
import { type Directive, malformed } from './directive-line.js';
import { comments, withoutComments } from './lexical.js';
import type { Preprocessor } from './preprocessor.js';

/** An expression without its Verilog comments. Where it has variables, `//` may be Perl's defined-or. */
export function expressionText(text: string): string {
  const [first] = comments(text);
  if (!first || !/[$@'~]/.test(text.slice(0, first.start))) return withoutComments(text).trim();
  return text.replace(/\s(?:\/\/(?!\s*[-\d$'"(])|\/\*\s).*/, '').trim();
}

function fromJavaScript(value: unknown): PerlValue {
  if (typeof value === 'string') return value;
  return typeof value === 'bigint' || Number.isFinite(value) ? perlNumber(value as number | bigint) : Boolean(value);
}

/** In Perl a bare name is a string. Here it may also be a JavaScript variable, or a sub that only Perl can call. */
function bareword({ perl, javaScript }: Preprocessor, name: string, at: Location): PerlValue | undefined {
  if (perl.defines(name, at)) return undefined;
  const global = javaScript.global(name, at);
  return global ? fromJavaScript(global.value) : name;
}

/** The value of the Perl expression in a directive. */
export function evaluate(state: Preprocessor, written: string, at: Location): { text: string; isTrue: boolean } {
  const text = state.macros.expandCode(written, at);
  const value = evaluateExpression(text, (name) => bareword(state, name, at), at);
  if (value !== undefined) return { text: toText(value), isTrue: isTrue(value) };
  const code = new SourceBuilder(at.source.path);
  code.generate(text, at);
  const result = state.perl.evaluate(code.build(), at);
  state.emit(result.emitted);
  return result;
}

export function condition(state: Preprocessor, directive: Directive): boolean {
  const text = expressionText(directive.rest);
  if (!text) throw malformed(directive, 'EXPRESSION');
  return evaluate(state, text, directive.at).isTrue;
}

/** The test of an `@elsif`, where a lone name asks whether that macro is defined. */
export function nameOrCondition(state: Preprocessor, directive: Directive): boolean {
  const name = expressionText(directive.rest);
  if (!/^[A-Za-z_]\w*$/.test(name)) return condition(state, directive);
  return (
    state.macros.get(name) !== undefined || isTrue(fromJavaScript(state.javaScript.global(name, directive.at)?.value))
  );
}
