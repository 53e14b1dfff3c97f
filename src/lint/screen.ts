import type { InstanceRecord, Use } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import type { Member, Select } from '../syntax/tree.js';
import { BlindSpots } from './blind-spots.js';
import type { LintedModule } from './rule.js';
import { rules } from './rules.js';

/**
 * Whether the database of an expansion already shows that the lint has nothing to say of its module. That spares
 * parsing the result, which the lint needs to place its findings, to evaluate generate code and to follow parameters.
 */
export function isProvedClean(database: Database): boolean {
  const isAsCompiled =
    database.scopes.every(({ opener }) => !opener?.kind.startsWith('generate')) &&
    database.instances.every(isPlainInstance) &&
    database.uses.every(isPlainUse);
  if (!isAsCompiled) return false;
  let isClean = true;
  const module: LintedModule = {
    database,
    child: () => void (isClean = false),
    nets: database.allNets(),
    blindSpots: new BlindSpots(database, false),
    mayRun: () => true,
    positionOf: () => 0,
    report: () => void (isClean = false),
  };
  return rules.every((rule) => (rule(module), isClean));
}

function isPlainInstance({ node, target, overrides, pins }: InstanceRecord): boolean {
  return (
    target?.environment.tree.hasDirectives === false &&
    !node?.isBound &&
    overrides.size === 0 &&
    pins.every(({ expression, text }) => expression !== undefined || text === '')
  );
}

/** A hierarchical name bears on other modules, and a macro or a bad select in generated text on this one. */
function isPlainUse({ entity, reference }: Use): boolean {
  return entity?.kind === 'net' || entity?.kind === 'constant' ? reference.steps.every(isSound) : false;
}

const isSound = (step: Select | Member): boolean => step.kind === 'member' || step.left !== undefined;
