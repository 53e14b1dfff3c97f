import type { Overrides } from '../../design/evaluation/scope.js';
import type { DesignFile } from '../../design/library/library-file.js';
import type { Note } from '../../source/diagnostics.js';
import type { Configuration } from './configuration.js';

/** An instance that asks for its module to be checked with its parameters. */
export interface Request {
  readonly file: DesignFile;
  readonly module: string;
  readonly configure: () => Configuration;
  /** The instance exists only for other values of its parent's parameters, or those values are not known. */
  readonly isTentative: boolean;
  readonly note: Note | undefined;
}

/** A module whose instances can differ. Each check makes a request for the instances that it finds. */
export interface Configurable {
  checkDefaults(): void;
  checkWith(overrides: Overrides, note: Note | undefined): void;
  /** Checks what the other two have not reached, for any values of the parameters. */
  checkRest(): void;
}

/** A module is checked with at most this many sets of parameters. */
const mostConfigurations = 16;

/** What is known of one module. Its instances may be met before it is. */
interface Entry {
  check: Configurable | undefined;
  isInstantiated: boolean;
  /** The keys of the configurations that have been requested. */
  readonly configurations: Set<string>;
}

interface Waiting extends Pick<Request, 'note'> {
  readonly entry: Entry;
  readonly overrides: Overrides;
}

/** Decides with which parameters each module of a run is checked, and checks it once with each set. */
export class TopDown {
  private readonly byPath = new Map<string, Map<string, Entry>>();
  /** Those that have a check, in the order that they got it. */
  private readonly added = new Set<Entry>();
  private readonly waiting: Waiting[] = [];
  /** In the order of their first check, so parents come before their children. */
  private readonly reached = new Set<Configurable>();

  private entryOf({ path }: DesignFile, module: string): Entry {
    let modules = this.byPath.get(path);
    if (!modules) this.byPath.set(path, (modules = new Map()));
    let entry = modules.get(module);
    if (!entry) modules.set(module, (entry = { check: undefined, isInstantiated: false, configurations: new Set() }));
    return entry;
  }

  add(file: DesignFile, module: string, check: Configurable): void {
    const entry = this.entryOf(file, module);
    entry.check = check;
    this.added.add(entry);
  }

  /** Some module of the run has an instance of this one, if only in code that is switched off. */
  noteInstance(file: DesignFile, module: string): void {
    this.entryOf(file, module).isInstantiated = true;
  }

  /** A tentative request counts only for a module that no other has reached. */
  request({ file, module, configure, isTentative, note }: Request): void {
    const entry = this.entryOf(file, module);
    const known = entry.configurations;
    if (known.size >= (isTentative ? 1 : mostConfigurations)) return;
    const { key, overrides } = configure();
    if (known.has(key)) return;
    known.add(key);
    this.waiting.push({ entry, overrides, note });
  }

  run(): void {
    for (const { check, isInstantiated } of this.added) {
      if (!check || isInstantiated) continue;
      this.reached.add(check);
      check.checkDefaults();
    }
    this.checkWaiting();
    for (const check of this.reached) {
      check.checkRest();
      this.checkWaiting();
    }
    // What is left has instances only in code that no parameter can switch on, or in a cycle.
    for (const { check } of this.added) if (check && !this.reached.has(check)) check.checkRest();
  }

  private checkWaiting(): void {
    for (const { entry, overrides, note } of this.waiting) {
      if (entry.check) this.reached.add(entry.check);
      entry.check?.checkWith(overrides, note);
    }
    this.waiting.length = 0;
  }
}
