import type { Scope } from '../../design/evaluation/scope.js';
import type { Use } from '../../design/netlist/connectivity.js';
import type { Database } from '../../design/netlist/database.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import type { Declaration, Reference } from '../../syntax/tree.js';
import { boundsOf, hasMember, referencesIn, visitItems } from '../../syntax/walk.js';
import type { Rule, RuleFinding } from '../rule.js';

/**
 * `undeclared`: a constant or a type that a directive has copied from a child, and that the module cannot see. A name
 * that the user wrote may come from a file that the run does not have.
 */
export const undeclared: Rule = ({ database, report }) => {
  const { origins } = database.scope.environment.tree;
  const findings = new Map<string, RuleFinding>();
  const add = (name: string, position: number, fault: string): void => {
    if (!findings.has(name))
      findings.set(name, {
        code: 'undeclared',
        signal: name,
        message: `\`${name}\` ${fault}`,
        position,
        isForGeneratedText: true,
      });
  };
  const missing = `is not declared in \`${database.definition.name}\``;
  let children: ModuleInterface[] | undefined;
  const childrenOf = (): ModuleInterface[] =>
    (children ??= [...new Set(database.instances.flatMap(({ target }) => target ?? []))]);

  for (const use of database.unusualUses) {
    const { entity } = use;
    if (entity && (entity.kind !== 'net' || entity.declarations.length > 0)) continue;
    if (!needsConstant(use) || !isMissing(use.reference, use.scope)) continue;
    const { name } = use.reference;
    // A module without instances has copied the name from a module that the database does not have.
    if (childrenOf().length > 0 && !childrenOf().some((child) => takesFromOutside(child, name)))
      add(name, use.position, missing);
  }
  for (const item of database.definition.items) {
    if (item.kind !== 'declaration' || !item.type.isUserType || item.type.package || !item.type.name) continue;
    const { name } = item.type;
    const own = database.scope.entities.get(name);
    if (own?.kind === 'type' && isInHeader(item, database) && origins.offsetOf(own.declaration.start) > item.start)
      add(name, item.start, 'is declared below the header that uses it');
    else if (isMissing({ name, package: undefined }, database.scope) && childrenOf().some(declaresInside(name)))
      add(name, item.start, missing);
  }
  for (const finding of findings.values()) report(finding);
};

const isInHeader = ({ start }: Declaration, { definition }: Database): boolean =>
  start < (definition.portList?.end ?? 0);

/** Whether a name stands in a dimension, in an override, or in a part-select on a pin. */
function needsConstant({ maker, pin, reference }: Use): boolean {
  if (hasMember(reference)) return false;
  if (maker === 'dimension') return true;
  const whole = pin?.expression;
  if (whole?.kind !== 'reference' || whole === reference) return false;
  return whole.steps.some(
    (step) =>
      step.kind === 'select' && step.operator === ':' && boundsOf(step).flatMap(referencesIn).includes(reference),
  );
}

function isMissing(reference: Pick<Reference, 'name' | 'package'>, scope: Scope): boolean {
  if (reference.package !== undefined || !/^[\w\\]/.test(reference.name) || reference.name === 'default') return false;
  const entity = scope.find(reference);
  return (!entity || (entity.kind === 'net' && entity.declarations.length === 0)) && !scope.isIncomplete;
}

const declaresInside =
  (name: string) =>
  (child: ModuleInterface): boolean =>
    child.scope().entities.has(name) || child.scope().packageOf(name) !== child.scope().parent?.packageOf(name);

/** A name that a child uses without declaring it comes from the compilation unit, where the parent finds it too. */
function takesFromOutside(child: ModuleInterface, name: string): boolean {
  if (declaresInside(name)(child)) return false;
  let isUsed = child.scope().find({ name, package: undefined }) !== undefined;
  visitItems(child.definition.items, (item) => {
    if (item.kind !== 'declaration') return;
    const parts = [...item.type.packed, ...item.unpacked].flatMap(boundsOf).concat(item.value ?? []);
    isUsed ||= parts.flatMap(referencesIn).some((reference) => reference.name === name);
  });
  return isUsed;
}
