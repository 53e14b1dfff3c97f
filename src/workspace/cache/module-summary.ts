import { branchAt } from '../../design/netlist/conditions.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Item } from '../../syntax/tree.js';
import { commentOfPort } from '../../wiring/port-comments.js';

/**
 * All that another file can learn from a definition: its ports, parameters and types, without positions. It is plain
 * data, and an edit in the body of a module leaves it as it was.
 */
export interface ModuleSummary {
  /** As JSON, so that two summaries are compared as strings. */
  readonly text: string;
  /** The packages that it uses, whose summaries count too. */
  readonly packages: readonly string[];
}

const positionKeys = new Set(['start', 'end', 'prefixStart']);

/** Emacs reads a child's ports with the settings that these comments give in the child's file. */
const fileVariables = /-\*-.*-\*-|Local Variables:[^]*?End:/gi;

const isPlainData = (value: unknown): boolean =>
  typeof value !== 'object' || value === null || Array.isArray(value) || value.constructor === Object;

/** Writes syntax as JSON without its positions, and gathers the names and packages in it. */
class SummaryWriter {
  readonly names = new Set<string>();
  readonly packages = new Set<string>();
  private readonly lines: string[] = [];

  constructor(private readonly tree: SyntaxTree) {}

  add(data: unknown): void {
    const line = JSON.stringify(data, (key, value: unknown) => {
      if (key === 'name' && typeof value === 'string') this.names.add(value);
      if (key === 'package' && typeof value === 'string') this.packages.add(value);
      if (typeof value === 'bigint') return String(value);
      return positionKeys.has(key) || !isPlainData(value) ? undefined : value;
    });
    this.lines.push(line);
  }

  /** The spelling counts too, since a parent copies ranges and types as they are written. */
  addItem(item: Item, isInHeader = false): void {
    const { guard, active } = branchAt(this.tree, item.start) ?? {};
    const spelling = this.tree.origins.textOf(item.kind === 'declaration' ? item.prefixStart : item.start, item.end);
    this.add([item, spelling, isInHeader, guard, active]);
  }

  toSummary(): ModuleSummary {
    return { text: this.lines.join('\n'), packages: [...this.packages] };
  }
}

/** Whether a parent may read an item of a module even if no port or parameter names it. */
function isAlwaysVisible(item: Item): boolean {
  if (item.kind === 'declaration') return item.role !== 'signal' || item.type.body?.kind === 'enum';
  return item.kind === 'import' || (item.kind === 'opaque' && item.reason !== 'construct');
}

const declaredName = (item: Item): string | undefined =>
  item.kind === 'declaration' || item.kind === 'subroutine'
    ? item.name
    : item.kind === 'opaque'
      ? item.declares
      : undefined;

export function summarize(module: ModuleInterface): ModuleSummary {
  const { definition } = module;
  const { tree } = module.environment;
  const { origins } = tree;
  const writer = new SummaryWriter(tree);
  const { keyword, name, portNames, portList, parameterList } = definition;
  writer.add([keyword, name, portNames, Boolean(portList), Boolean(parameterList)]);
  const headerEnd = origins.offsetOf((portList ?? parameterList)?.end ?? definition.start);
  const left = new Set(definition.items);
  // A net or a function counts only if the rest names it, as in `localparam W = $bits(word)`.
  const isVisible = (item: Item): boolean =>
    !keyword.endsWith('module') || isAlwaysVisible(item) || writer.names.has(declaredName(item) ?? '');
  for (let size = -1; size !== left.size;) {
    size = left.size;
    for (const item of left)
      if (isVisible(item) && left.delete(item)) writer.addItem(item, origins.offsetOf(item.start) < headerEnd);
  }
  writer.add(module.ports.map((port) => commentOfPort(port, module)));
  for (const item of tree.items) writer.addItem(item);
  for (const { code, message, position, isExpectedGap } of tree.problems) {
    const { source, offset } = origins.locate(position);
    const line = source.text.slice(source.lineStart(offset), source.lineEnd(offset));
    if (!isExpectedGap && code !== 'unknown-macro') writer.add([code, message, line, module.isAmongPorts(position)]);
  }
  writer.add([tree.includes.map((each) => [each.name, each.path]), tree.source.text.match(fileVariables)]);
  return writer.toSummary();
}

/** The same for what a file declares outside its definitions. */
export function summarizeFileScope(tree: SyntaxTree): ModuleSummary {
  const writer = new SummaryWriter(tree);
  for (const item of tree.items) writer.addItem(item);
  writer.add(tree.includes.some(({ path }) => !path));
  return writer.toSummary();
}
