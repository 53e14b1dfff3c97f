import type { Directive } from '../notation.js';
import { expandAnsiHeader, expandNets, expandPortNames, expandPorts } from './declarations.js';
import { expandInstance, type InstanceCall } from './instance.js';
import { forcePort, noteVector, readWaiver } from './net-directives.js';
import type { Site } from './site.js';
import { readHeader } from './skeleton.js';
import { malformed, type Statement } from './statements.js';

/** One thing that a statement does, and when. */
export type Step = Omit<Directive, 'offset' | 'expand'> & { readonly run: (site: Site) => void };

export interface Reading {
  readonly templatePath: string;
  /** Reads an `@Instance`, and keeps it for `--depends`. */
  instance(statement: Statement): InstanceCall;
}

/** What a module's notes must hold before its first instance is connected. */
const noting = (run: Step['run']): Step => ({ phase: 'instances', rank: -1, run });

function bare(statement: Statement, step: Step): Step[] {
  if (statement.words.length > 0) throw malformed(statement, '');
  return [step];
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
  Regs: (statement) => bare(statement, { phase: 'nets', run: (site) => expandNets('reg', site) }),
  Wires: (statement) => bare(statement, { phase: 'nets', run: (site) => expandNets('wire', site) }),
  Input: () => [noting((site) => forcePort('input', site))],
  Output: () => [noting((site) => forcePort('output', site))],
  Vector: () => [noting(noteVector)],
  Waive: (statement) => [noting(() => readWaiver(statement))],
  Unparsed: () => [],
  Instance(statement, reading) {
    const call = reading.instance(statement);
    return [{ phase: 'instances', needs: [call.request], run: (site) => expandInstance(call, site) }];
  },
};
