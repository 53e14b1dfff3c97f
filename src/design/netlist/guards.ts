import type { Case, Conditional, If } from '../../syntax/tree.js';
import { evaluateTruth } from '../evaluation/constants.js';
import { chosenBranch } from '../evaluation/functions.js';
import type { Scope } from '../evaluation/scope.js';

/** One branch that a use stands in. Most conditions never matter, so they are evaluated only on demand. */
export interface Guard {
  readonly choice: If | Case | Conditional;
  /** The arm; one past the last for the final `else`. */
  readonly index: number;
  readonly scope: Scope;
  /** A generate branch that was read without a decision on whether it exists. */
  readonly isGenerate: boolean;
  readonly outer: Guard | undefined;
}

/** False for code that constants switch off, and for code in a generate branch that may not exist. */
export const isLive = (guard: Guard | undefined): boolean => isTaken(guard, false);

/** False only for code that constants switch off. */
export const mayBeLive = (guard: Guard | undefined): boolean => isTaken(guard, true);

function isTaken(innermost: Guard | undefined, takesUndecided: boolean): boolean {
  for (let guard = innermost; guard; guard = guard.outer) {
    const { choice, index, scope, isGenerate } = guard;
    const chosen = chosenBranch(choice, scope);
    const isOff = chosen === undefined ? (isGenerate && !takesUndecided) || isRuledOut(guard) : chosen !== index;
    if (isOff) return false;
  }
  return true;
}

/** Whether a branch of an undecided choice cannot be taken: its condition is false, or an earlier one is true. */
export function isRuledOut({ choice, index, scope }: Guard): boolean {
  if (choice.kind === 'case') return false;
  return choice.arms.slice(0, index + 1).some(({ condition }, arm) => evaluateTruth(condition, scope) === arm < index);
}

/** Whether constants alone select the code, so that it runs for certain. */
export function isCertain(guard: Guard | undefined): boolean {
  return !guard || (chosenBranch(guard.choice, guard.scope) === guard.index && isCertain(guard.outer));
}

export const isInUndecidedBranch = (guard: Guard | undefined): boolean =>
  guard !== undefined && (guard.isGenerate || isInUndecidedBranch(guard.outer));
