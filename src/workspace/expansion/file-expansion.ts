import type { Environment } from '../../design/evaluation/scope.js';
import { Database } from '../../design/netlist/database.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { isBuiltFile } from '../../dialects/built-file.js';
import type { Directive, Expansion } from '../../dialects/notation.js';
import { applyEdits } from '../../source/edits.js';
import { findingFrom } from '../../source/failures.js';
import type { Source } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Design } from '../design.js';
import { mayHaveConflict, requireNoConflict, withoutGeneratedConflicts } from './conflicts.js';
import type { DialectContext } from './dialect-context.js';
import { type MissingFact, missingFacts, requireNoLostName } from './lost-names.js';
import { directivesByModule, type ModuleDirectives, planOf } from './module-directives.js';
import type { ExpandedModule, ExpandedText, Provenance, StepResult } from './step-results.js';
import { differsOnlyInLayout, requireClosedAttributes, requireIntact } from './text-checks.js';

const stripped = (text: Source, expansions: readonly Expansion[]): Source =>
  expansions.reduce((rest, each) => each.strip?.(rest) ?? rest, text);

function provenanceOf({ instances, generated }: Database): Provenance {
  const pins = instances.flatMap((instance) => instance.pins);
  return {
    pins: new Map(
      pins.map(({ instance, name, directive, rule, earlierRules }) => [
        `${instance.name.replace(/\[.*/, '')} ${name}`,
        { directive, rule, earlierRules },
      ]),
    ),
    declarations: new Map(
      generated.map(({ name, role, directive }) => [`${role === 'port' ? 'port' : 'net'} ${name}`, directive]),
    ),
  };
}

/** Runs the notations on one file: `plan` first, and then `expandModule` once for each module of the plan. */
export class FileExpansion {
  private readonly expansions: Expansion[] = [];
  private readonly databases = new Map<number, Database>();
  private readonly missingFacts = new Map<Directive, readonly MissingFact[]>();
  private modules: readonly ModuleDirectives[] = [];
  private modulesLeft = 0;
  private tree: SyntaxTree | undefined;
  /** The original, less the merge conflicts in its generated text. */
  private merged: Source;
  private text: ExpandedText | undefined;

  constructor(
    private readonly design: Design,
    private readonly context: DialectContext,
  ) {
    this.merged = context.original;
  }

  /** Strips the old regions, runs the directives that need no database, and finds the others. */
  plan(): StepResult {
    this.attempt(() => this.findDirectives());
    const { context, tree, text } = this;
    const modules = tree ? this.modules.map((module) => planOf(module, tree)) : [];
    const indexByName = new Map(modules.map(({ definition }, index) => [definition.name, index]));
    indexByName.delete('');
    return { effects: context.takeEffects(), plan: { ownPaths: context.ownPaths, tree, modules, indexByName }, text };
  }

  /** Expands a module whose children are done. After the last module, it puts the text together. */
  expandModule(index: number, environment: Environment): StepResult {
    const { context } = this;
    this.attempt(() => this.runDirectives(index, environment));
    const isLast = --this.modulesLeft === 0 && !context.hasFailed;
    if (isLast) this.attempt(() => this.complete(environment.tree));
    const modules = new Map<number, ExpandedModule>();
    // A notation may add to any module of the file as it completes.
    for (const each of isLast ? this.databases.keys() : [index]) {
      const database = this.databases.get(each);
      const provenance = database && this.design.options.keepsProvenance ? provenanceOf(database) : undefined;
      if (database) modules.set(each, { definition: database.toDefinition(), provenance });
    }
    return { effects: context.takeEffects(), modules, text: this.text };
  }

  /** The list that `--depends` writes for a template. */
  dependencyList(): string | undefined {
    return this.expansions.find((each) => each.dependencyList)?.dependencyList?.();
  }

