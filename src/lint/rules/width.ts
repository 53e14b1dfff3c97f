import type { InstanceRecord, Transfer } from '../../design/netlist/connectivity.js';
import { typeOfPort } from '../../design/netlist/module-interface.js';
import type { Scope } from '../../design/evaluation/scope.js';
import { dimensionRange, isPacked, lengthOf } from '../../design/evaluation/types.js';
import { typeOfExpression } from '../../design/evaluation/widths.js';
import { counted } from '../../source/diagnostics.js';
import { withoutComments } from '../../syntax/rename.js';
import type { Expression } from '../../syntax/tree.js';
import { referencesIn } from '../../syntax/walk.js';
import { overflows } from '../bits.js';
import { type NeededWidth, neededWidth } from '../needed-width.js';
import { type LintedModule, type Rule } from '../rule.js';

export const width: Rule = (module) => {
  for (const instance of module.database.instances) checkPins(instance, module);
  for (const transfer of module.database.transfers) checkTransfer(transfer, module);
  checkTargetsExist(module);
};

function restsOnGuess(expressions: readonly Expression[], scope: Scope, { blindSpots }: LintedModule): boolean {
  return expressions.flatMap(referencesIn).some((reference) => {
    const entity = scope.find(reference);
    return entity?.kind === 'net' && blindSpots.hidesDeclaration(entity);
  });
}

const longestQuote = 60;

function quoted(text: string): string {
  const line = withoutComments(text).trim().replace(/\s+/g, ' ');
  return `\`${line.length > longestQuote ? `${line.slice(0, longestQuote)}...` : line}\``;
}

const suits = ({ least, most }: NeededWidth, bits: number): boolean => least <= bits && bits <= most;

function checkPins({ target, overrides, node, scope, pins, guard }: InstanceRecord, module: LintedModule): void {
  const ranges = node?.array.map((select) => dimensionRange(select, scope)) ?? [];
  if (!target || node?.isBound || !ranges.every((range) => range !== undefined)) return;
  const copies = ranges.reduce((count, range) => count * lengthOf(range), 1);
  const inner = target.scope(overrides);
  pins.forEach(({ port, expression, text, position }) => {
    const wanted = port && expression && typeOfPort(port, inner)?.width;
    const given = wanted ? neededWidth(expression, scope) : undefined;
    if (!port || !wanted || !given || suits(given, wanted) || suits(given, wanted * copies)) return;
    if (!module.mayRun(guard) || restsOnGuess([expression], scope, module)) return;
    const each = copies > 1 ? ` in each of ${copies} instances` : '';
    module.report({
      code: 'width',
      signal: port.name,
      message: `port \`${port.name}\` of \`${target.name}\` has ${counted(wanted, 'bit')}${each}, but ${quoted(text)} has ${given.least}`,
      position,
      notes: [{ message: 'the port is declared here', location: target.locate(port.declaration.start) }],
    });
  });
}

/** Each `member: value` of a pattern is an assignment of its own. */
function memberTransfers(transfer: Transfer): Transfer[] {
  const { target, value } = transfer;
  if (value.kind !== 'pattern' || target.kind !== 'reference') return [];
  return value.items.flatMap((item, index) => {
    const key = value.keys[index];
    if (key?.kind !== 'reference') return [];
    const steps = [...target.steps, { kind: 'member', name: key.name } as const];
    return { ...transfer, target: { ...target, steps, start: key.start, end: key.end }, value: item };
  });
}

function checkTransfer(transfer: Transfer, module: LintedModule): void {
  const { target, value, scope, guard } = transfer;
  for (const member of memberTransfers(transfer)) checkTransfer(member, module);
  const needed = neededWidth(value, scope)?.least ?? 0;
  const type = needed > 1 ? typeOfExpression(target, scope) : undefined;
  if (!type || needed <= type.width || !isPacked(type)) return;
  const [first] = referencesIn(target);
  if (!first || !module.mayRun(guard) || restsOnGuess([target, value], scope, module)) return;
  const { origins } = scope.environment.tree;
  const text =
    target.kind === 'reference' && target.steps.length === 0 ? target.name : origins.textOf(target.start, target.end);
  const message = `${quoted(text)} has ${counted(type.width, 'bit')}, so this drops ${needed - type.width} of the value's ${needed}`;
  module.report({ code: 'width', signal: first.name, message, position: target.start });
}

/** What goes to a constant select past the end of a net is dropped too. */
function checkTargetsExist({ nets, blindSpots, mayRun, report }: LintedModule): void {
  nets.forEach((net) => {
    for (const use of net.uses) {
      if (use.role !== 'driver' || !overflows(use, net) || !mayRun(use.guard) || blindSpots.hidesDeclaration(net))
        continue;
      const message = `this drives bits past the end of \`${net.name}\``;
      report({ code: 'width', signal: net.name, message, position: use.position });
    }
  });
}
