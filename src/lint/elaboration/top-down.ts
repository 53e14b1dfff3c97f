import type { Overrides } from '../../design/evaluation/scope.js';
import type { Note } from '../../source/diagnostics.js';
import type { Configuration } from './configuration.js';

/** An instance that asks for its module to be checked with its parameters. */
export interface Request {
  /** The module, with its file. */
  readonly id: string;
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

interface Waiting extends Pick<Request, 'id' | 'note'> {
  readonly overrides: Overrides;
}

/** Decides with which parameters each module of a run is checked, and checks it once with each set. */
export class TopDown {
  private readonly modules = new Map<string, Configurable>();
  private readonly instantiated = new Set<string>();
  private readonly configurations = new Map<string, Set<string>>();
  private readonly waiting: Waiting[] = [];
  /** In the order of their first check, so parents come before their children. */
  private readonly reached = new Set<Configurable>();

  add(id: string, module: Configurable): void {
    this.modules.set(id, module);
  }

  /** Some module of the run has an instance of this one, if only in code that is switched off. */
  noteInstance(id: string): void {
    this.instantiated.add(id);
  }

  /** A tentative request counts only for a module that no other has reached. */
  request({ id, configure, isTentative, note }: Request): void {
    const known = this.configurations.get(id) ?? new Set();
    if (known.size >= (isTentative ? 1 : mostConfigurations)) return;
    const { key, overrides } = configure();
    if (known.has(key)) return;
    this.configurations.set(id, known.add(key));
    this.waiting.push({ id, overrides, note });
  }

  run(): void {
    for (const [id, module] of this.modules) {
      if (this.instantiated.has(id)) continue;
      this.reached.add(module);
      module.checkDefaults();
    }
    this.checkWaiting();
    for (const module of this.reached) {
      module.checkRest();
      this.checkWaiting();
    }
    // What is left has instances only in code that no parameter can switch on, or in a cycle.
    for (const module of this.modules.values()) if (!this.reached.has(module)) module.checkRest();
  }

  private checkWaiting(): void {
    for (const { id, overrides, note } of this.waiting) {
      const module = this.modules.get(id);
      if (module) this.reached.add(module);
      module?.checkWith(overrides, note);
    }
    this.waiting.length = 0;
  }
}
