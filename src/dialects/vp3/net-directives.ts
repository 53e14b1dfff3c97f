import { evaluateInteger } from '../../design/evaluation/constants.js';
import { dimensionRange } from '../../design/evaluation/types.js';
import type { NetWaiver } from '../../lint/hints.js';
import { SourceError } from '../../source/diagnostics.js';
import { parseDimensions, parseExpression } from '../../syntax/parse.js';
import type { Direction, Select } from '../../syntax/tree.js';
import { boundsOf, referencesIn } from '../../syntax/walk.js';
import { operand } from '../../wiring/symbolic/expressions.js';
import { hasParameter, openScope, placeAt } from '../../wiring/symbolic/place.js';
import { rangeOfWidth } from '../../wiring/shape.js';
import { requireUndeclared } from './declarations.js';
import type { DirectiveContext } from './context.js';
import { isIdentifier, malformed, type Statement } from './statements.js';

/** The net that a directive ends with, and the text before it. */
function readNet(statement: Statement, usage: string): { name: string; before: string } {
  const text = statement.words.map((word) => word.text).join(' ');
  const name = /\\\S+$|[^\s\]]*$/.exec(text)?.[0] ?? '';
  const before = text.slice(0, text.length - name.length).trim();
  if (!isIdentifier(name) || (before === '') !== (usage === '')) throw malformed(statement, `${usage} NAME`.trim());
  return { name, before };
}

/** `@Input`, `@Output` and `@Inout`. */
export function forcePorts(direction: Direction, context: DirectiveContext): void {
  const { statement, notes } = context;
  // An escaped name may have a comma in it.
  const names = statement.words.flatMap(({ text }) => (text[0] === '\\' ? text : text.split(',').filter(Boolean)));
  if (names.length === 0 || !names.every(isIdentifier)) throw malformed(statement, 'NAME[, NAME]...');
  for (const name of names) {
    requireUndeclared(name, direction, context);
    const earlier = notes.forced.get(name);
    if (earlier && earlier.direction !== direction) {
      const note = { message: `it is made an ${earlier.direction} here`, location: earlier.at };
      const both = [earlier.direction, direction].sort().join(' and an ');
      throw new SourceError('directive', statement.at, `\`${name}\` cannot be both an ${both}`, [note]);
    }
    notes.forced.set(name, { direction, at: statement.at });
  }
}

export function noteVector({ statement, database, notes, position }: DirectiveContext): void {
  const { name, before: size } = readNet(statement, 'WIDTH');
  const scope = database.scopeAt(position);
  const width = size[0] === '[' ? undefined : parseExpression(size);
  const ranges = width ? [rangeOfWidth(operand(width))] : parseDimensions(size);
  // A parameter of the header may have no default, or one that is not meant to be used.
  const isFree = (select: Select): boolean =>
    database.definition.parameterList !== undefined &&
    hasParameter([select], placeAt(database, position)) &&
    boundsOf(select)
      .flatMap(referencesIn)
      .every((name) => (scope.find(name)?.kind ?? 'net') !== 'net') &&
    !dimensionRange(select, openScope(scope, database));
  const isRange = (select: Select): boolean =>
    select.operator === ':' &&
    (isFree(select) ||
      (dimensionRange(select, scope) !== undefined && (!width || (evaluateInteger(width, scope) ?? 0) > 0)));
  if (!ranges?.every(isRange))
    throw new SourceError('directive', statement.at, `\`${size}\` is no constant range or width above 0`);
  notes.vectors.set(name, [...(notes.vectors.get(name) ?? []), { ranges, scope, at: statement.at }]);
}

export function readWaiver(statement: Statement): NetWaiver {
  const usage = 'no_source|no_sink';
  const { name, before } = readNet(statement, usage);
  if (before !== 'no_source' && before !== 'no_sink') throw malformed(statement, `${usage} NAME`);
  return { code: before === 'no_source' ? 'undriven' : 'unloaded', signal: name, offset: statement.start };
}
