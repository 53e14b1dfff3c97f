import type { Conditional } from '../../design/netlist/conditions.js';
import type { Database } from '../../design/netlist/database.js';
import { listLines, wholeList } from '../guarded-lines.js';
import type { FileContext } from '../notation.js';
import type { ModuleNotes } from './module-notes.js';
import type { Statement } from './statements.js';

/** All that a directive needs while it is expanded: the statement, its file and its module's database. */
export interface DirectiveContext {
  readonly statement: Statement;
  readonly file: FileContext;
  readonly database: Database;
  readonly notes: ModuleNotes;
  /** Where its lines go in the parsed text. */
  readonly position: number;
  /** Puts lines below the directive, at its indent. */
  write(lines: readonly string[]): void;
  /** The same, once all modules of the file are expanded. */
  writeLast(lines: () => readonly string[]): void;
}

/** One level of indentation in generated text. */
const step = '  ';

/** The lines of a whole list, one step in. `lines` has the text of each entry, and `comments` what follows its comma. */
export function indentedList(
  entries: readonly Conditional[],
  lines: readonly string[],
  comments: readonly (string | undefined)[] = [],
): string[] {
  return listLines(entries, wholeList, step, (_, comma, index) => {
    const comment = comments[index];
    return `${step}${lines[index]}${comma}${comment ? ` // ${comment}` : ''}`;
  });
}
