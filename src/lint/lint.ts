import { type Scope, unitScope } from '../design/evaluation/scope.js';
import type { DesignFile } from '../design/library/library-file.js';
import type { Resolver } from '../design/library/resolver.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import { isLive, mayBeLive } from '../design/netlist/guards.js';
import type { Code } from '../source/codes.js';
import type { Finding, Note, Report } from '../source/diagnostics.js';
import type { Location, Source } from '../source/source.js';
import type { SyntaxTree } from '../syntax/parse.js';
import type { Definition } from '../syntax/tree.js';
import { configurationOf, type Defined, isConfigurable } from './elaboration/configuration.js';
import { TopDown } from './elaboration/top-down.js';
import { checkGeneratedSyntax } from './generated-text.js';
import { ModuleCheck } from './module-check.js';
import { OutsideReferences } from './outside-references.js';
import type { Elaborated, RuleFinding } from './rule.js';
import type { Waivers } from './waivers.js';

/** One file to lint: its text after expansion, parsed as compiled. */
export interface LintInput {
  readonly tree: SyntaxTree;
  readonly file: DesignFile;
  readonly resolver: Resolver;
  readonly isFragment: boolean;
  /** The text is built from a template, so the user never sees its generated declarations. */
  readonly isBuilt: boolean;
  /** False if no directive has written any of the text. */
  readonly hasGeneratedText: boolean;
  /** Whether a directive has already warned that its text for this net will not compile. */
  hasWarnedOf(net: string): boolean;
  /** The directive that wrote the text at an offset; undefined if the user did. */
  directiveAt(offset: number): Location | undefined;
  /** Takes a fault in generated text, which fails a template. */
  reportIllegal(finding: Finding): void;
  /** Runs a step whose failure costs this file alone. */
  attempt(step: () => void): void;
}

interface Findings {
  readonly report: Report;
  readonly waivers: Waivers;
  isOn(code: Code): boolean;
}

/** A finding that waits until the whole run is known, since any file may reach into any module. */
interface Held {
  readonly finding: Finding;
  readonly module: string;
  readonly mayBeDeclaredElsewhere: boolean;
}

const aboutUses = new Set<Code>(['undriven', 'unloaded', 'unloaded-bits', 'unused']);

/** A netlist of megabytes often ends with one small module that has parameters, which must not keep it all in memory. */
function withoutBodies(tree: SyntaxTree, done: ReadonlySet<Definition>): SyntaxTree {
  const definitions = tree.definitions.map((each) => (done.has(each) ? { ...each, items: [], portNames: [] } : each));
  return { ...tree, definitions };
}

/** The lint of one run. Give it each file, and then call `finish`. */
export class Lint {
  private readonly topDown = new TopDown();
  private readonly outside = new OutsideReferences();
  private readonly held = new Map<string, Held>();
  private readonly missingModules = new Set<string>();
  /** What the files declare outside their modules. A simulator may show that to the files after them. */
  private readonly fileScopes: Scope[] = [];

  constructor(private readonly findings: Findings) {}

  /** Checks the modules without parameters at once, so that their trees need not be kept. The others wait. */
  checkFile(input: LintInput): void {
    const { tree, resolver, file } = input;
    for (const finding of checkGeneratedSyntax(input)) this.findings.report(finding);
    for (const { items } of [tree, ...tree.definitions]) {
      this.outside.readBinds(items, ({ module }) => resolver.childOf(file, module).target);
    }
    const environment = resolver.environmentOf(tree, file);
    const modules = tree.definitions.filter(({ keyword }) => keyword !== 'package');
    const plain = new Set(modules.filter((definition) => !isConfigurable({ definition, environment })));
    for (const definition of plain) this.prepare({ definition, environment }, input).checkAsItIs();
    this.keepRest(
      plain.size > 0 ? { ...input, tree: withoutBodies(tree, plain) } : input,
      modules.filter((each) => !plain.has(each)),
    );
  }

  private keepRest(input: LintInput, waiting: readonly Definition[]): void {
    const { tree, resolver, file } = input;
    const environment = resolver.environmentOf(tree, file);
    if (tree.items.some(({ kind }) => kind === 'declaration' || kind === 'import'))
      this.fileScopes.push(unitScope(environment));
    for (const definition of waiting) {
      const { name, start } = definition;
      // Instances get the last definition of a name.
      const isLast = tree.definitions.findLast((other) => other.name === name) === definition;
      this.topDown.add(file, isLast ? name : `${name} ${start}`, this.prepare({ definition, environment }, input));
    }
  }

