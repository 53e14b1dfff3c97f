/**
 * Carries expressions from a child, or from a block of the parent, to a place in the parent. It puts in all overrides
 * at once, then defaults, and qualifies what the place cannot see.
 */
import { evaluateInteger, valueOfConstant } from '../../design/evaluation/constants.js';
import type { Bound, Constant, Entity, Overrides, Scope } from '../../design/evaluation/scope.js';
import type { InstanceRecord } from '../../design/netlist/connectivity.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { printExpression, printSelect } from '../../syntax/print.js';
import { asOperand, replaceNames, withoutComments } from '../../syntax/rename.js';
import type { Call, Expression, Reference, Select } from '../../syntax/tree.js';
import { boundsOf, referencesIn } from '../../syntax/walk.js';
import { simplifyBound } from './algebra.js';
import { definitionOf, inlinedCall, memberValue } from './definitions.js';
import { integer, literalValue, mapBounds, mapParts, mapSteps, operand, reference } from './expressions.js';
import { isOverridable, isWithin, openScope, type Place } from './place.js';
import { type Dimension } from '../shape.js';
import { visibility, type VisibilityRules } from './visibility.js';
import { bitsOf } from '../widths.js';

/** An expression, and how the notation spells it. */
export type Spelled = Pick<Bound, 'expression' | 'text'>;

export interface CarryRules extends VisibilityRules {
  /** What the notation puts in place of a child's parameter, whether or not the parent has that name. */
  readonly parameterValue?: (parameter: string) => Spelled | undefined;
  /** A type parameter keeps its name, although `parameterValue` has a value for it. */
  readonly keepsTypeParameters?: boolean;
  /** Parameters of the parent's body count with their defaults. */
  readonly usesBodyDefaults?: boolean;
  /** The notation's quirks of spelling: for a dimension as it is written, and once its names are replaced. */
  readonly tidy?: (text: string, isPacked: boolean) => string;
  readonly respell?: (dimension: Dimension, isCorrected: boolean) => Dimension;
}

export interface Carried extends Spelled {
  /** A name was replaced, since it is not visible at the place of the declaration. */
  readonly isCorrected: boolean;
  /** It has a name that cannot be written at the place, such as a function of the child with a loop in it. */
  readonly isStuck: boolean;
}

/** What has been done to one expression so far. */
interface Progress {
  isCorrected: boolean;
  isStuck: boolean;
  /** The text in place of each name; undefined once more than a name has been replaced. */
  replaced: Map<string, string> | undefined;
}

/** Defaults that build on each other can double in length at each step. */
const longestText = 2000;

const newProgress = (): Progress => ({ isCorrected: false, isStuck: false, replaced: new Map() });
const hasNames = (expression: Expression): boolean =>
  referencesIn(expression).length > 0 || printExpression(expression).includes('::');

export class Carrier {
  private readonly children = new Map<Scope, { instance: Instantiation; open?: Scope }>();
  private readonly definitions = new Map<Entity, Carried | undefined>();
  /** The functions and constants that are being written out, so that a recursive one is not. */
  private readonly inlining = new Set<Entity>();
  /** How many calls of functions lie round the expression at hand. */
  private callDepth = 0;

  constructor(
    readonly place: Place,
    readonly rules: CarryRules,
  ) {}

  /** The scope of a child with the overrides of one instance, from which its expressions can be carried. */
  enter(instance: Instantiation): Scope {
    const scope = instance.target.scope(instance.overrides);
    this.children.set(scope, { instance });
    return scope;
  }

  /** The same scope with no value for the parent's parameters. */
  open(scope: Scope): Scope {
    const { database } = this.place;
    const child = this.children.get(scope);
    if (!child) return openScope(scope, database);
    const { target, overrides } = child.instance;
    const reopened = Array.from(
      overrides,
      ([name, bound]) => [name, { ...bound, scope: this.open(bound.scope) }] as const,
    );
    return (child.open ??= reopened.some(([name, bound]) => bound.scope !== overrides.get(name)?.scope)
      ? target.scope(new Map(reopened))
      : scope);
  }

  /** A dimension, or a select that will become one. */
  dimension(select: Select, from: Scope, isPacked = true): Dimension {
    const { tidy, respell, keepsNames } = this.rules;
    const isLiteral = literalValue(select.left) !== undefined && literalValue(select.right) !== undefined;
    if (isLiteral && /^\[\d+:\d+\]$/.test(select.text)) return select;
    const written =
      tidy && /[\s/]/.test(select.text) ? tidy(withoutComments(select.text), isPacked) : withoutComments(select.text);
    const progress = newProgress();
    const carried = mapBounds(select, (bound) => this.rewrite(bound, from, progress));
    const { isCorrected, isStuck, replaced } = progress;
    if (isStuck || (isCorrected && keepsNames && !boundsOf(carried).some(hasNames))) {
      const value = evaluated(select, from) ?? (isStuck ? undefined : evaluated(carried, this.place.scope));
      if (!value) return { ...select, text: written, fault: 'unknown' };
      return !isStuck || evaluated(select, this.open(from)) ? value : { ...value, fault: 'default-only' };
    }
    const bounds = keepsNames ? carried : mapBounds(carried, simplifyBound);
    const text = keepsNames && replaced ? this.withReplacements(written, replaced, from) : printSelect(bounds);
    return respell?.({ ...bounds, text }, isCorrected) ?? { ...bounds, text };
  }

