import type { Lookup } from '../../design/library/library.js';
import { messageOf } from '../../source/diagnostics.js';

/** Something outside its own text that work on a file asks about. It is plain data, so it can be asked again later. */
export type Question =
  | Lookup
  | {
      readonly kind:
        | 'text' // the document at `path`
        | 'bytes' // the content of a file that the work needs without reading it, as for `@depend`
        | 'exists' // whether `path` is a file, a directory or missing
        | 'listing' // the names in the directory `path`
        | 'above' // the nearest file called `name` in the directory `path` or above it
        | 'builder' // the template that builds `path`
        | 'definitions' // the names that the file at `path` defines
        | 'macros' // the macros that the compilation unit has defined before `path`
        | 'scope' // what the compilation unit has declared before `path`
        | 'macro' // the value that the other inputs give the macro `name`, which `path` uses
        | 'defined'; // whether an input other than `path` defines the macro `name`
      readonly path: string;
      readonly name?: string;
      readonly viewpoint?: undefined;
    };

/** What one piece of work has read: each question with its answer, in the order of asking. */
export type Reads = Map<string, { readonly question: Question; readonly answer: string }>;

/**
 * Records what each piece of work reads. Its result is still right as long as all its questions get the same answers,
 * failed look-ups included. Without `answerer`, as in a single run, nothing is recorded.
 */
export class ReadLog {
  answerer: ((question: Question) => string) | undefined;
  /** The lint works on many files at once, so its look-ups are filed under the file that asks. */
  readonly byAsker = new Map<string, Reads>();
  private current: Reads | undefined;
  private isMuted = false;

  /** Runs work whose reads go to `reads`, or nowhere if that is undefined. */
  within<Value>(reads: Reads | undefined, work: () => Value): Value {
    if (!this.answerer) return work();
    const { current, isMuted } = this;
    [this.current, this.isMuted] = [reads, reads === undefined];
    try {
      return work();
    } finally {
      [this.current, this.isMuted] = [current, isMuted];
    }
  }

  /**
   * Records a question that `compute` answers. What `compute` reads on its way is not recorded: a parent depends on the
   * summary of its child, and not on the text that the summary came from.
   */
  observe<Value>(question: Question, compute: () => Value, askerPath?: string): Value {
    if (!this.answerer || this.isMuted) return compute();
    const reads = this.current ?? this.byAsker.get(askerPath ?? '');
    try {
      return this.within(undefined, compute);
    } finally {
      const key = `${question.kind} ${question.name} ${question.path} ${question.viewpoint?.key}`;
      if (reads && !reads.has(key)) reads.set(key, { question, answer: this.answer(question) });
    }
  }

  /** It stops at the first answer that differs, since the work might never have asked the later questions then. */
  areCurrent(reads: Reads): boolean {
    for (const { question, answer } of reads.values()) if (this.answer(question) !== answer) return false;
    return true;
  }

  private answer(question: Question): string {
    try {
      return this.within(undefined, () => this.answerer?.(question) ?? '');
    } catch (error) {
      return `failed: ${messageOf(error)}`;
    }
  }
}
