import { checkGeneratedText } from '../lint/generated-text.js';
import { Lint, type LintInput } from '../lint/lint.js';
import { byCharacterCode } from '../source/search.js';
import { parse } from '../syntax/parse.js';
import type { Project } from './project.js';
import { Unit } from './unit.js';

/** A file's text after expansion, parsed as compiled. */
export function lintInputOf(unit: Unit, project: Project): LintInput {
  const source = unit.result ?? unit.original;
  const resolver = unit.resolverFor('compiled');
  return {
    tree: parse(source, { hidden: project.hiddenSpans(source), ...resolver.parseOptions }),
    file: unit,
    resolver,
    isFragment: project.lintHints(source).some(({ isFragment }) => isFragment),
    isBuilt: unit.template !== undefined,
    directiveAt: (offset) => unit.directiveAt(offset),
    reportIllegal: (finding) => {
      if (finding.code === 'duplicate' && unit.doubtedNets.has(finding.signal ?? '')) return;
      unit.report({ ...finding, severity: unit.template ? 'error' : 'warning' });
    },
  };
}

/**
 * Lints the results of a run, in an order that the arguments have no part in. Under `--no-lint`, it still checks that
 * generated text is legal.
 */
export function lintUnits(project: Project): void {
  const { findings, units } = project;
  const isOn = project.options.lint !== false;
  const lint = new Lint(findings, (home) =>
    home instanceof Unit && units.has(home) && !home.hasFailed ? lintInputOf(home, project) : undefined,
  );
  for (const [index, unit] of [...units].sort((a, b) => byCharacterCode(a.path, b.path)).entries()) {
    if (!unit.hasFailed && isOn) unit.attempt(() => lint.checkFile(lintInputOf(unit, project)));
    else if (!unit.hasFailed && unit.hasGeneratedText)
      unit.attempt(() => checkGeneratedText(lintInputOf(unit, project)));
    project.options.progress?.('linting', index + 1, units.size);
  }
  if (isOn)
    lint.finish([...units].flatMap(({ hasFailed, result, original }) => (hasFailed ? [] : (result ?? original))));
}
