import type { Code, Severity } from './codes.js';
import type { Location } from './source.js';

export interface Note {
  readonly message: string;
  readonly location?: Location;
}

/**
 * Something to tell the user, such as a warning. Its location may lie in generated text, and is mapped to a file
 * later.
 */
export interface Finding {
  readonly code: Code;
  readonly message: string;
  /** Absent if it concerns no text, like a bad flag. */
  readonly location?: Location;
  /** Just past the text concerned, in the source of `location`. By default, the end of the word or comment there. */
  readonly end?: Location;
  /** Overrides the severity of the code. A finding that states one is reported even if its code is off by default. */
  readonly severity?: Severity;
  /** The net or port concerned. */
  readonly signal?: string;
  readonly notes?: readonly Note[];
}

export type Report = (finding: Finding) => void;

/** Bad input that stops the work on one file. */
export class SourceError extends Error {
  readonly finding: Finding;

  constructor(code: Code, location: Location | undefined, message: string, notes?: readonly Note[]) {
    super(message);
    this.finding = { code, location, message, notes, severity: 'error' };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;
