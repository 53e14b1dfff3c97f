import { Database } from '../design/database.js';
import type { Home } from '../design/library-file.js';
import type { Resolver } from '../design/library.js';
import type { Report } from '../source/diagnostics.js';
import type { SyntaxTree } from '../syntax/parse.js';
import type { LintHints } from './hints.js';

/** One file to lint: its text after expansion, parsed as compiled. */
export interface LintInput {
  readonly tree: SyntaxTree;
  readonly home: Home;
  readonly resolver: Resolver;
  readonly hints: readonly LintHints[];
  readonly report: Report;
}

export function lintFile({ tree, home, resolver, report }: LintInput): void {
  for (const { code, message, position } of tree.problems) {
    report({ code, message, location: tree.origins.locate(position), severity: 'warning' });
  }
  const environment = resolver.environmentOf(tree, home);
  for (const definition of tree.definitions) {
    const database = new Database({
      definition,
      environment,
      elaborate: true,
      findModule: ({ module, start }) => resolver.find(module, home, tree.origins.locate(start)),
    });
    for (const { node, target, module, position } of database.instances) {
      if (!target && !node?.isGate) report(resolver.notFound(module, database.locate(position)));
    }
  }
}
