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

function genvarOf(loop: Loop, outer: Scope): Declaration | undefined {
  const name = loopVariable(loop)?.name;
  const known = name === undefined ? undefined : outer.inner(loop.setup, { kind: 'block' }).findName(name);
  const declaration =
    known?.kind === 'constant' ? known.declaration : known?.kind === 'net' ? known.declarations[0] : undefined;
  if (name === undefined || !declaration) return undefined;
  return declaration.role === 'genvar' && declaration.name === name
    ? declaration
    : { ...declaration, name, role: 'genvar' };
}

function roundWith(loop: Loop, outer: Scope, genvar: Declaration | undefined, value: Value | null): Scope {
  const scope = outer.inner(loop.body, { kind: 'generate-loop', loop });
  if (!genvar) return scope;
  const constant = constantOf(genvar.name, scope, genvar);
  constant.value = value;
  scope.genvar = constant;
  return scope;
}

/** The scope of any round of a generate loop, in which the genvar has no value. */
export const roundScope = (loop: Loop, outer: Scope): Scope => roundWith(loop, outer, genvarOf(loop, outer), null);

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
  const genvar = genvarOf(loop, outer);
  const next = assignedExpression(step);
  const location = outer.environment.tree.origins.locate(loop.start);
  for (let value = evaluateAs(variable.initial, outer, integer); value;) {
    const scope = roundWith(loop, outer, genvar, value);
    const goesOn = evaluateTruth(condition, scope);
    if (!goesOn) return goesOn === false ? rounds : undefined;
    checkLimit('repeatCount', rounds.push(scope), location);
    value = evaluateAs(next, scope, integer);
  }
  return undefined;
}

/** The generate loops round a scope, outermost first. */
export function loopsAround(scope: Scope | undefined): { loop: Loop; outer: Scope }[] {
  if (!scope?.parent) return [];
  const loops = loopsAround(scope.parent);
  return scope.opener?.kind === 'generate-loop' ? [...loops, { loop: scope.opener.loop, outer: scope.parent }] : loops;
}
