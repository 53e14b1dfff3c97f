/** The seam between a snapshot and the lint. */
import { dirname } from 'node:path';
import { checkGeneratedText } from '../lint/generated-text.js';
import { Lint, type LintInput } from '../lint/lint.js';
import type { Finding } from '../source/diagnostics.js';
import { isError } from '../source/failures.js';
import { byCharacterCode } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import type { SyntaxTree } from '../syntax/parse.js';
import { orNothing } from './compilation/compilation-unit.js';
import { DoubtfulCode } from './compilation/doubtful-code.js';
import { IncludedInputs } from './compilation/included-inputs.js';
import type { Design } from './design.js';
import { offsetAfterLayout } from './expansion/text-checks.js';
import type { FindingSink, Snapshot } from './snapshot.js';
import type { WorkspaceFile } from './workspace-file.js';

/** The directive that wrote the text at an offset of a file's result; undefined if the user did. */
function directiveAt({ expansion }: WorkspaceFile, offset: number): Location | undefined {
  const { result, generated } = expansion.text ?? {};
  const origin = result && generated?.origin(offsetAfterLayout(result.text, offset, generated.text));
  return origin?.copied === false ? origin : undefined;
}

/** A file's text after expansion, parsed as compiled. */
export function lintInputOf(file: WorkspaceFile, snapshot: Snapshot): LintInput {
  const { design } = snapshot;
  const source = file.result ?? file.original;
  const resolver = file.resolverFor('compiled');
  return {
    tree: design.log.within(design.log.byAsker.get(file.path), () =>
      design.parse(source, resolver, { savedAs: file.template && file.outputPath }),
    ),
    file,
    resolver,
    isFragment: design.lintHints(source).some(({ isFragment }) => isFragment),
    isBuilt: file.template !== undefined,
    hasGeneratedText: file.expansion.text?.generated !== undefined,
    directiveAt: (offset) => directiveAt(file, offset),
    hasWarnedOf: (net) => file.findings().some(({ code, signal }) => code === 'generated-code' && signal === net),
    reportIllegal: (finding) => snapshot.report(file, { ...finding, severity: file.template ? 'error' : 'warning' }),
    attempt: (step) => snapshot.attempt(file, step),
  };
}

/** Tells which warnings depend on an `` `ifdef`` that another input may decide. */
class Doubts {
  private readonly byPath = new Map<string, DoubtfulCode | undefined>();

  constructor(private readonly design: Design) {}

  read(tree: SyntaxTree): void {
    const { inheritance, log } = this.design;
    const { path } = tree.source;
    const isForeign = (macro: string): boolean => inheritance.isDefinedElsewhere(macro, path);
    this.byPath.set(
      path,
      log.within(log.byAsker.get(path), () => DoubtfulCode.of(tree, isForeign)),
    );
  }

  explain(finding: Finding): boolean {
    const places = [finding.location, ...(finding.notes ?? []).map(({ location }) => location)];
    return !isError(finding) && places.some((place) => place && this.codeOf(place.source)?.explains(finding, place));
  }

  /** A finding may point into a library module or an include, which is parsed for this only if it has a conditional. */
  private codeOf(source: Source): DoubtfulCode | undefined {
    const { design, byPath } = this;
    if (!byPath.has(source.path)) {
      byPath.set(source.path, undefined);
      const tests = Array.from(source.text.matchAll(/`(?:ifn?def|elsif)\s+([\w$]+)/g), ([, name = '']) => name);
      if (tests.some((name) => design.inheritance.isDefinedElsewhere(name, source.path)))
        orNothing(() => this.read(design.parse(source, design.simulatorResolver(dirname(source.path)))));
    }
    return byPath.get(source.path);
  }
}

const byPath = (files: Iterable<WorkspaceFile>): WorkspaceFile[] =>
  [...files].sort((a, b) => byCharacterCode(a.path, b.path));

/** Checks only that generated text is legal, which even a run under `--no-lint` does. */
export function checkGeneratedFiles(snapshot: Snapshot, files: Iterable<WorkspaceFile>): void {
  for (const file of byPath(files)) {
    if (!file.hasFailed && file.expansion.text?.generated)
      snapshot.attempt(file, () => checkGeneratedText(lintInputOf(file, snapshot)));
  }
}

/**
 * Lints expanded files, in an order that the arguments have no part in. They may be just a few of the design, such as
 * those that are open in an editor. A file that another input includes is linted through that input.
 */
export function lintFiles(
  snapshot: Snapshot,
  files: ReadonlySet<WorkspaceFile>,
  included = new IncludedInputs(snapshot.design),
): void {
  const { design, findings } = snapshot;
  const whole = new Set(Array.from(files, (file) => included.includerOf(file) ?? file));
  for (const file of whole) design.scheduler.expandFile(file);
  checkGeneratedFiles(
    snapshot,
    [...files].filter((file) => !whole.has(file)),
  );
  const doubts = new Doubts(design);
  const open = (file: WorkspaceFile): LintInput => {
    const input = lintInputOf(file, snapshot);
    doubts.read(input.tree);
    return input;
  };
  const report = (finding: Finding): void => void (doubts.explain(finding) || findings.report(finding));
  const sink: FindingSink = { report, waivers: findings.waivers, isOn: (code) => findings.isOn(code) };
  const lint = new Lint(sink);
  for (const [index, file] of byPath(whole).entries()) {
    if (!file.hasFailed) snapshot.attempt(file, () => lint.checkFile(open(file)));
    design.listeners.progress?.('linting', index + 1, whole.size);
  }
  lint.finish([...files].flatMap(({ hasFailed, result, original }) => (hasFailed ? [] : (result ?? original))));
}
