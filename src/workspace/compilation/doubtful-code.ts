/**
 * An `` `ifdef`` may test a macro that only another input defines. Without a file list nobody knows which of the two is
 * compiled first, so the lint keeps quiet about what depends on that test.
 */
import type { Finding } from '../../source/diagnostics.js';
import type { Location, Source } from '../../source/source.js';
import { lex } from '../../syntax/lexer.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Branch } from '../../syntax/preprocessing/preprocessor.js';
import { T } from '../../syntax/tokens.js';
import type { Item, Span } from '../../syntax/tree.js';
import { visitItems } from '../../syntax/walk.js';

const wordsIn = (text: string): string[] => text.match(/`?[A-Za-z_][\w$]*/g) ?? [];

const lineAt = ({ source, offset }: Location): string =>
  source.text.slice(source.lineStart(offset), source.lineEnd(offset));

/** The doubts about one module, or about a whole file. */
interface Region extends Span {
  /** The nets and ports that doubtful code may declare, drive, read or connect. */
  readonly names: Set<string>;
  /** The macros (with their backticks), parameters, types and nets whose values or widths are in doubt. */
  readonly values: Set<string>;
}

/** The parts of one compiled file that depend on a doubtful `` `ifdef``. It keeps no tree. */
export class DoubtfulCode {
  private readonly branches: (Span & { readonly source: Source })[] = [];
  private readonly file: Region;
  private readonly modules: Region[];
  private readonly source: Source;

  /** Undefined if nothing in the file is in doubt. */
  static of(tree: SyntaxTree, isDefinedElsewhere: (macro: string) => boolean): DoubtfulCode | undefined {
    // A file that defines the macro itself, as an include guard or a default does, leaves no doubt.
    const macros = [...tree.undefinedTests].filter((name) => !tree.macros.isDefined(name) && isDefinedElsewhere(name));
    return macros.length > 0 ? new DoubtfulCode(tree, new Set(macros)) : undefined;
  }

  private constructor(tree: SyntaxTree, macros: Set<string>) {
    const { origins, definitions, source } = tree;
    const regionOf = (start: number, end: number): Region => ({ start, end, names: new Set(), values: new Set() });
    this.source = source;
    this.file = regionOf(0, source.text.length);
    this.modules = definitions.map(({ start, end }) => regionOf(origins.offsetOf(start), origins.offsetOf(end)));
    // A doubtful branch may define a macro that another `ifdef tests.
    const left = new Set(tree.branches);
    for (let size = -1; size !== left.size;) {
      size = left.size;
      for (const branch of left)
        if (branch.guard.some(({ name }) => macros.has(name)) && left.delete(branch))
          this.addBranch(branch, tree, macros);
    }
    for (const { items } of [tree, ...definitions]) visitItems(items, (item) => this.addItem(item, tree));
  }

  private regionAt(offset: number): Region {
    return this.modules.find(({ start, end }) => start <= offset && offset < end) ?? this.file;
  }

  private addBranch({ start, end }: Branch, { origins }: SyntaxTree, macros: Set<string>): void {
    const [from, to] = [origins.locate(start), origins.locate(end)];
    this.branches.push({ source: from.source, start: from.offset, end: to.offset });
    const { names } = this.regionAt(origins.offsetOf(start));
    for (const { tokenType, image } of lex(origins.textOf(start, end)).tokens) {
      if (tokenType === T.Name) names.add(image);
      const macro = tokenType === T.Define ? wordsIn(image)[1] : undefined;
      if (macro === undefined) continue;
      macros.add(macro);
      this.file.values.add(`\`${macro}`);
    }
  }

  /** Follows a doubtful value into the declarations and the generate conditions that use it. */
  private addItem(item: Item, { origins }: SyntaxTree): void {
    const region = this.regionAt(origins.offsetOf(item.start));
    const isDoubtful = (text: string): boolean => this.hasDoubtfulValue(text, region);
    if (item.kind === 'declaration') {
      const { type, unpacked, valueText = '', role } = item;
      const parts = [type.text, ...[...type.packed, ...unpacked].map(({ text }) => text)];
      if (role !== 'signal') parts.push(valueText);
      if (this.isInBranch(origins.locate(item.start)) || parts.some(isDoubtful)) region.values.add(item.name);
    } else if (item.kind === 'if' || item.kind === 'loop') {
      const conditions = item.kind === 'if' ? item.arms.map(({ condition }) => condition) : [item.condition];
      if (conditions.some((each) => each && isDoubtful(origins.textOf(each.start, each.end))))
        for (const name of wordsIn(origins.textOf(item.start, item.end))) region.names.add(name);
    }
  }

  private hasDoubtfulValue(text: string, region: Region): boolean {
    return wordsIn(text).some((word) => region.values.has(word) || this.file.values.has(word));
  }

  private isInBranch({ source, offset }: Location): boolean {
    return this.branches.some((each) => each.source === source && each.start <= offset && offset < each.end);
  }

  /** Whether a finding may be false because of doubtful code at or round one of the places that it points to. */
  explains({ code, signal = '' }: Finding, place: Location): boolean {
    if (this.isInBranch(place)) return true;
    const region = place.source === this.source ? this.regionAt(place.offset) : this.file;
    if (code === 'width') return this.hasDoubtfulValue(`${signal} ${lineAt(place)}`, region);
    return region.names.has(signal) || this.file.names.has(signal) || this.hasDoubtfulValue(signal, region);
  }
}
