import type { ChalkInstance } from 'chalk';
import type { Diagnostic, Place } from '../driver/result.js';

/** How much of a long line is shown on each side of the caret. */
const excerptReach = 100;

/** Control characters as their escapes, so that no name or source line can steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
}

const prefixOf = ({ file, line, column }: Place): string => (file ? `${printable(file)}:${line}:${column}` : 'vp-ts');

function excerpt({ sourceLine, column }: Diagnostic, paint: ChalkInstance): string[] {
  if (!sourceLine.trim()) return [];
  const start = Math.max(0, column - 1 - excerptReach);
  const before = printable(sourceLine.slice(start, column - 1));
  const after = printable(sourceLine.slice(column - 1, column - 1 + excerptReach));
  return [before + after, before.replace(/[^\t]/gu, ' ') + paint.green('^')];
}

/** A brief one has no excerpt, and at most one note. */
export function formatDiagnostic(diagnostic: Diagnostic, paint: ChalkInstance, isBrief = false): string {
  const { severity, message, code, notes } = diagnostic;
  const label = (severity === 'error' ? paint.red : paint.magenta).bold(`${severity}:`);
  const lines = [
    `${paint.bold(`${prefixOf(diagnostic)}:`)} ${label} ${printable(message)} [${code}]`,
    ...(isBrief ? [] : excerpt(diagnostic, paint)),
    ...(isBrief ? notes.slice(0, 1) : notes).map(({ message: text, place }) => {
      const body = text.split('\n').map(printable).join('\n    ');
      return `${place ? `${prefixOf(place)}:` : ' '} ${paint.cyan('note:')} ${body}`;
    }),
  ];
  return `${lines.join('\n')}\n`;
}

/** The same for a text of several lines. */
export const printableLines = (text: string): string =>
  text.replace(/(?:(?!\r?\n)\p{Cc}|[\u202a-\u202e\u2066-\u2069])/gu, printable);
