import { type Net, type Overrides, Scope, unitScope } from '../design/evaluation/scope.js';
import { isLive, mayBeLive } from '../design/netlist/guards.js';
import type { Code } from '../source/codes.js';
import { type Note, SourceError } from '../source/diagnostics.js';
import { forbidsImplicitNets } from '../syntax/default-nettype.js';
import type { Instance, Item } from '../syntax/tree.js';
import { BlindSpots } from './blind-spots.js';
import { elaborate } from './elaborate.js';
import { type Defined, unknownParameters } from './elaboration/configuration.js';
import { declaresEmptyDimension, showsPlaceholders } from './elaboration/placeholders.js';
import type { Configurable } from './elaboration/top-down.js';
import { reportAtDirective } from './generated-text.js';
import { interfaceNetsOf } from './interface-nets.js';
import type { LintInput } from './lint.js';
import type { Elaborated, Extent, LintedModule, RuleFinding } from './rule.js';
import { type RuleEntry, rules } from './rules.js';

/** What takes the results of a module's checks. */
export interface Listener {
  isOn(code: Code): boolean;
  /** A finding in text that the user wrote. `note` names the instance whose parameters led to it. */
  found(finding: RuleFinding, note: Note | undefined): void;
  /** `isTentative` if the parameters were left unknown. */
  elaborated(module: Elaborated, isTentative: boolean): void;
}

/** The faults that a directive may have reported already, as `generated-code`. */
const forewarned = new Set<Code>(['duplicate', 'direction', 'undeclared']);

/** The checks of one module, each with another set of parameters. */
export class ModuleCheck implements Configurable {
  readonly writtenInstances: Instance[] = [];
  /** The bodies of generate constructs that no check has entered yet. */
  private readonly unreached = new Set<readonly Item[]>();
  /** The names without a declaration that a check has judged. */
  private readonly undeclaredNames = new Set<string>();
  private hasRun = false;
  /** A rule has kept quiet about code that the parameters switch off. */
  private hasHeldBack = false;

  constructor(
    private readonly defined: Defined,
    private readonly input: LintInput,
    private readonly listener: Listener,
    private readonly wanted: readonly RuleEntry[] = rules,
  ) {
    this.readStructure(defined.definition.items);
  }

  private readStructure(items: readonly Item[]): void {
    for (const item of items) {
      if (item.kind === 'instance') this.writtenInstances.push(item);
      else if (item.kind === 'block') this.readStructure(item.body);
      else if (item.kind === 'loop') this.readGenerateBody(item.body);
      else if (item.kind === 'if' || item.kind === 'case')
        for (const { body } of item.arms) this.readGenerateBody(body);
      if (item.kind === 'if') this.readGenerateBody(item.otherwise);
    }
  }

  private readGenerateBody(body: readonly Item[]): void {
    if (body.length > 0) this.unreached.add(body);
    this.readStructure(body);
  }

  /** The one check of a module whose instances cannot differ. */
  checkAsItIs(): void {
    this.judge(this.elaborate(), 'known');
  }

  checkDefaults(): void {
    const { definition, environment } = this.defined;
    this.withinLimits(() => {
      // This comes first since a size of 0 often makes a loop endless, which is slow to find out.
      if (declaresEmptyDimension(new Scope(environment, definition.items, unitScope(environment)))) return;
      const elaborated = this.elaborate();
      if (!showsPlaceholders(elaborated.database)) this.judge(elaborated, 'known');
    });
  }

  checkWith(overrides: Overrides, note: Note | undefined): void {
    this.withinLimits(() => this.judge(this.elaborate(overrides), 'known', note));
  }

  checkRest(): void {
    if (this.hasRun && !this.hasHeldBack && this.unreached.size === 0) return;
    this.input.attempt(() => this.judge(this.elaborate(unknownParameters(this.defined)), 'unknown'));
  }

  /** Parameters that lead past a limit cannot be real. If the module passes it for any values, `checkRest` says so. */
  private withinLimits(step: () => void): void {
    this.input.attempt(() => {
      try {
        step();
      } catch (error) {
        if (!(error instanceof SourceError) || error.finding.code !== 'limit') throw error;
      }
    });
  }

  private elaborate(overrides?: Overrides): Elaborated {
    return elaborate(this.defined, this.input.file, this.input.resolver, overrides, true);
  }

  private judge(elaborated: Elaborated, parameters: 'known' | 'unknown', note?: Note): void {
    const { input, listener, hasRun } = this;
    const { database } = elaborated;
    const found: { finding: RuleFinding; isLegality: boolean }[] = [];
    let isLegality = false;
    const module: LintedModule = {
      nets: database.allNets(),
      interfaces: interfaceNetsOf(database),
      writtenInstances: this.writtenInstances,
      blindSpots: new BlindSpots(database, input.isFragment),
      forbidsImplicitNets: () =>
        forbidsImplicitNets(input.tree, database.definition, input.resolver.parseOptions.files),
      isOn: (code) => listener.isOn(code),
      mayRun: (guard) => {
        const runs = parameters === 'known' ? isLive(guard) : mayBeLive(guard);
        this.hasHeldBack ||= !runs;
        return runs;
      },
      extentOf: (net) => extentOf(net, input),
      report: (finding) => void found.push({ finding, isLegality }),
      ...elaborated,
    };
    const undeclared = module.nets.filter(({ declarations }) => declarations.length === 0);
    // Of the nets in switched-off code, only a name that nothing declares is a fault: most likely it is misspelt.
    const forNets =
      hasRun && parameters === 'unknown'
        ? { ...module, nets: undeclared.filter(({ name }) => !this.undeclaredNames.has(name)), interfaces: [] }
        : module;
    for (const entry of this.wanted) {
      if (entry.isForGeneratedText && !input.hasGeneratedText) continue;
      isLegality = entry.isLegality ?? false;
      if (!hasRun || entry.judges !== 'text') entry.rule(entry.judges === 'nets' ? forNets : module);
    }
    listener.elaborated(elaborated, parameters === 'unknown');
    // Nothing counts until here, since the steps above may pass a limit.
    this.hasRun = true;
    for (const { name, uses } of undeclared)
      if (uses.some(({ guard }) => module.mayRun(guard))) this.undeclaredNames.add(name);
    if (this.unreached.size > 0) for (const { items } of database.scopes) this.unreached.delete(items);
    for (const { finding, isLegality: cannotCompile } of found) {
      if (forewarned.has(finding.code) && input.hasWarnedOf(finding.signal)) continue;
      if (cannotCompile && reportAtDirective(finding, input)) continue;
      if (!finding.isForGeneratedText) listener.found(finding, note);
    }
  }
}

/** The declaration; but the first use if there is none that the user can see. */
function extentOf({ name, declarations: [declaration], uses: [use] }: Net, { tree, isBuilt }: LintInput): Extent {
  const isHidden = declaration && isBuilt && !tree.source.origin(tree.origins.offsetOf(declaration.start)).copied;
  if (declaration && !(isHidden && use)) return { position: declaration.start, end: declaration.end };
  const position = use?.position ?? 0;
  return { position, end: use?.reference.start === position ? position + name.length : undefined };
}

/** All of the check of generated text, for a run that does not lint. */
export function checkLegality(defined: Defined, input: LintInput): void {
  const deaf: Listener = { isOn: () => false, found: () => undefined, elaborated: () => undefined };
  new ModuleCheck(
    defined,
    input,
    deaf,
    rules.filter(({ isLegality }) => isLegality),
  ).checkRest();
}
