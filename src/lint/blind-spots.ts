import type { Database } from '../design/netlist/database.js';
import { membersOf } from '../design/evaluation/interfaces.js';
import type { Net } from '../design/evaluation/scope.js';
import type { Definition } from '../syntax/tree.js';
import { visitItems } from '../syntax/walk.js';

/** Macros for flops and assertions often use the clock and the reset without having them as arguments. */
const impliedByMacros = /clk|clock|rst|reset/i;

/** The nets of a module about which the lint cannot know enough to speak. */
export class BlindSpots {
  private hidesAll: boolean;
  /** The names in the arguments of macros that have no definition. */
  private readonly macroArguments = new Set<string>();

  constructor(
    private readonly database: Database,
    isFragment: boolean,
  ) {
    const { definition } = database;
    const { problems, origins } = database.scope.environment.tree;
    const [start, end] = [origins.offsetOf(definition.start), origins.offsetOf(definition.end)];
    const own = problems.filter(
      ({ position }) => start <= origins.offsetOf(position) && origins.offsetOf(position) < end,
    );
    const isShared = ['interface', 'primitive', 'checker'].includes(definition.keyword);
    this.hidesAll = isFragment || isShared || own.some(({ code }) => code === 'include' || code === 'macro');
    if (own.length > 0) this.readUnknownMacros(definition);
  }

  private readUnknownMacros({ items }: Definition): void {
    visitItems(items, (item) => {
      if (item.kind !== 'opaque' || item.reason !== 'macro') return;
      // The first name is the macro's own.
      if (item.names.length === 1 && item.end === item.names[0]?.end) this.hidesAll = true;
      for (const { name } of item.names) this.macroArguments.add(name);
    });
  }

  /** Whether the net may have a driver or a load that the database lacks. */
  hidesUses(net: Net): boolean {
    const { name, uses, declarations } = net;
    return (
      uses.some(({ role }) => role === 'unknown') ||
      declarations.some(({ role, direction }) => role === 'port' && !direction) ||
      membersOf(net) !== undefined ||
      this.hidesUsesOf(name) ||
      this.hidesDeclaration(net)
    );
  }

  /** Whether text that was not read may use this name. */
  hidesUsesOf(name: string): boolean {
    const { hiddenNames } = this.database.scope.environment.tree;
    return this.hidesAll || hiddenNames.has(name) || this.mayBeInMacro(name) || this.nests;
  }

  /** A macro may paste a prefix or a suffix to its argument. */
  private mayBeInMacro(name: string): boolean {
    const { macroArguments: given } = this;
    if (given.size === 0) return false;
    return (
      impliedByMacros.test(name) || given.has(name.replace(/_[^_]*$/, '')) || given.has(name.replace(/^[^_]*_/, ''))
    );
  }

  /** Whether a name without a declaration may have one in text that was not read. */
  hidesDeclaration({ name, declarations, uses }: Net): boolean {
    if (declarations.length > 0) return false;
    const { tree } = this.database.scope.environment;
    return (
      this.hidesAll ||
      tree.hiddenNames.has(name) ||
      uses.some(({ scope, maker, role }) => scope.isIncomplete || (maker === 'opaque' && role === 'unknown')) ||
      // A method that is written outside its class sees the members of the class.
      uses.some(({ owner }) => owner?.kind === 'subroutine' && /::|\./.test(owner.name)) ||
      this.nests
    );
  }

  private knownNesting: boolean | undefined;

  /** A module inside a module shares its names. */
  private get nests(): boolean {
    const { definition: own, scope } = this.database;
    const { definitions, origins } = scope.environment.tree;
    const holds = (outer: Definition, inner: Definition): boolean =>
      origins.offsetOf(outer.start) < origins.offsetOf(inner.start) &&
      origins.offsetOf(inner.end) < origins.offsetOf(outer.end);
    return (this.knownNesting ??= definitions.some((other) => holds(own, other) || holds(other, own)));
  }
}
