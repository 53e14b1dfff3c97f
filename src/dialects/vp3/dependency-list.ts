import type { Files } from '../../source/files.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import { visitItems } from '../../syntax/walk.js';
import type { FileContext, ModuleRequest } from '../notation.js';

/** A module that a template asks for; `file` is its `-file`, as written. */
export interface ModuleUse {
  readonly request: ModuleRequest & { readonly name: string };
  readonly file: string | undefined;
}

/** What `--depends` lists for one template. */
export class DependencyList {
  /** The modules that `vports` was asked for. */
  readonly scripted: ModuleUse[] = [];
  /** From `@include` and `@depend`. */
  readonly includes: string[] = [];
  /** From `@Instance`, with its offset in the parsed text. */
  readonly instances: (ModuleUse & { readonly offset: number })[] = [];
  tree: SyntaxTree | undefined;

  constructor(
    private readonly file: FileContext,
    private readonly files: Files,
  ) {}

  toText(): string {
    const { tree } = this;
    const instances = [...this.instances];
    visitItems([...(tree?.items ?? []), ...(tree?.definitions.flatMap(({ items }) => items) ?? [])], (item) => {
      if (item.kind !== 'instance' || item.isGate || !tree) return;
      const request = { name: item.module, at: tree.origins.locate(item.start) };
      instances.push({ request, file: undefined, offset: tree.origins.offsetOf(item.start) });
    });
    const lines = [
      ...this.scripted.flatMap((use) => this.linesOf(use)),
      ...this.includes.map((name) => `inc ${name}`),
      ...includeLines(tree),
      ...instances.sort((a, b) => a.offset - b.offset).flatMap((use) => this.linesOf(use)),
    ];
    return Array.from(new Set(lines), (line) => `${line}\n`).join('');
  }

  private linesOf({ request, file: given }: ModuleUse): string[] {
    const { resolver, original } = this.file;
    const isMissingFile = request.path !== undefined && !this.files.isFile(request.path);
    const found = isMissingFile ? undefined : this.file.locate(request)?.file;
    if (found?.path === original.path) return [];
    const library =
      given ?? (found && resolver.search.files.includes(found.path) ? this.files.display(found.path) : undefined);
    if (library === undefined && !found && resolver.search.directories.length === 0) return [];
    const tree = found && resolver.interfaceIn(found, request.name)?.environment.tree;
    return [library === undefined ? `vmod ${request.name}` : `vlib ${library}`, ...includeLines(tree)];
  }
}

function includeLines(tree: SyntaxTree | undefined): string[] {
  return tree?.includes.map(({ name }) => `vinc ${name}`) ?? [];
}