  private prepare(defined: Defined, input: LintInput): ModuleCheck {
    const { resolver, file } = input;
    const { name } = defined.definition;
    const check = new ModuleCheck(defined, input, {
      isOn: (code) => this.findings.isOn(code),
      found: (finding, note) => this.hold(finding, name, input, note),
      elaborated: (module, isTentative) => this.readInstances(module, input, isTentative),
    });
    const children = new Set<string>();
    for (const { module, isGate } of check.writtenInstances) if (!isGate) children.add(module);
    for (const child of children) {
      const childFile = child === name ? undefined : resolver.locate(child, file);
      if (childFile) this.topDown.noteInstance(childFile, child);
    }
    return check;
  }

  private readInstances(module: Elaborated, input: LintInput, isTentative: boolean): void {
    const { database } = module;
    this.outside.read(database);
    for (const instance of database.instances) {
      const { target } = instance;
      if (!target) this.reportMissingModule(instance, module, input);
      else if (isConfigurable(target) && mayBeLive(instance.guard)) this.request(instance, module, isTentative);
    }
  }

  private request(instance: InstanceRecord, { database, childNamed, scopeOf }: Elaborated, isTentative: boolean): void {
    const { module, name, guard, position, overrides } = instance;
    const { file } = childNamed(module);
    const inner = scopeOf(instance);
    if (!file || !inner) return;
    this.topDown.request({
      file,
      module,
      configure: () => configurationOf(instance, inner),
      isTentative: isTentative || !isLive(guard),
      note:
        overrides.size > 0
          ? { message: `with the parameters of \`${name}\``, location: database.locate(position) }
          : undefined,
    });
  }

  private reportMissingModule(instance: InstanceRecord, { database, childNamed }: Elaborated, input: LintInput): void {
    const { node, module: name, position, guard } = instance;
    if (node?.isGate || name[0] === '`' || this.missingModules.has(name)) return;
    if (childNamed(name).isAmbiguous || !isLive(guard)) return;
    const finding = input.resolver.notFound(name, database.locate(position));
    if (this.findings.waivers.covers(finding)) return;
    this.missingModules.add(name);
    this.findings.report(finding);
  }

  private hold(found: RuleFinding, module: string, { tree }: LintInput, note: Note | undefined): void {
    const { code, message, signal, position, notes = [], alsoWaivedAs, mayBeDeclaredElsewhere = false } = found;
    const location = tree.origins.locate(position);
    const key = `${code} ${signal} ${location.offset} ${location.source.path}`;
    if (this.held.has(key)) return;
    const last = found.end === undefined ? undefined : tree.origins.locate(found.end);
    const end = last?.source === location.source && last.offset > location.offset ? last : undefined;
    const finding = { code, message, signal, location, end, notes: note ? [...notes, note] : notes };
    // The waivers round an `include serve for what it brings in.
    const inFile = { ...finding, location: tree.source.at(tree.origins.offsetOf(position)) };
    const { waivers } = this.findings;
    const isWaivedAs = (other: Code): boolean =>
      !this.findings.isOn(other) || waivers.covers({ ...inFile, code: other });
    if (waivers.covers(inFile) || (alsoWaivedAs && isWaivedAs(alsoWaivedAs))) return;
    this.held.set(key, { finding, module, mayBeDeclaredElsewhere });
  }

  /** Checks the modules that have waited. `sources` are the texts whose waivers should have matched something. */
  finish(sources: readonly Source[]): void {
    const { report, waivers } = this.findings;
    this.topDown.run();
    for (const { finding, module, mayBeDeclaredElsewhere } of this.held.values()) {
      const { code, signal: name = '' } = finding;
      if (aboutUses.has(code) && this.outside.reaches(module, name)) continue;
      const mayDeclare = (scope: Scope): boolean =>
        scope.find({ name, package: undefined }) !== undefined || (scope.isIncomplete && !/[a-z]/.test(name));
      if (!mayBeDeclaredElsewhere || !this.fileScopes.some(mayDeclare)) report(finding);
    }
    for (const source of sources) waivers.faultsIn(source).forEach(report);
  }
}