  term({ expression: given, text }: Spelled, from: Scope): Carried {
    const progress = newProgress();
    const expression = this.rewrite(given, from, progress);
    const { isCorrected, isStuck, replaced } = progress;
    const spelling =
      replaced && text ? this.withReplacements(withoutComments(text), replaced, from) : printExpression(expression);
    return { expression, text: spelling.trim(), isCorrected, isStuck: isStuck || spelling.length > longestText };
  }

  /** The notation's own values go in even where the text could not be parsed. */
  private withReplacements(text: string, replaced: ReadonlyMap<string, string>, from: Scope): string {
    return replaceNames(text, (name) => replaced.get(name) ?? this.givenValue(name, from)?.text);
  }

  /** What the notation itself puts in place of a name that stands in a child. */
  givenValue(name: string, from: Scope): Spelled | undefined {
    return isWithin(from, this.place.database.scope) ? undefined : this.rules.parameterValue?.(name);
  }

  private rewrite(expression: Expression, from: Scope, progress: Progress): Expression {
    const { kind } = expression;
    const value = !this.rules.keepsNames && kind !== 'number' ? this.fixedValue(expression, from) : undefined;
    // A string stays one, and a number without a size has only 32 bits.
    const isFolded = value !== undefined && kind !== 'string' && Math.abs(value) < 2 ** 31;
    if (isFolded) return reshaped(operand(integer(value)), progress);
    if (kind === 'reference') return this.rewriteName(expression, from, progress);
    if (kind === 'call') return this.rewriteCall(expression, from, progress);
    if (kind === 'other' || kind === 'stream' || kind === 'assignment') progress.isStuck ||= !this.rules.keepsNames;
    if (kind === 'type' && expression.type.body) progress.isStuck = true;
    return mapParts(expression, (part) => this.rewrite(part, from, progress));
  }

  /**
   * The value of an expression that depends on no parameter of the parent. In `f(Cfg)`, a struct or an enum keeps its
   * name, since the function would not take a number.
   */
  private fixedValue(expression: Expression, from: Scope): number | undefined {
    const entity = expression.kind === 'reference' && !expression.steps.length ? from.find(expression) : undefined;
    if (entity?.kind !== 'constant') return evaluateInteger(expression, this.open(from));
    const { declaration, label, scope } = entity;
    const { database } = this.place;
    if (this.rules.usesBodyDefaults && scope === database.scope && !database.definition.parameterList)
      return evaluateInteger(expression, from);
    const isTyped = label !== undefined || declaration.type.isUserType;
    return isTyped && this.callDepth > 0 ? undefined : evaluateInteger(expression, this.open(from));
  }

