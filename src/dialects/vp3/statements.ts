import { SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';
import type { Span } from '../../syntax/tree.js';
import { protectedEnd, vp3Directives } from './preprocessor/lexical.js';

export interface Word {
  readonly text: string;
  readonly at: Location;
}

/** A capitalised directive, from its `@` to just past its `;`. */
export interface Statement extends Span {
  readonly name: string;
  readonly at: Location;
  readonly words: readonly Word[];
}

const argumentToken = /\s+|\/\/[^\n]*|\/\*[^]*?\*\/|(;)|((?:"(?:[^"\\]|\\[^])*"|\\[^\s;]|\/(?![/*])|[^\s;"/])+)/y;
const quotedPart = /\\[^]|"((?:[^"\\]|\\[^])*)"/g;

function unquote(word: string): string {
  const unescape = (text: string): string => text.replace(/\\[^]/g, (pair) => (pair === '\\"' ? '"' : pair));
  return word.replace(quotedPart, (part, inner: string | undefined) => unescape(inner ?? part));
}

function readStatement(name: string, at: Location): Statement {
  const { source, offset: start } = at;
  const words: Word[] = [];
  argumentToken.lastIndex = start + 1 + name.length;
  for (let match = argumentToken.exec(source.text); match; match = argumentToken.exec(source.text)) {
    const [, semicolon, word] = match;
    if (semicolon) return { name, at, words, start, end: argumentToken.lastIndex };
    if (word === 'endmodule' || (word?.[0] === '@' && vp3Directives.has(word.slice(1)))) break;
    if (word) words.push({ text: unquote(word), at: source.at(match.index) });
  }
  throw new SourceError('directive', at, `expected a \`;\` to end this @${name}`);
}

/** Whether a directive can start here. In `always @Input x = 1;`, the same word is an event control. */
function canStartStatement(name: string, text: string, offset: number): boolean {
  let end = offset;
  while (end > 0 && ' \t\f'.includes(text.charAt(end - 1))) end--;
  if (name === 'Ports' && /[(,]/.test(text.charAt(end - 1))) return true;
  return end === 0 || /(?:[\n;]|\*\/|\bbegin(?:\s*:\s*\w+)?)$/.test(text.slice(Math.max(0, end - 80), end));
}

function endOfUnparsed(begin: Statement): Statement {
  const { source } = begin.at;
  const next = /^[ \t]*@Unparsed\b/gm;
  next.lastIndex = begin.end;
  const found = next.exec(source.text);
  const end = found && readStatement('Unparsed', source.at(next.lastIndex - '@Unparsed'.length));
  if (end?.words.length === 1 && end.words[0]?.text === 'end') return end;
  throw new SourceError('directive', begin.at, 'expected `@Unparsed end;` after this; sections do not nest');
}

/** The directives of a preprocessed template, and the text between each `@Unparsed begin` and its end. */
export function findStatements(source: Source): { statements: Statement[]; unparsed: Span[] } {
  const { text } = source;
  const statements: Statement[] = [];
  const unparsed: Span[] = [];
  const marks = /@([A-Z]\w*)|\/[/*]|["\\]/g;
  for (let match = marks.exec(text); match; match = marks.exec(text)) {
    const { 1: name, index } = match;
    if (name === undefined) marks.lastIndex = protectedEnd(text, index, false);
    if (name === undefined || !vp3Directives.has(name) || !canStartStatement(name, text, index)) continue;
    const statement = readStatement(name, source.at(index));
    statements.push(statement);
    if (name === 'Unparsed') {
      if (statement.words.length !== 1 || statement.words[0]?.text !== 'begin') throw malformed(statement, 'begin');
      const end = endOfUnparsed(statement);
      statements.push(end);
      unparsed.push({ start: statement.end, end: end.start });
    }
    marks.lastIndex = statements.at(-1)?.end ?? 0;
  }
  return { statements, unparsed };
}

export function malformed({ name, at }: Statement, usage: string): SourceError {
  return new SourceError('directive', at, `malformed @${name}: write \`@${name}${usage && ' '}${usage};\``);
}

export interface Arguments<Name> {
  readonly names: readonly Word[];
  readonly options: readonly { readonly name: Name; readonly values: readonly Word[]; readonly at: Location }[];
}

/** Sorts the words into names and options. `arities` has the number of values of each; a prefix is enough. */
export function readArguments<Name extends string>(
  statement: Statement,
  arities: Readonly<Record<Name, number>>,
): Arguments<Name> {
  const known = Object.keys(arities) as Name[];
  const names: Word[] = [];
  const options: Arguments<Name>['options'][number][] = [];
  const queue = statement.words.values();
  for (const word of queue) {
    const given = /^--?(.+)/s.exec(word.text)?.[1];
    if (given === undefined) {
      names.push(word);
      continue;
    }
    const name = known.find((option) => option.startsWith(given.toLowerCase()));
    if (!name) {
      const hint = didYouMean(
        `-${given}`,
        known.map((option) => `-${option}`),
      );
      throw new SourceError('directive', word.at, `@${statement.name} has no option ${word.text}${hint}`);
    }
    const values = Array.from({ length: arities[name] }, () => queue.next().value).filter(
      (value) => value !== undefined,
    );
    if (values.length < arities[name]) {
      throw new SourceError('directive', word.at, `-${name} takes ${arities[name] === 1 ? 'a value' : 'two values'}`);
    }
    options.push({ name, values, at: word.at });
  }
  return { names, options };
}

export const isIdentifier = (text: string): boolean => /^(?:[A-Za-z_][\w$]*|\\[!-~]+)$/.test(text);
