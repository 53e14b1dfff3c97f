import type { Directive } from '../notation.js';
import { expandAnsiHeader, expandNets, expandPortNames, expandPorts } from './declarations.js';
import { readHeader } from './header.js';
import type { InstanceCall } from './instance-call.js';
import { expandInstance } from './instance.js';
import { forcePorts, noteVector, readWaiver } from './net-directives.js';
import type { DirectiveContext } from './context.js';
import { malformed, type Statement } from './statements.js';

/** One thing that a statement does, and when. */
export type Step = Omit<Directive, 'offset' | 'expand'> & { readonly run: (context: DirectiveContext) => void };

export interface Reading {
  readonly templatePath: string;
  /** Reads an `@Instance`, and keeps it for `--depends`. */
  instance(statement: Statement): InstanceCall;
}

/** A step that only records something, such as a `@Vector`. It runs before any instance is connected. */
const noting = (run: Step['run']): Step => ({ phase: 'instances', rank: -1, run });

function bare(statement: Statement, ...steps: Step[]): Step[] {
  if (statement.words.length > 0) throw malformed(statement, '');
  return steps;
}

function netSteps(keyword: 'reg' | 'wire', statement: Statement): Step[] {
  return bare(
    statement,
    noting(({ notes, database, position }) => notes.declaringScopes[keyword].push(database.scopeAt(position))),
    { phase: 'nets', run: (context) => expandNets(keyword, context) },
  );
}

function moduleSteps(statement: Statement, { templatePath }: Reading): Step[] {
  const header = readHeader(statement, templatePath);
  const steps = [noting(({ notes }) => (notes.header = header))];
  if (header.style === 'v2k') steps.push({ phase: 'ports', makesPorts: true, run: expandAnsiHeader });
  if (header.style === '1995') steps.push({ phase: 'lists', run: expandPortNames });
  return steps;
}

/** The steps of each capitalised directive. */
export const directiveTable: Readonly<Record<string, (statement: Statement, reading: Reading) => Step[]>> = {
  Module: moduleSteps,
  Ports: (statement) => bare(statement, { phase: 'ports', makesPorts: true, run: expandPorts }),
  Regs: (statement) => netSteps('reg', statement),
  Wires: (statement) => netSteps('wire', statement),
  Input: () => [noting((context) => forcePorts('input', context))],
  Output: () => [noting((context) => forcePorts('output', context))],
  Inout: () => [noting((context) => forcePorts('inout', context))],
  Vector: () => [noting(noteVector)],
  Waive: (statement) => [noting(() => readWaiver(statement))],
  Unparsed: () => [],
  Instance(statement, reading) {
    const call = reading.instance(statement);
    return [{ phase: 'instances', needs: [call.request], run: (context) => expandInstance(call, context) }];
  },
};