  private rewriteName(name: Reference, from: Scope, progress: Progress): Expression {
    const whole = mapSteps(name, (bound) => this.rewrite(bound, from, progress));
    if (name.package !== undefined || /^[$`]/.test(name.name)) return whole;
    const given = this.givenValue(name.name, from);
    const entity = given ? undefined : from.find(name);
    if (!given && !entity) progress.isStuck ||= !this.rules.keepsNames;
    const seen = entity ? visibility(name.name, entity, from, this.place, this.rules) : 'visible';
    if (!given && seen === 'visible') return whole;
    progress.isCorrected ||= !given;

    // A constant that only stands for another gives way to that name below, which keeps the spelling.
    const hasPart = entity && seen === 'hidden' && name.steps.length > 0 && !this.inlining.has(entity);
    const isAlias = hasPart && this.definitionOf(entity)?.expression.kind === 'reference';
    const member = hasPart && !isAlias ? this.memberOf(name, entity, from) : undefined;
    if (entity && member) return this.inline(entity, member.expression, member.scope, progress);
    const replacement =
      given ??
      (typeof seen === 'object'
        ? { expression: reference(name.name, seen.package), text: `${seen.package}::${name.name}` }
        : entity && this.definitionOf(entity));
    const isSpliced = name.steps.length > 0 && !given;
    if (!replacement || (isSpliced && replacement.expression.kind !== 'reference'))
      return this.stuck(name, from, progress);
    progress.replaced?.set(name.name, replacement.text);
    const { expression } = replacement;
    if (expression.kind === 'reference') return { ...expression, steps: [...expression.steps, ...whole.steps] };
    return expression.kind === 'type' ? expression : operand(expression);
  }

  /** The value of a member of a struct parameter, or of a parameter of an interface port. */
  private memberOf(name: Reference, entity: Entity, from: Scope): Pick<Bound, 'expression' | 'scope'> | undefined {
    if (entity.kind === 'constant') return this.isOwnParameter(entity) ? undefined : memberValue(entity, name.steps);
    const { member, scope } = this.interfaceMember(name, from) ?? {};
    return member && scope && { expression: member, scope };
  }

  /** For `port.member` in a child: that member in the interface instance which the parent connects to the port. */
  interfaceMember({ name, steps }: Reference, from: Scope): { member: Reference; scope: Scope } | undefined {
    const instance = this.children.get(from)?.instance;
    const connected = instance?.pins?.find((pin) => pin.name === name && !pin.port?.direction)?.expression;
    const first = steps.findIndex(({ kind }) => kind === 'member');
    const step = steps[first];
    if (connected?.kind !== 'reference' || step?.kind !== 'member') return undefined;
    const { target, overrides } = this.place.database.instances.find((each) => each.name === connected.name) ?? {};
    const member = { ...reference(step.name), steps: steps.slice(first + 1) };
    return target && overrides && { member, scope: this.enter({ target, overrides }) };
  }

  /** What a parameter or a type parameter stands for, as one operand. Undefined if that cannot be written. */
  private definitionOf(entity: Entity): Carried | undefined {
    if (this.definitions.has(entity)) return this.definitions.get(entity);
    // A parameter that refers to itself finds nothing.
    this.definitions.set(entity, undefined);
    const definition = this.isOwnParameter(entity) ? undefined : definitionOf(entity);
    let carried = definition && this.term(definition, definition.scope);
    if (carried && entity.kind === 'constant') carried = asOneOperand(carried, entity);
    if (carried && !carried.isStuck) this.definitions.set(entity, carried);
    return this.definitions.get(entity);
  }

  private rewriteCall(given: Call, from: Scope, progress: Progress): Expression {
    const { callee } = given;
    const argument = callee.name === '$bits' ? given.arguments[0]?.expression : undefined;
    const bits = argument && bitsOf(argument, from, this);
    if (bits) {
      progress.isCorrected = true;
      return reshaped(operand(bits), progress);
    }
    const entity = callee.package === undefined ? from.find(callee) : undefined;
    const seen =
      entity?.kind === 'subroutine' ? visibility(callee.name, entity, from, this.place, this.rules) : 'visible';
    progress.isCorrected ||= seen !== 'visible';
    if (seen === 'hidden') {
      const inlined = entity?.kind === 'subroutine' && !this.inlining.has(entity) && inlinedCall(given, entity.node);
      return inlined ? this.inline(entity, inlined, from, progress) : this.stuck(given, from, progress);
    }
    if (seen !== 'visible') progress.replaced?.set(callee.name, `${seen.package}::${callee.name}`);
    const named = seen === 'visible' ? given : { ...given, callee: reference(callee.name, seen.package) };
    const depth = Number(callee.name[0] !== '$');
    this.callDepth += depth;
    const result = mapParts(named, (part) => this.rewrite(part, from, progress));
    this.callDepth -= depth;
    return result;
  }

  /** Writes out the result of a function, or a member of a constant. */
  private inline(entity: Entity, expression: Expression, from: Scope, progress: Progress): Expression {
    this.inlining.add(entity);
    const result = this.rewrite(expression, from, progress);
    this.inlining.delete(entity);
    return reshaped(operand(result), progress);
  }

  /** Whether the module's own instances can override a constant, so that its default says nothing. */
  private isOwnParameter(entity: Entity): boolean {
    const { database } = this.place;
    return entity.kind === 'constant' && entity.scope === database.scope && isOverridable(entity.declaration, database);
  }

  /**
   * Gives up on an expression that cannot be written at the place, unless it has the same value for all of the parent's
   * parameters.
   */
  private stuck(expression: Expression, from: Scope, progress: Progress): Expression {
    const value = evaluateInteger(expression, this.open(from));
    progress.isStuck ||= value === undefined;
    return value === undefined ? expression : reshaped(operand(integer(value)), progress);
  }
}

/** A module as one instance, or one directive that copies its ports, uses it. */
export interface Instantiation extends Partial<Pick<InstanceRecord, 'pins'>> {
  readonly target: ModuleInterface;
  readonly overrides: Overrides;
}

/** Notes that more than a name has changed, so that the text must be printed from the tree. */
function reshaped(expression: Expression, progress: Progress): Expression {
  progress.replaced = undefined;
  return expression;
}

/** A default without names is written as its value. */
function asOneOperand(carried: Carried, constant: Constant): Carried {
  const isPlainDefault = !constant.override && !carried.isStuck && !hasNames(carried.expression);
  const number = isPlainDefault ? valueOfConstant(constant)?.number : undefined;
  const value = number !== undefined && number < 2 ** 31 ? number : undefined;
  const { expression, text } = value === undefined ? carried : { expression: integer(value), text: String(value) };
  return { ...carried, expression, text: asOperand(text) };
}

/** The dimension with numbers for its bounds. */
function evaluated(select: Select, scope: Scope): Dimension | undefined {
  const numbers = boundsOf(select).map((bound) => evaluateInteger(bound, scope));
  if (numbers.length === 0 || !numbers.every((number) => number !== undefined)) return undefined;
  const [left, right] = numbers.map(integer);
  return { ...select, left, right, text: printSelect({ left, operator: select.operator, right }) };
}
