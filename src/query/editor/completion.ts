/** What may be typed at an offset. The text is half typed there, so this reads tokens and comments, and no tree. */
import { basename } from 'node:path';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { wiringSettingNames } from '../../dialects/shared-settings.js';
import { markerNames } from '../../dialects/verilog-mode/markers/markers.js';
import { settingNames as emacsSettingNames } from '../../dialects/verilog-mode/settings/setting-table.js';
import { fileMacroNames, moduleMacroNames, textMacroNames } from '../../dialects/verilogpp/macros.js';
import { instanceOptions } from '../../dialects/vp3/instance-call.js';
import { standardDirectives } from '../../dialects/vp3/preprocessor/directives.js';
import { vp3Directives } from '../../dialects/vp3/preprocessor/lexical.js';
import type { Run } from '../../driver/run.js';
import { codes } from '../../source/codes.js';
import { findComments } from '../../syntax/lexer.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';
import { declarationText } from '../inspector.js';
import { type OpenList, openListAt } from './open-list.js';
import { isGenerated } from './regions.js';

export interface Candidate {
  readonly name: string;
  readonly kind: 'directive' | 'setting' | 'module' | 'port';
  readonly detail?: string;
}

export interface Completion {
  /** Where the word that is being typed starts. */
  readonly start: number;
  readonly candidates: readonly Candidate[];
}

const all = (kind: Candidate['kind'], names: Iterable<string>): Candidate[] =>
  Array.from(new Set(names), (name) => ({ name, kind }));

const isInstantiable = (keyword: string): boolean => keyword !== 'package';

/** The modules of the project and of the library files, and the files of the library directories. */
function moduleNames(file: WorkspaceFile, { snapshot }: Run): Candidate[] {
  const { catalog, library, setup, files } = snapshot.design;
  const { search, viewpoint } = file.resolverFor();
  const libraryFiles = [...setup.listed, ...search.files].filter((path) => files.isFile(path));
  const defined = [...catalog.inputs, ...libraryFiles.map((path) => catalog.at(path))].flatMap((each) => [
    ...each.names(isInstantiable),
  ]);
  const extensions = [...search.extensions, '.vp', '.vpp', '.svpp'];
  const inputNames = new Set(catalog.inputs.map(({ path }) => basename(path)));
  const stems = [...search.directories, viewpoint.directory]
    .flatMap((directory) => [...library.listing(directory).keys()])
    .filter((name) => !inputNames.has(name))
    .flatMap((name) => extensions.flatMap((end) => (name.endsWith(end) ? name.slice(0, -end.length) : [])));
  return all('module', [...defined, ...stems]);
}

function membersOf(module: ModuleInterface | undefined, list: Omit<OpenList, 'module'>): Candidate[] {
  const declarations = list.isParameters ? module?.parameters : module?.ports.map(({ declaration }) => declaration);
  return (declarations ?? [])
    .filter(({ name }) => !list.connected.has(name))
    .map((declaration) => ({ name: declaration.name, kind: 'port', detail: declarationText(declaration) }));
}

class Completer {
  /** The line up to the offset. */
  private readonly line: string;

  constructor(
    private readonly file: WorkspaceFile,
    private readonly offset: number,
    private readonly run: Run,
  ) {
    this.line = file.original.text.slice(file.original.lineStart(offset), offset);
  }

  complete(): Completion | undefined {
    const { text } = this.file.original;
    const { offset } = this;
    const comment = findComments(text).findLast(({ start }) => start < offset);
    const isClosed = comment && text[comment.start + 1] === '*' && text.startsWith('*/', comment.end - 2);
    const isInComment = comment && (offset < comment.end || (offset === comment.end && !isClosed));
    if (isInComment) return this.inComment(comment.start, comment.end);
    return (this.file.template === 'vp3' ? this.inTemplate() : undefined) ?? this.inCode();
  }

  /** The pattern ends with a group for the word so far. */
  private offer(pattern: RegExp, candidates: () => Candidate[], text = this.line): Completion | undefined {
    const typed = pattern.exec(text)?.at(-1);
    return typed === undefined ? undefined : { start: this.offset - typed.length, candidates: candidates() };
  }

  private find(name: string | undefined): ModuleInterface | undefined {
    const resolver = this.file.resolverFor();
    const found = name === undefined ? undefined : resolver.locate(name, this.file);
    return found && name !== undefined ? resolver.interfaceIn(found, name, this.file) : undefined;
  }

