/** Checks that what the directives wrote can compile, and reports each fault at its directive. */
import type { Finding } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';
import { lastCodeBefore } from '../syntax/neighbours.js';
import type { Span } from '../syntax/tree.js';
import type { LintInput } from './lint.js';
import { checkLegality } from './module-check.js';
import type { RuleFinding } from './rule.js';
import { syntaxFindings } from './rules/syntax.js';

/** All of the check, for a run that does not lint. */
export function checkGeneratedText(input: LintInput): void {
  const { tree, file, resolver } = input;
  checkGeneratedSyntax(input);
  const environment = resolver.environmentOf(tree, file);
  for (const definition of tree.definitions) {
    if (definition.keyword !== 'package') checkLegality({ definition, environment }, input);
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

/** Reports a fault at the directive that wrote the text. Returns false if the user wrote all of it. */
export function reportAtDirective(found: RuleFinding, input: LintInput): boolean {
  const { code, message, signal, notes, position, otherPosition = position } = found;
  for (const place of [position, otherPosition]) {
    const directive = directiveOf(place, input);
    if (!directive) continue;
    reportAt(directive, { code, message, signal, notes }, place, input);
    return true;
  }
  return false;
}
