import type { Database } from '../../design/netlist/database.js';
import { SourceError } from '../../source/diagnostics.js';
import { Source } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Span } from '../../syntax/tree.js';
import { isBuiltFile } from '../built-file.js';
import { HeaderLists } from '../header-lists.js';
import type { Directive, Expansion, FileContext, NotationFactory, RunContext } from '../notation.js';
import { DependencyList } from './dependency-list.js';
import { directiveTable, type Reading } from './directive-table.js';
import { readHeader } from './header.js';
import { readInstance } from './instance-call.js';
import { checkInstances, checkModule } from './legality.js';
import { ModuleNotes } from './module-notes.js';
import { readWaiver } from './net-directives.js';
import { preprocess } from './preprocessor/preprocess.js';
import { preprocessorHost } from './script-host.js';
import type { DirectiveContext } from './context.js';
import { buildSkeleton, type Slot } from './skeleton.js';
import { findStatements } from './statements.js';

class TemplateExpansion implements Expansion {
  private readonly dependencies: DependencyList;
  private skeleton: ReturnType<typeof buildSkeleton> | undefined;
  /** The first directive of each module. */
  private readonly firstContexts = new Map<Database, DirectiveContext>();

  /** The edits whose commas are known only once all directives of a header have run. */
  private readonly lastEdits: (() => void)[] = [];

  constructor(
    private readonly run: RunContext,
    private readonly file: FileContext,
  ) {
    this.dependencies = new DependencyList(file, run.files);
  }

  generate(source: Source): Source {
    const text = preprocess(source, preprocessorHost(this.run, this.file, this.dependencies));
    this.skeleton = buildSkeleton(text, findStatements(text).statements);
    return this.skeleton.text;
  }

  directives(tree: SyntaxTree): Directive[] {
    const { file } = this;
    this.dependencies.tree = tree;
    requireDistinctNames(tree);
    const isFragment = isFragmentText(this.skeleton?.slots.map(({ statement }) => statement) ?? [], file.original.path);
    const starts = [...tree.definitions, ...(isFragment ? tree.items.slice(0, 1) : [])].map(({ start }) => start);
    const checks = starts.map((start): Directive => ({
      offset: tree.origins.offsetOf(start),
      phase: 'instances',
      expand: (database) => checkInstances(database, file),
    }));
    return [...checks, ...(this.skeleton?.slots ?? []).flatMap((slot) => this.directivesOf(slot, tree, isFragment))];
  }

  private directivesOf({ statement, indent, start, anchor }: Slot, tree: SyntaxTree, isFragment: boolean): Directive[] {
    const { file, dependencies, firstContexts, lastEdits } = this;
    const inTree = (offset: number): number =>
      (this.skeleton && tree.source.follow(this.skeleton.text.at(offset))) ?? offset;
    const [offset, cause] = [inTree(anchor), inTree(start)];
    if (
      statement.name !== 'Unparsed' &&
      tree.branches.some((branch) => !branch.active && branch.start < offset && offset < branch.end)
    ) {
      const message = `@${statement.name} stands in an \`ifdef branch that is off, where it cannot be expanded`;
      throw new SourceError('directive', statement.at, message, [{ message: '@ifdef chooses between directives' }]);
    }
    const reading: Reading = {
      templatePath: file.original.path,
      instance: () => {
        const call = readInstance(statement, this.run.files);
        dependencies.instances.push({ ...call, offset });
        return call;
      },
    };
    const write = (lines: readonly string[]): void =>
      file.edit({
        start: offset + 1,
        end: offset + 1,
        text: lines.map((line) => `${indent}${line}\n`).join(''),
        cause,
      });
    const writeLast = (lines: () => readonly string[]): void => void lastEdits.push(() => write(lines()));
    return (directiveTable[statement.name]?.(statement, reading) ?? []).map(({ run, ...timing }) => ({
      offset,
      expand(database) {
        if (!database.definition.name && !isFragment) {
          throw new SourceError('directive', statement.at, `@${statement.name} stands outside every module`);
        }
        const notes = firstContexts.get(database)?.notes ?? new ModuleNotes();
        const context = { statement, file, database, notes, position: offset, write, writeLast };
        if (!firstContexts.has(database)) firstContexts.set(database, context);
        run(context);
      },
      ...timing,
    }));
  }

  fillsListAt(position: number, { definitions, source }: SyntaxTree): boolean {
    const holds = (list: Span | undefined, offset = -1): boolean => !!list && list.start < offset && offset < list.end;
    const list = definitions.find(({ portList }) => holds(portList, position))?.portList;
    const { slots = [], text } = this.skeleton ?? {};
    return slots.some(
      ({ statement, anchor }) => statement.name === 'Ports' && holds(list, text && source.follow(text.at(anchor))),
    );
  }

  complete(tree: SyntaxTree): void {
    for (const edit of HeaderLists.of(tree).repairCommas()) this.file.edit(edit);
    for (const edit of this.lastEdits.splice(0)) edit();
  }

  /** The checks wait until here, since another notation may write the header's list when the file is complete. */
  finish(result: Source): Source {
    for (const context of this.firstContexts.values()) checkModule(context);
    this.firstContexts.clear();
    return result;
  }

  dependencyList(): string {
    return this.dependencies.toText();
  }
}

function requireDistinctNames({ definitions, origins }: SyntaxTree): void {
  const starts = new Map<string, number>();
  for (const { name, start } of definitions) {
    const first = starts.get(name);
    if (first !== undefined) {
      const note = { message: 'first defined here', location: origins.locate(first) };
      throw new SourceError('duplicate-module', origins.locate(start), `\`${name}\` is defined twice`, [note]);
    }
    starts.set(name, start);
  }
}

function isFragmentText(statements: readonly Slot['statement'][], path: string): boolean {
  return statements.some(
    (statement) =>
      statement.name === 'Module' &&
      statement.words.some(({ text }) => /^--?n/.test(text)) &&
      readHeader(statement, path).style === 'none',
  );
}

/** The directives that a built text keeps as comments, at the offsets that they have there. */
function keptStatements({ path, text }: Source, wanted: RegExp): ReturnType<typeof findStatements> {
  if (!isBuiltFile(text) || !wanted.test(text)) return { statements: [], unparsed: [] };
  return findStatements(new Source(path, text.replace(/^([ \t]*)\/\/\|/gm, '$1   ')));
}

export const vp3: NotationFactory = (run) => ({
  open: (file) => (file.template === 'vp3' ? new TemplateExpansion(run, file) : undefined),
  hiddenSpans: (source) => keptStatements(source, /@Unparsed/).unparsed,
  lintHints(source) {
    const { statements } = keptStatements(source, /@Waive|\s--?n/);
    const waivers = statements.filter(({ name }) => name === 'Waive').map(readWaiver);
    return { waivers, isFragment: isFragmentText(statements, source.path) };
  },
});