  private readonly modules = (): Candidate[] => moduleNames(this.file, this.run);

  private inComment(start: number, end: number): Completion | undefined {
    const { text } = this.file.original;
    const typed = text.slice(start, this.offset);
    const { notations } = this.run.snapshot.design;
    const settings = [...wiringSettingNames, ...notations.flatMap(({ settingNames = [] }) => settingNames)];
    const warnings = Object.entries(codes).filter(([, { severity }]) => severity === 'warning');
    const macros = [...moduleMacroNames, ...textMacroNames, ...fileMacroNames];
    const markers = [...markerNames.filter((name) => name !== '.*'), 'AUTO_LISP', 'AUTO_CONSTANT'];
    const ports = (): Candidate[] => {
      const path = /^\/\*\*(?:FOR)?INST\s+(\S+)/.exec(typed)?.[1];
      const module = /([\w$]+)\s+AUTO_TEMPLATE/.exec(typed)?.[1] ?? (path && basename(path).replace(/\..*/, ''));
      const entries = text.slice(start, end).matchAll(/\.([\w$]+)\s*\(/g);
      const others = [...entries].filter(({ index }) => start + index !== text.lastIndexOf('.', this.offset - 1));
      return membersOf(this.find(module), { connected: new Set(others.map(([, name = '']) => name)) });
    };
    return (
      this.offer(/^\/\*\*([A-Z]*)$/, () => all('directive', macros), typed) ??
      this.offer(/^\/\*(\w*)$/, () => all('directive', markers), typed) ??
      this.offer(/^\/\*\s*[\w$]+\s+(A\w*)$/, () => all('directive', ['AUTO_TEMPLATE']), typed) ??
      this.offer(/^\/\*(?:\*(?:FOR)?INST\s+|AUTO(?:INOUT[A-Z]+|ASSIGNMODPORT)\(")([\w$]*)$/, this.modules, typed) ??
      this.offer(/vp-ts\s+(\w*)$/, () => all('directive', ['set', 'waive', 'local', 'export'])) ??
      this.offer(/vp-ts\s+set\s(?:.*\s)?([\w-]*)$/, () => all('setting', settings)) ??
      this.offer(/vp-ts\s+waive\s+([\w-]*)$/, () =>
        warnings.map(([name, { summary }]) => ({ name, kind: 'setting', detail: summary })),
      ) ??
      this.offer(/^[\s/*]*(verilog[\w-]*)$/, () => all('setting', emacsSettingNames)) ??
      this.offer(/(?:^|[\s(,])\.([\w$]*)$/, ports)
    );
  }

  private inTemplate(): Completion | undefined {
    const before = this.file.original.text.slice(0, this.offset);
    const statement = /^@Instance\s[^;]*$/.exec(before.slice(before.lastIndexOf('@Instance')))?.[0] ?? '';
    const members = (isParameters: boolean): Candidate[] => {
      const named = statement.matchAll(/\s--?[a-z]+\s+([\w$]+)(?=\s)/g);
      const connected = new Set(Array.from(named, ([, name = '']) => name));
      return membersOf(this.find(statement.split(/\s+/)[1]), { isParameters, connected });
    };
    return (
      this.offer(/(?:^|[;(,])\s*@(\w*)$/, () => all('directive', [...vp3Directives, ...standardDirectives.keys()])) ??
      this.offer(/^@Instance\s+([\w$]*)$/, this.modules, statement) ??
      this.offer(/\s-([a-z]*)$/, () => all('directive', instanceOptions), statement) ??
      this.offer(/\s--?[cto][a-z]*\s+([\w$]*)$/, () => members(false), statement) ??
      this.offer(/\s--?[pi][a-z]*\s+([\w$]*)$/, () => members(true), statement) ??
      (statement ? { start: this.offset, candidates: [] } : undefined)
    );
  }

  private inCode(): Completion | undefined {
    const { file, offset } = this;
    const { text } = file.original;
    const list = openListAt(text, offset, (at) => isGenerated(file, at));
    if (!list) return this.offer(/(?:^|;)\s*([A-Za-z_][\w$]*|)$/, this.modules);
    return this.offer(/(?:^|[\s(,/])\.([\w$]*)$/, () => membersOf(this.find(list.module), list));
  }
}

export function completionAt(file: WorkspaceFile, offset: number, run: Run): Completion | undefined {
  return new Completer(file, offset, run).complete();
}
