import { checkLimit } from '../../source/limits.js';
import type { Declaration, Expression, Loop } from '../../syntax/tree.js';
import { evaluateAs, evaluateTruth } from './constants.js';
import { assignedExpression } from './functions.js';
import { constantOf, type Scope } from './scope.js';
import { vectorType } from './types.js';
import { integerSize, type Value } from './values.js';

/** The genvar of a generate loop, and the expression that it starts at. */
export function loopVariable({ setup: [first] }: Loop): { name: string; initial: Expression } | undefined {
  if (first?.kind === 'declaration') return first.value && { name: first.name, initial: first.value };
  const assignment =
    first?.kind === 'expression' && first.expression.kind === 'assignment' ? first.expression : undefined;
  if (!assignment?.value || assignment.target.kind !== 'reference') return undefined;
  return { name: assignment.target.name, initial: assignment.value };
}

/** The scope of one round of a generate loop; without a value, of any round. */
export function roundScope(loop: Loop, outer: Scope, value?: Value): Scope {
  const scope = outer.inner(loop.body, { kind: 'generate-loop', loop });
  const name = loopVariable(loop)?.name;
  if (name !== undefined) {
    const known = outer.inner(loop.setup, { kind: 'block' }).find({ name, package: undefined });
    const declaration: Declaration | undefined =
      known?.kind === 'constant' ? known.declaration : known?.kind === 'net' ? known.declarations[0] : undefined;
    if (declaration)
      scope.entities.set(name, constantOf(name, scope, { ...declaration, role: 'genvar' }, { value: value ?? null }));
  }
  return scope;
}

/** The scopes of all rounds of a generate loop; undefined if its bounds are not constant. */
export function roundsOf(loop: Loop, outer: Scope): Scope[] | undefined {
  const {
    condition,
    steps: [step],
  } = loop;
  const variable = loopVariable(loop);
  if (!variable || !condition || step?.kind !== 'assignment') return undefined;
  const integer = vectorType(integerSize);
  const rounds: Scope[] = [];
  for (let value = evaluateAs(variable.initial, outer, integer); value;) {
    const scope = roundScope(loop, outer, value);
    const goesOn = evaluateTruth(condition, scope);
    if (!goesOn) return goesOn === false ? rounds : undefined;
    checkLimit('repeatCount', rounds.push(scope), outer.environment.tree.origins.locate(loop.start));
    value = evaluateAs(assignedExpression(step), scope, integer);
  }
  return undefined;
}

/** The generate loops round a scope, outermost first. */
export function loopsAround(scope: Scope | undefined): { loop: Loop; outer: Scope }[] {
  if (!scope?.parent) return [];
  const loops = loopsAround(scope.parent);
  return scope.opener?.kind === 'generate-loop' ? [...loops, { loop: scope.opener.loop, outer: scope.parent }] : loops;
}
