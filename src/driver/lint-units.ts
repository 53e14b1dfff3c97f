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
    home: unit,
    resolver,
    isFragment: project.lintHints(source).some(({ isFragment }) => isFragment),
    isBuilt: unit.template !== undefined,
  };
}

/** Lints the results of a run, in an order that the arguments have no part in. */
export function lintUnits(project: Project): void {
  const { findings, units } = project;
  const lint = new Lint(findings, (home) =>
    home instanceof Unit && units.has(home) && !home.hasFailed ? lintInputOf(home, project) : undefined,
  );
  for (const [index, unit] of [...units].sort((a, b) => byCharacterCode(a.path, b.path)).entries()) {
    if (!unit.hasFailed && !unit.isProvedClean) unit.attempt(() => lint.checkFile(lintInputOf(unit, project)));
    project.options.progress?.('linting', index + 1, units.size);
  }
  lint.finish([...units].flatMap(({ hasFailed, result, original }) => (hasFailed ? [] : (result ?? original))));
}
