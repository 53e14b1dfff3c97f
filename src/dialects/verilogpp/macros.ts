import { SourceError } from '../../source/diagnostics.js';
import type { Location, Source } from '../../source/source.js';
import type { Span } from '../../syntax/tree.js';

/** In the order that they expand: each sees the text of those before it. */
export const textMacroNames = ['FIXEDPOINT', 'PERL', 'EXEC', 'FOREACH', 'STRUCT', 'FSM', 'FSM1', 'REG'] as const;
export const moduleMacroNames = ['INST', 'FORINST', 'AUTOINTERFACE', 'AUTONET', 'TIEOUTPUTSTOZERO'] as const;
export const fileMacroNames = ['AUTOTOSTRING', 'AUTOINC'] as const;

const allNames = [...textMacroNames, ...moduleMacroNames, ...fileMacroNames];

export type MacroName = (typeof allNames)[number];

/** The start of a macro. */
export const macroOpening = String.raw`\/\*\*(${allNames.join('|')})\b`;

export interface Line {
  readonly text: string;
  readonly at: Location;
}

export interface Macro extends Span {
  readonly name: MacroName;
  readonly at: Location;
  /** Without comments, decoration and `--mark`. The first has text, if any has. */
  readonly lines: readonly Line[];
  readonly isMarked: boolean;
}

/** The macros of these kinds among the comments of a text. */
export function findMacros(source: Source, comments: readonly Span[], wanted: readonly MacroName[]): Macro[] {
  const opening = new RegExp(macroOpening, 'y');
  return comments.flatMap(({ start, end }): Macro[] => {
    opening.lastIndex = start;
    const found = opening.exec(source.text)?.[1];
    const name = wanted.find((each) => each === found);
    if (!name) return [];
    if (!source.text.startsWith('*/', end - 2))
      throw new SourceError('directive', source.at(start), `expected \`**/\` to end this ${name}`);
    const [first = { text: '', at: source.at(start) }, ...rest] = cleanLines(source, opening.lastIndex, end - 1);
    const { text, isGiven: isMarked } = takeOption(first.text, 'mark');
    return [
      { name, start, end, at: source.at(start), isMarked, lines: [{ ...first, text: text.trimStart() }, ...rest] },
    ];
  });
}

function cleanLines(source: Source, start: number, slash: number): Line[] {
  let end = slash;
  for (const trailing of ['*', ' \t']) while (end > start && trailing.includes(source.text.charAt(end - 1))) end--;
  let offset = start;
  const written = source.text
    .slice(start, end)
    .split('\n')
    .map((text) => {
      const at = source.at(offset + Math.max(text.search(/\S/), 0));
      offset += text.length + 1;
      return { text, at };
    });
  const lines: Line[] = [];
  for (const { text: raw, at } of withoutStars(written)) {
    const text = raw.replace(/(?<![\\$])#.+/, '').replaceAll('\\#', '#');
    const previous = lines.at(-1);
    if (previous?.text.endsWith('\\'))
      lines[lines.length - 1] = { ...previous, text: `${previous.text.slice(0, -1)} ${text.trimStart()}` };
    else lines.push({ text, at });
  }
  return lines.slice(
    Math.max(
      lines.findIndex(({ text }) => text.trim() !== ''),
      0,
    ),
  );
}

/**
 * Removes the `*` that starts each line of a block comment. A `*` that continues an expression from a line without one
 * is a multiplication, and stays.
 */
function withoutStars(written: readonly Line[]): Line[] {
  const lines: Line[] = [];
  let isInExpression = false;
  let header: Line | undefined;
  for (const line of written) {
    const stars = /^\s*\*+\s*/.exec(line.text)?.[0];
    const isDecorated: boolean = stars !== undefined && !isInExpression;
    while (isDecorated && lines.at(-1)?.text.trim() === '') lines.pop();
    lines.push(isDecorated ? { ...line, text: line.text.slice(stars?.length) } : line);
    if (line.text.trim() === '') continue;
    header ??= line;
    isInExpression = !isDecorated && line !== header && /[\w%)\]}]$/.test(line.text.replace(/\/\/.*/, '').trimEnd());
  }
  return lines;
}

/** A text without an option, which is a whole word with one dash or two. */
export function takeOption(text: string, name: string): { text: string; isGiven: boolean } {
  const rest = text.replace(new RegExp(String.raw`(?<!\S)--?${name}(?!\S)`, 'g'), '');
  return { text: rest, isGiven: rest !== text };
}

export const wordsOf = (text: string): string[] => text.match(/\S+/g) ?? [];

export const textOf = (lines: readonly Line[]): string => lines.map(({ text }) => text).join('\n');

/** The lines that say something, without `//` comments and a final `;`. */
export function statementsOf(lines: readonly Line[]): Line[] {
  return lines
    .map(({ text, at }) => ({
      at,
      text: text.replace(/"(?:[^"\\]|\\.)*"|\/\/.*/g, (part) => (part[0] === '"' ? part : '')).trim(),
    }))
    .map(({ text, at }) => ({ at, text: text.replace(/;$/, '').trimEnd() }))
    .filter(({ text }) => text !== '');
}

export function malformed({ name }: Macro, at: Location, expected: string): SourceError {
  return new SourceError('directive', at, `malformed ${name}: expected ${expected}`);
}
