/** Checks that what the directives wrote can compile, and reports each fault at its directive. */
import type { Database } from '../design/netlist/database.js';
import type { Finding } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';
import { lastCodeBefore } from '../syntax/neighbours.js';
import type { Span } from '../syntax/tree.js';
import { elaborate, openParameters } from './elaborate.js';
import type { LintInput } from './lint.js';
import { legalityRules } from './rules.js';
import { syntaxFindings } from './rules/syntax.js';

/** All of the check, for a run that does not lint. */
export function checkGeneratedText(input: LintInput): void {
  const { tree, file, resolver } = input;
  checkGeneratedSyntax(input);
  const environment = resolver.environmentOf(tree, file);
  for (const definition of tree.definitions.filter(({ keyword }) => keyword !== 'package')) {
    const { database } = elaborate(
      { definition, environment },
      file,
      resolver,
      openParameters(definition, environment),
    );
    checkGeneratedModule(database, input);
  }
}

const directiveOf = (position: number, input: LintInput): Location | undefined =>
  input.directiveAt(input.tree.origins.offsetOf(position));

const longestQuote = 100;

/** A template's result is not written after an error, so the note quotes the line. */
function reportAt(directive: Location, finding: Finding, position: number, input: LintInput): void {
  const { source, origins } = input.tree;
  const offset = origins.offsetOf(position);
  const line = source.text.slice(source.lineStart(offset), source.lineEnd(offset)).replace(/\s+/g, ' ').trim();
  const notes = [{ message: `this directive writes \`${line.slice(0, longestQuote)}\`` }, ...(finding.notes ?? [])];
  input.reportIllegal({ ...finding, location: directive, notes });
}

/** Reports generated text that does not parse, and returns the other findings of the parser. */
export function checkGeneratedSyntax(input: LintInput): Finding[] {
  const { tree, isFragment } = input;
  const { origins } = tree;
  const holds = ({ start, end }: Span, position: number): boolean =>
    origins.offsetOf(start) <= origins.offsetOf(position) && origins.offsetOf(position) <= origins.offsetOf(end);
  return syntaxFindings(tree, isFragment).flatMap(({ position, ...finding }) => {
    // What stands outside every module may be meant for an `include, which can lie in any construct.
    if (finding.code !== 'syntax' || !tree.definitions.some((each) => holds(each, position))) return finding;
    // A token that is missing, such as a `;`, shows only at the next one.
    const lacksToken = finding.message.startsWith('expected `') && origins.isWritten(position);
    for (const place of lacksToken ? [position, lastCodeBefore(tree, position)] : [position]) {
      const directive = directiveOf(place, input);
      if (!directive) continue;
      reportAt(directive, { ...finding, message: `generated text does not parse: ${finding.message}` }, place, input);
      return [];
    }
    return finding;
  });
}

/** `database` is that of a module whose parameters are left open, so that it has all generate branches. */
export function checkGeneratedModule(database: Database, input: LintInput): void {
  for (const { position, otherPosition, ...finding } of legalityRules.flatMap((rule) => rule(database))) {
    const place = [position, otherPosition ?? position].find((each) => directiveOf(each, input));
    const directive = place === undefined ? undefined : directiveOf(place, input);
    if (directive && place !== undefined) reportAt(directive, finding, place, input);
  }
}
