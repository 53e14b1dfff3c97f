/** What a parent can reach of a module. It can reach all the code of an interface or a package. */
import type { SyntaxTree } from '../../syntax/parse.js';
import type { DataType, Declaration, Definition, Expression, Item, Select } from '../../syntax/tree.js';
import { isLiteralRange, referencesIn } from '../../syntax/walk.js';

const isSignal = (item: Item): item is Declaration =>
  item.kind === 'declaration' && (item.role === 'port' || item.role === 'signal');

/** The names in a module's constants and dimensions. A net is among them only through `$bits(word)` and its like. */
class NamesInConstants {
  private readonly names = new Set<string>();
  /** The text of a macro that was left as a name may ask for the size of any net. */
  private mayBeAny = false;

  constructor(
    items: readonly Item[],
    private readonly tree: SyntaxTree,
  ) {
    for (let index = 0; index < items.length; index++) {
      const item = items[index] as Item;
      if (item.kind === 'declaration') this.addDeclaration(item);
      // What a function reads is not worth a search.
      else if (item.kind === 'subroutine')
        this.mayBeAny ||= /\$(?:bits|size|left|right|low|high)|`|\btype\b/.test(
          tree.origins.textOf(item.start, item.end),
        );
    }
  }

  has(name: string): boolean {
    return this.mayBeAny || this.names.has(name);
  }

  private addDeclaration(declaration: Declaration): void {
    this.addType(declaration.type);
    this.addSelects(declaration.unpacked);
    if (declaration.role !== 'port' && declaration.role !== 'signal') this.add(declaration.value);
  }

  private addType({ packed, body }: DataType): void {
    this.addSelects(packed);
    if (!body) return;
    if (body.kind === 'typeof') return this.add(body.of);
    if (body.kind !== 'enum') return body.members.forEach((member) => this.addDeclaration(member));
    this.addType(body.base);
    for (const { value } of body.labels) this.add(value);
  }

  private addSelects(selects: readonly Select[]): void {
    for (let index = 0; index < selects.length; index++) {
      this.add(selects[index]?.left);
      this.add(selects[index]?.right);
    }
  }

  private add(expression: Expression | undefined): void {
    if (!expression || expression.kind === 'number') return;
    if (expression.kind === 'type') return this.addType(expression.type);
    for (const { name } of referencesIn(expression)) {
      if (name[0] === '`') this.mayBeAny ||= /[$`]/.test(this.tree.macros.get(name.slice(1))?.body ?? '');
      this.names.add(name);
    }
  }
}

const isModule = ({ keyword }: Definition): boolean => keyword.endsWith('module');

/** The items that the constants, the types and the widths of the ports can depend on. */
export function itemsBehindConstants(definition: Definition, tree: SyntaxTree): readonly Item[] {
  if (!isModule(definition)) return definition.items;
  const names = new NamesInConstants(definition.items, tree);
  return definition.items.filter((item) => {
    if (isSignal(item)) return item.type.body !== undefined || names.has(item.name);
    return item.kind === 'instance' ? names.has(item.name) : item.kind !== 'process' && item.kind !== 'assign';
  });
}

const noPins = { connections: [], start: 0, end: 0 };

/** A net such as `wire [7:0] a`, whose declaration says nothing of any other name. */
function isPlainNet({ role, type, unpacked, value }: Declaration): boolean {
  const isFixed = type.packed.length <= 1 && type.packed.every(isLiteralRange);
  return role === 'signal' && isFixed && unpacked.length === 0 && !value && !type.isUserType && !type.body;
}

/** A definition without its processes, assignments, instances and plain nets, which are most of a module. */
export function seenFromOutside(definition: Definition, tree: SyntaxTree): Definition {
  if (!isModule(definition)) return definition;
  let names: NamesInConstants | undefined;
  let ports: ReadonlySet<string> | undefined;
  const isNamed = (name: string): boolean => (names ??= new NamesInConstants(definition.items, tree)).has(name);
  const items: Item[] = [];
  for (let index = 0; index < definition.items.length; index++) {
    const item = definition.items[index] as Item;
    if (item.kind === 'instance') {
      if (isNamed(item.name)) items.push({ ...item, parameters: undefined, pins: noPins });
    } else if (item.kind === 'declaration' && isPlainNet(item)) {
      if ((ports ??= namesOfPorts(definition)).has(item.name) || isNamed(item.name)) items.push(item);
    } else if (item.kind !== 'process' && item.kind !== 'assign') items.push(item);
  }
  return { ...definition, items };
}

/** With the nets behind an explicit port, such as the `b` of `.a(b)`. */
function namesOfPorts({ portNames, items }: Definition): Set<string> {
  const names = new Set<string>();
  for (const item of items) if (item.kind === 'declaration' && item.role === 'port') names.add(item.name);
  for (const { name, inner } of portNames) {
    names.add(name);
    if (inner) for (const net of referencesIn(inner)) names.add(net.name);
  }
  return names;
}
