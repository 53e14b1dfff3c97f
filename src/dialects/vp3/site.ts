import type { Database } from '../../design/database.js';
import type { FileContext } from '../notation.js';
import type { ModuleNotes } from './module-notes.js';
import type { Statement } from './statements.js';

/** One directive at work in its module. */
export interface Site {
  readonly statement: Statement;
  readonly file: FileContext;
  readonly database: Database;
  readonly notes: ModuleNotes;
  /** Where its lines go in the parsed text. */
  readonly position: number;
  /** Puts lines below the directive, at its indent. */
  write(lines: readonly string[]): void;
}

/** One level of indentation in generated text. */
export const step = '  ';

/** The lines of a list, each but the last with a comma. */
export function listLines(lines: readonly string[]): string[] {
  return lines.map((line, index) => `${step}${line}${index < lines.length - 1 ? ',' : ''}`);
}
