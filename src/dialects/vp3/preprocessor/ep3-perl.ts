import { SourceError } from '../../../source/diagnostics.js';
import { type Location, type Source, SourceBuilder } from '../../../source/source.js';
import { readDirective } from './directive-line.js';
import type { Preprocessor } from './preprocessor.js';

/** A Perl string with variables interpolated. Its delimiter is a control character, which the text does not hold. */
function interpolated(text: string): string {
  // A last backslash must not escape the delimiter, and a last `$` must not make a variable of it.
  return `qq\x01${text.replace(/\\[^]|[\\$]$/g, (end) => (end.length > 1 ? end : `\\${end}`))}\x01`;
}

const printLine = (text: string): string => `print ${interpolated(text.replace(/^[ \t]/, ''))} . "\\n";`;

/** The Perl for the text between `@>>` and `@<<`. A mark that stands alone on its line prints no line. */
function printBlock(text: string): string {
  if (/^[ \t]*\n?[ \t]*$/.test(text)) return '';
  return printLine(text.replace(/^[ \t]*\n/, ' ').replace(/\n[ \t]*$/, ''));
}

/** Whether `@name` at the start of a line of Perl is a directive, and not an array as in `@enum = (1, 2);`. */
function isDirective(state: Preprocessor, name: string, rest: string, at: Location, code: string): boolean {
  if (/^(?:[[{]|\s*(?:[=,;)?]|x=))/.test(rest)) return false;
  return state.rules.has(name) || new RegExp(`\\bsub\\s+${name}\\b`).test(code) || state.perl.defines(name, at);
}

/** The Perl that hands a directive back to the preprocessor when the code reaches it. */
function runDirective(state: Preprocessor, name: string, rest: string, at: Location): string {
  const rule = state.rules.get(name);
  if (rule?.inFalseBranch || rule?.enter) {
    const advice = rule.enter ? '' : "; use Perl's own `if`";
    throw new SourceError('directive', at, `@${name} cannot stand in a Perl section${advice}`);
  }
  // The name that a directive defines is not replaced by an earlier value.
  const key = /^(?:define|replace|macro|eval)$/.test(name) ? (/^\s*\w*(?:\([\w\s,.]*\))?/.exec(rest)?.[0] ?? '') : '';
  const line = `\\@${name}${key}${state.macros.expandCode(rest.slice(key.length), at)}`;
  return `VpTs::directive(${interpolated(line)});\n`;
}

/** The code of an EP3 Perl section, in which `@> text`, `@>>` ... `@<<` and directives have become Perl. */
export function ep3PerlCode(state: Preprocessor, source: Source, start: number, end: number): Source {
  const code = new SourceBuilder(source.path);
  const text = source.text.slice(start, end);
  const marks = /^([ \t]*)@(?:>>([^]*?)@<<|(>>|>|[A-Za-z_]\w*)(.*))/gm;
  let done = start;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const { 1: indent = '', 2: block, 3: name = '', 4: rest = '' } = match;
    const at = source.at(start + match.index + indent.length);
    let perl: string;
    if (block !== undefined) perl = printBlock(state.macros.expandCode(block, at));
    else if (name === '>>') throw new SourceError('directive', at, '@>> has no @<<');
    else if (name === '>') perl = printLine(state.macros.expandCode(rest, at));
    else if (isDirective(state, name, rest, at, text)) {
      const directive = readDirective(name, at, false);
      perl = runDirective(state, name, directive.rest, at);
      marks.lastIndex = Math.min(directive.end, end) - start;
    } else continue;
    state.macros.substitute(source, done, at.offset, 'code', code);
    code.generate(perl, at);
    done = start + marks.lastIndex;
  }
  state.macros.substitute(source, done, end, 'code', code);
  return code.build();
}
