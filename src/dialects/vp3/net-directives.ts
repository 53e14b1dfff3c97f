import { evaluateInteger } from '../../design/evaluation/constants.js';
import { dimensionRange, type Range } from '../../design/evaluation/types.js';
import type { NetWaiver } from '../../lint/hints.js';
import { SourceError } from '../../source/diagnostics.js';
import { parseExpression, parseSelect } from '../../syntax/parse.js';
import { requireUndeclared } from './declarations.js';
import type { Site } from './site.js';
import { isIdentifier, malformed, type Statement } from './statements.js';

/** The net that a directive ends with, and the text before it. */
function readNet(statement: Statement, usage: string): { name: string; lead: string } {
  const text = statement.words.map((word) => word.text).join(' ');
  const name = /\\\S+$|[^\s\]]*$/.exec(text)?.[0] ?? '';
  const lead = text.slice(0, text.length - name.length).trim();
  if (!isIdentifier(name) || (lead === '') !== (usage === '')) throw malformed(statement, `${usage} NAME`.trim());
  return { name, lead };
}

/** `@Input` and `@Output`. */
export function forcePort(direction: 'input' | 'output', site: Site): void {
  const { statement, notes } = site;
  const { name } = readNet(statement, '');
  requireUndeclared(name, direction, site);
  const earlier = notes.forced.get(name);
  if (earlier && earlier.direction !== direction) {
    const note = { message: `it is made an ${earlier.direction} here`, location: earlier.at };
    throw new SourceError('directive', statement.at, `\`${name}\` cannot be both an input and an output`, [note]);
  }
  notes.forced.set(name, { direction, at: statement.at });
}

export function noteVector({ statement, database, notes, position }: Site): void {
  const { name, lead } = readNet(statement, 'WIDTH');
  const scope = database.scopeAt(position);
  let range: Range | undefined;
  if (/^\[.*:.*\]$/s.test(lead)) {
    range = dimensionRange(parseSelect(lead), scope);
  } else {
    const expression = parseExpression(lead);
    const width = expression && evaluateInteger(expression, scope);
    range = width !== undefined && width > 0 ? { left: width - 1, right: 0 } : undefined;
  }
  if (!range) throw new SourceError('directive', statement.at, `\`${lead}\` is no constant range or width above 0`);
  notes.vectors.set(name, [...(notes.vectors.get(name) ?? []), { range, at: statement.at }]);
}

export function readWaiver(statement: Statement): NetWaiver {
  const usage = 'no_source|no_sink';
  const { name, lead } = readNet(statement, usage);
  if (lead !== 'no_source' && lead !== 'no_sink') throw malformed(statement, `${usage} NAME`);
  return { code: lead === 'no_source' ? 'undriven' : 'unloaded', signal: name, offset: statement.start };
}
