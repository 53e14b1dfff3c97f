import type { Net, Overrides } from '../design/evaluation/scope.js';
import type { DesignFile } from '../design/library/library-file.js';
import type { Resolver } from '../design/library/resolver.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import { isLive, mayBeLive } from '../design/netlist/guards.js';
import type { Finding, Note, Report } from '../source/diagnostics.js';
import type { Location, Source } from '../source/source.js';
import type { SyntaxTree } from '../syntax/parse.js';
import type { Definition } from '../syntax/tree.js';
import { BlindSpots } from './blind-spots.js';
import { configurationOf, elaborate, openParameters } from './elaborate.js';
import { checkGeneratedModule, checkGeneratedSyntax } from './generated-text.js';
import { OutsideReferences } from './outside-references.js';
import type { Elaborated, LintedModule, Rule, RuleFinding } from './rule.js';
import { localRules, rules } from './rules.js';
import type { Waivers } from './waivers.js';

/** One file to lint: its text after expansion, parsed as compiled. */
export interface LintInput {
  readonly tree: SyntaxTree;
  readonly file: DesignFile;
  readonly resolver: Resolver;
  readonly isFragment: boolean;
  /** The text is built from a template, so the user never sees its generated declarations. */
  readonly isBuilt: boolean;
  /** The directive that wrote the text at an offset; undefined if the user did. */
  directiveAt(offset: number): Location | undefined;
  /** Takes a fault in generated text, which fails a template. */
  reportIllegal(finding: Finding): void;
}

/** A module with the parameters that an instance gives it. */
interface Variant {
  readonly input: LintInput;
  readonly definition: Definition;
  readonly overrides?: Overrides;
  readonly note?: Note;
}

/** A module is checked with at most this many sets of parameters besides its defaults. */
const mostVariants = 16;

/** The lint of one run. */
export class Lint {
  private readonly outside = new OutsideReferences();
  /** Held until the whole run is known, since any file may reach into any module. */
  private readonly held = new Map<string, { readonly finding: Finding; readonly module: string }>();
  private readonly missingModules = new Set<string>();
  private readonly variants = new Map<string, Set<string>>();
  private readonly reopened = new Map<DesignFile, LintInput | undefined>();

  /** `open` gives a file again, if it is one of those to lint. */
  constructor(
    private readonly findings: { readonly report: Report; readonly waivers: Waivers },
    private readonly open: (file: DesignFile) => LintInput | undefined,
  ) {}

  checkFile(input: LintInput): void {
    const { tree, resolver, file } = input;
    for (const finding of checkGeneratedSyntax(input)) this.findings.report(finding);
    for (const { items } of [tree, ...tree.definitions]) {
      this.outside.readBinds(items, ({ module }) => resolver.find(module, file));
    }
    const queue = tree.definitions
      .filter(({ keyword }) => keyword !== 'package')
      .map((definition): Variant => ({ input, definition }));
    for (const variant of queue) {
      for (const instance of this.checkModule(variant)) queue.push(...this.newVariants(instance, variant.input));
    }
  }

  /** Returns the module's instances. */
  private checkModule(variant: Variant): readonly InstanceRecord[] {
    const { input, definition, overrides } = variant;
    const { tree, resolver, file } = input;
    const defined = { definition, environment: resolver.environmentOf(tree, file) };
    const elaborated = elaborate(defined, file, resolver, overrides);
    const { database } = elaborated;
    const apply = (wanted: readonly Rule[], { database: subject, child }: Elaborated, mayRun = isLive): void => {
      const module: LintedModule = {
        database: subject,
        child,
        nets: subject.allNets(),
        blindSpots: new BlindSpots(subject, input.isFragment),
        mayRun,
        positionOf: (net) => positionOf(net, input),
        report: (finding) => this.hold(finding, variant),
      };
      for (const rule of wanted) rule(module);
    };
    apply(rules, elaborated);
    // Code that the defaults switch off is wrong too, if it is wrong whatever the parameters are.
    const open = overrides ? undefined : openParameters(definition, defined.environment);
    const general = open?.size ? elaborate(defined, file, resolver, open) : elaborated;
    if (general !== elaborated) apply(localRules, general, mayBeLive);
    if (!overrides) checkGeneratedModule(general.database, input);
    this.outside.read(database);
    for (const { node, target, module: name, position, guard } of database.instances) {
      if (target || node?.isGate || name[0] === '`' || this.missingModules.has(name) || !isLive(guard)) continue;
      if (resolver.isAmbiguous(name, file)) continue;
      const finding = resolver.notFound(name, database.locate(position));
      if (this.findings.waivers.covers(finding)) continue;
      this.missingModules.add(name);
      this.findings.report(finding);
    }
    return database.instances;
  }

  private hold({ position, notes = [], ...rest }: RuleFinding, { input: { tree }, definition, note }: Variant): void {
    const location = tree.origins.locate(position);
    const key = `${rest.code} ${rest.signal} ${location.offset} ${location.source.path}`;
    const finding = { ...rest, location, notes: note ? [...notes, note] : notes };
    // The waivers round an `include serve for what it brings in.
    const inFile = { ...finding, location: tree.source.at(tree.origins.offsetOf(position)) };
    if (!this.held.has(key) && !this.findings.waivers.covers(inFile))
      this.held.set(key, { finding, module: definition.name });
  }

  private newVariants(instance: InstanceRecord, { resolver, file, tree }: LintInput): Variant[] {
    const { module, overrides, position, guard } = instance;
    const childFile = overrides.size > 0 && isLive(guard) ? resolver.locate(module, file) : undefined;
    const configuration = childFile && configurationOf(instance);
    if (!childFile || !configuration) return [];
    const key = `${module} ${childFile.path}`;
    const seen = this.variants.get(key) ?? new Set();
    if (seen.has(configuration) || seen.size >= mostVariants) return [];
    this.variants.set(key, seen.add(configuration));
    if (!this.reopened.has(childFile)) this.reopened.set(childFile, this.open(childFile));
    const input = this.reopened.get(childFile);
    const definition = input?.tree.definitions.findLast(({ name }) => name === module);
    const note = { message: `with the parameters of \`${instance.name}\``, location: tree.origins.locate(position) };
    return input && definition ? [{ input, definition, overrides, note }] : [];
  }

  /** `sources` are the texts whose waivers should have matched something by now. */
  finish(sources: readonly Source[]): void {
    const { report, waivers } = this.findings;
    for (const { finding, module } of this.held.values()) {
      const isAboutUses = finding.code === 'undriven' || finding.code === 'unloaded' || finding.code === 'unused';
      if (!isAboutUses || !this.outside.reaches(module, finding.signal ?? '')) report(finding);
    }
    for (const source of sources) waivers.faultsIn(source).forEach(report);
  }
}

function positionOf({ declarations: [declaration], uses: [use] }: Net, { tree, isBuilt }: LintInput): number {
  const isHidden = declaration && isBuilt && !tree.source.origin(tree.origins.offsetOf(declaration.start)).copied;
  return (isHidden ? use?.position : undefined) ?? declaration?.start ?? use?.position ?? 0;
}