  /** A `.vp` is expanded even under `--trim`: it has no generated text, and as it stands it is no Verilog. */
  private get expands(): boolean {
    return this.context.action !== 'trim' || this.context.template === 'vp3';
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.context.report(findingFrom(error, this.context.original.at(0), this.design.options.debug));
    }
  }

  private findDirectives(): void {
    const { context, design, expansions } = this;
    const source = this.openNotations();
    requireNoConflict(source);
    const hasDirectives = this.expands && expansions.length > 0;
    // Under `-r`, a file without directives is still parsed for the modules that it instantiates.
    if (!hasDirectives && !design.options.recursive) return this.accept(source);
    const tree = (this.tree = design.parse(source, context.resolver));
    if (context.template === 'vp3') this.reportProblems(tree);
    this.modules = directivesByModule(tree, hasDirectives ? expansions.map((each) => each.directives(tree)) : []);
    this.modulesLeft = this.modules.length;
    if (this.modulesLeft === 0) this.complete(tree);
  }

  /** Lets each notation strip its regions and generate its plain text, and gives the text that results. */
  private openNotations(): Source {
    const { context, design } = this;
    const { template, action } = context;
    context.readOwnSettings();
    if (mayHaveConflict(this.merged) && !template && action !== 'lint') {
      const opened = design.notations.flatMap((notation) => notation.open(context, this.merged) ?? []);
      this.merged = withoutGeneratedConflicts(this.merged, (text) => stripped(text, opened));
    }
    let source = this.merged;
    for (const notation of design.notations) {
      const expansion = notation.open(context, source);
      if (!expansion || (!template && (action === 'lint' || isBuiltFile(source.text)))) continue;
      this.expansions.push(expansion);
      source = expansion.strip?.(source) ?? source;
      if (this.expands) source = expansion.generate?.(source) ?? source;
    }
    return source;
  }

  /** A syntax error fails a template, which is a program. Other files are often expanded in the middle of an edit. */
  private reportProblems(tree: SyntaxTree): void {
    const { problems, origins } = tree;
    for (const { code, message, position, isExpectedGap } of problems) {
      const awaitsGeneratedText =
        isExpectedGap && (this.expansions.length > 1 || this.expansions[0]?.fillsListAt?.(position, tree));
      if (!awaitsGeneratedText)
        this.context.report({ code, message, location: origins.locate(position), severity: 'error' });
    }
  }

  private runDirectives(index: number, environment: Environment): void {
    const { context } = this;
    const { definition, directives = [] } = this.modules[index] ?? {};
    if (!definition || directives.length === 0) return;
    const { origins } = environment.tree;
    const readsAllPins = directives.some(({ reads }) => reads === 'all-pins');
    const database = new Database({
      definition,
      environment,
      findModule: ({ module, start }) => context.findModule({ name: module, at: origins.locate(start) }, readsAllPins),
    });
    this.databases.set(index, database);
    const children = new Map<Directive, readonly ModuleInterface[]>();
    const run = (directive: Directive): void => {
      children.set(directive, (context.required = []));
      directive.expand(database);
    };
    // Each instance is tried alone, so that one run reports all the missing modules.
    const instanceCount = directives.filter(({ phase }) => phase === 'instances').length;
    for (const directive of directives.slice(0, instanceCount)) this.attempt(() => run(directive));
    database.connectWildcards();
    if (context.hasFailed) return;
    directives.slice(instanceCount).forEach(run);
    if (context.template) return;
    const facts = missingFacts(database, children, (name, at) => context.resolver.notFound(name, at));
    for (const [directive, missing] of facts) this.missingFacts.set(directive, missing);
  }

  private complete(tree: SyntaxTree): void {
    const expansions = this.expands ? this.expansions : [];
    const { edits } = this.context;
    for (const expansion of expansions) expansion.complete?.(tree);
    const edited = applyEdits(tree.source, edits);
    // V8 would keep the texts alive for a long time through an old array that is merely dropped.
    edits.length = 0;
    this.accept(expansions.reduceRight((text, expansion) => expansion.finish?.(text) ?? text, edited));
  }

  /** Makes an edited text the result, unless it would cost the user something that they wrote. */
  private accept(edited: Source): void {
    const { expansions, tree } = this;
    const { original, template, action } = this.context;
    const ignoresLayout = !this.design.options.reformat && action !== 'trim' && !template;
    const isUnchanged = ignoresLayout ? differsOnlyInLayout(edited.text, original.text) : edited.text === original.text;
    if (!isUnchanged && !template) {
      const strip = (text: Source): Source => stripped(text, expansions);
      const before = expansions.findLast((expansion) => expansion.handWritten)?.handWritten ?? this.merged;
      if (before !== this.merged) requireClosedAttributes(this.merged);
      requireIntact(before, edited, strip);
      if (tree) requireNoLostName({ before, after: edited, tree }, strip, this.missingFacts);
    }
    const generated = this.expands && expansions.length > 0 ? edited : undefined;
    this.text = { result: isUnchanged ? original : edited, generated };
  }
}
