import { SourceError } from '../../../source/diagnostics.js';
import type { Directive } from './directive-line.js';

interface Chain {
  readonly opening: Directive;
  /** A chain is `waiting` until a branch is true, and `done` after that branch or if it is nested in a false one. */
  state: 'waiting' | 'active' | 'done';
  otherwise?: Directive;
}

/** The open `@if` chains. A test is run only if its result matters. */
export class Conditionals {
  private readonly chains: Chain[] = [];

  get isActive(): boolean {
    return (this.chains.at(-1)?.state ?? 'active') === 'active';
  }

  open(opening: Directive, test: () => boolean): void {
    this.chains.push({ opening, state: !this.isActive ? 'done' : test() ? 'active' : 'waiting' });
  }

  /** Starts the branch of an `@elsif`, or of an `@else` if there is no test. */
  branch(directive: Directive, test?: () => boolean): void {
    const chain = this.innermost(directive);
    if (chain.otherwise) {
      const notes = [{ message: 'the @else is here', location: chain.otherwise.at }];
      throw new SourceError('directive', directive.at, `@${directive.name} after @else`, notes);
    }
    if (!test) chain.otherwise = directive;
    chain.state = chain.state !== 'waiting' ? 'done' : !test || test() ? 'active' : 'waiting';
  }

  close(directive: Directive): void {
    this.innermost(directive);
    this.chains.pop();
  }

  /** The `@if`, `@ifdef` or `@ifndef` that a directive continues. */
  openingOf(directive: Directive): Directive {
    return this.innermost(directive).opening;
  }

  requireClosed(): void {
    const opening = this.chains.at(-1)?.opening;
    if (opening) throw new SourceError('directive', opening.at, `@${opening.name} has no @endif`);
  }

  private innermost({ name, at }: Directive): Chain {
    const chain = this.chains.at(-1);
    if (!chain) throw new SourceError('directive', at, `@${name} without @if`);
    return chain;
  }
}
