import { dirname } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import { limitError } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import type { Result } from './arguments.js';
import { asDirectory, captureOutput, type LispHost } from './host.js';
import { Interpreter, type Watcher } from './interpreter.js';
import { readLisp } from './reader.js';
import { type LispValue, Signal } from './values.js';

export type { LispHost } from './host.js';

/** An error that Lisp code raised and did not catch. */
export class LispError extends SourceError {
  constructor(
    /** Emacs's name for the kind of error, such as `void-function`. */
    readonly condition: string,
    location: Location | undefined,
    message: string,
  ) {
    super('script', location, `Lisp: ${message}`);
  }
}

/** The Emacs Lisp world of one file: its variables and functions, all dynamically scoped. */
export class Lisp {
  private readonly interpreter: Interpreter;

  constructor(host: LispHost) {
    this.interpreter = new Interpreter(host);
    this.set('buffer-file-name', host.fileName);
    this.set('default-directory', asDirectory(dirname(host.fileName)));
    this.set('case-fold-search', true);
    this.set('load-path', null);
  }

  /** Evaluates a form, within a fresh allowance of steps. Every error is a SourceError, by default at `location`. */
  evaluate(form: LispValue, location: Location | undefined): LispValue {
    const { interpreter } = this;
    const outer = interpreter.location;
    if (interpreter.depth === 0) interpreter.steps = 0;
    interpreter.location = location;
    try {
      return interpreter.evaluate(form);
    } catch (error) {
      throw located(error, location);
    } finally {
      interpreter.location = outer;
    }
  }

  /** Evaluates the first form of a text. */
  evaluateText(text: string, location: Location | undefined): LispValue {
    return this.evaluate(readLisp(text, location), location);
  }

  /** Evaluates a form, and gives the text that it inserts. */
  capture(form: LispValue, location: Location | undefined): string {
    return captureOutput(this.interpreter, () => this.evaluate(form, location));
  }

  /** Undefined if the variable has no value; null if that is `nil`. */
  get(name: string): LispValue | undefined {
    return this.interpreter.variables.get(name);
  }

  set(name: string, value: LispValue): void {
    this.interpreter.assign(name, value);
  }

  variableNames(): Iterable<string> {
    return this.interpreter.variables.keys();
  }

  /** Sets a variable for this file alone, as `setq-local` does. */
  setLocal(name: string, value: LispValue): void {
    this.interpreter.localNames.add(name);
    this.set(name, value);
  }

  isLocal(name: string): boolean {
    return this.interpreter.localNames.has(name);
  }

  watch(watcher: Watcher): void {
    this.interpreter.watchers.push(watcher);
  }

  /** Gives variables these values while `action` runs. */
  withBindings<T>(bindings: Readonly<Record<string, LispValue>>, action: () => T): T {
    return this.interpreter.bind(Object.entries(bindings), action);
  }

  /** Adds a function of `least` to `most` arguments. It may check them with `asString` and its kin. */
  defineFunction(
    name: string,
    least: number,
    most: number,
    run: (args: readonly LispValue[], location: Location | undefined) => Result,
  ): void {
    this.interpreter.hostFunctions.set(name, { least, most, run: ({ location }, args) => run(args, location) });
  }
}

function located(error: unknown, location: Location | undefined): unknown {
  if (error instanceof Signal) return new LispError(error.condition, location, error.message);
  // The caller may have used most of the stack already, and a regexp can exhaust its own.
  if (error instanceof RangeError && error.message.includes('stack')) return limitError('lispDepth', location);
  if (error instanceof SourceError && !error.finding.location) {
    return new SourceError(error.finding.code, location, error.message, error.finding.notes);
  }
  return error;
}
