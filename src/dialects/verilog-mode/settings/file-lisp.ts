import { dirname } from 'node:path';
import { asString } from '../../../script/lisp/arguments.js';
import { Lisp } from '../../../script/lisp/lisp.js';
import { readLisp } from '../../../script/lisp/reader.js';
import { type LispValue, list } from '../../../script/lisp/values.js';
import { runCommand } from '../../../script/shell.js';
import { SourceError } from '../../../source/diagnostics.js';
import type { Location, Source } from '../../../source/source.js';
import { Outline } from '../../../syntax/outline.js';
import { parse, type SyntaxTree } from '../../../syntax/parse.js';
import { visitItems } from '../../../syntax/walk.js';
import type { FileContext, RunContext } from '../../notation.js';
import type { Marker } from '../markers/markers.js';
import { defineHelpers, isNumberLike } from './lisp-helpers.js';
import { searchPathsOf } from './search.js';
import type { LiveSettings, Settings, SettingsReader } from './settings.js';
import type { AutoLisp } from '../templates/templates.js';

/** A macro that leads to itself must not be followed for ever. */
const longestMacroChain = 64;

/** The Lisp of one file, with the settings and the `vh-` macro values that live in its variables. */
export class FileLisp {
  private readonly lisp: Lisp;
  private readonly live: LiveSettings;
  /** Where the marker or template that is being worked on stands. */
  private place: Location;
  /** The text has an AUTOLOGIC, which makes `logic` the type of every untyped net. */
  hasLogic = false;

  constructor(
    private readonly run: RunContext,
    private readonly file: FileContext,
    private readonly reader: SettingsReader,
    private readonly source: Source,
  ) {
    const { files, scripts } = run;
    this.place = source.at(0);
    this.lisp = new Lisp({
      fileName: source.path,
      readFile: (path, location) => files.read(path, location).text,
      exists: (path) => files.system.stat(path) !== undefined,
      environment: (name) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined),
      shell: (command, cwd, location) =>
        runCommand(command, { ...file.policy, cwd }, location ?? this.place, scripts.printError),
    });
    defineHelpers(this.lisp, file.report);
    this.defineFunctions();
    this.live = reader.attach(source, files, this.lisp, file.report);
    this.live.runEvals();
  }

  get settings(): Settings {
    const { current } = this.live;
    return this.hasLogic && current['auto-wire-type'] === undefined
      ? { ...current, 'auto-wire-type': 'logic' }
      : current;
  }

  /** A module's ports are read with the settings of its own file. */
  settingsOf(source: Source): Settings {
    return source.path === this.source.path
      ? this.settings
      : this.reader.plain(source, this.run.files, this.live.inherited);
  }

  /** Tells the driver where to look, and reads the macros that the settings ask for. */
  applyLibrarySettings(): void {
    const paths = searchPathsOf(this.settings, this.source, this.run.files);
    this.file.extendSearch(paths);
    for (const [name, value] of this.file.resolver.search.defines) this.lisp.set(`vh-${name}`, value);
    if (!this.settings['auto-read-includes']) return;
    this.readIncludes();
    this.readDefines(this.source);
  }

  runAll(forms: readonly AutoLisp[], source: Source): void {
    for (const { form, offset } of forms) this.lisp.evaluate(form, (this.place = source.at(offset)));
  }

  evaluateWith(form: string, location: Location, bindings: Readonly<Record<string, LispValue>>): LispValue {
    return this.lisp.withBindings(bindings, () => this.lisp.evaluateText(form, location));
  }

  /** What the form of a marker inserts. */
  capture({ list: form, at }: Marker): string {
    this.place = at;
    return form ? this.lisp.capture(readLisp(form, at), at).replaceAll('\r\n', '\n').replaceAll('\0', '') : '';
  }

  enter(marker: Marker): void {
    this.place = marker.at;
  }

  private valueOf(name: string): string | undefined {
    const value = this.lisp.get(`vh-${name}`);
    return typeof value === 'string' ? value : typeof value === 'bigint' ? String(value) : undefined;
  }

  /** Whether a name is one of the macros and parameters that have been read. */
  knows(name: string): boolean {
    return this.valueOf(name) !== undefined;
  }

  private detick(text: string, fallback?: (macro: string) => string | undefined): string {
    let result = text;
    for (let steps = 0; result[0] === '`' && steps < longestMacroChain; steps++) {
      const value = this.valueOf(result.slice(1)) ?? fallback?.(result.slice(1));
      if (value === undefined) break;
      result = value.trim();
    }
    return result;
  }

  /** The module that a name or a macro stands for. */
  moduleName(name: string, tree: SyntaxTree): string {
    return this.detick(name, (macro) => tree.macros.get(macro)?.body).replace(/^`/, '');
  }

  /** The signal that a name in an always block stands for; undefined for a macro that is a constant. */
  signalName(name: string): string | undefined {
    if (name[0] !== '`') return name;
    const value = this.detick(name);
    if (value[0] === '`') return this.settings['auto-sense-defines-constant'] ? undefined : value;
    return /^[A-Za-z_][\w$.]*(?:\[.*\])?$/.test(value) ? value.replace(/\[.*/, '') : undefined;
  }

  private parse(source: Source): SyntaxTree {
    const { includeDirectories } = searchPathsOf(this.settings, this.source, this.run.files);
    const { parseOptions } = this.file.resolver;
    return parse(source, {
      ...parseOptions,
      view: 'written',
      includeDirectories: [...includeDirectories, ...parseOptions.includeDirectories],
    });
  }

  private readDefines(source: Source): void {
    const { macroLines, macros, items, definitions, origins } = this.parse(source);
    for (const { name, defines } of macroLines) {
      const macro = macros.get(name);
      if (defines && macro && !macro.parameters) this.lisp.set(`vh-${name}`, macro.body);
    }
    visitItems([...items, ...definitions.flatMap((definition) => definition.items)], (item) => {
      const isParameter = item.kind === 'declaration' && (item.role === 'parameter' || item.role === 'localparam');
      if (isParameter && item.valueText !== undefined && origins.isWritten(item.start))
        this.lisp.set(`vh-${item.name}`, item.valueText);
    });
  }

  private readIncludes(): void {
    const { includes, origins } = this.parse(this.source);
    for (const { name, path, position } of includes) {
      if (!origins.isWritten(position)) continue;
      const at = this.source.at(position);
      this.readDefines(this.run.files.read(path ?? this.findFile(this.detick(name).replaceAll('"', ''), at), at));
    }
  }

  private libraryPaths(name: string): string[] {
    const { files } = this.run;
    const { directories } = searchPathsOf(this.settings, this.source, files);
    const paths = [...directories, ...this.file.resolver.search.includeDirectories, dirname(this.source.path)];
    return [...new Set(paths.flatMap((directory) => files.find(name, [directory]) ?? []))];
  }

  private findFile(name: string, at: Location | undefined): string {
    const [path] = this.libraryPaths(name);
    if (path === undefined) throw new SourceError('include', at, `cannot find ${name} in the library directories`);
    return path;
  }

  /** The functions of verilog-mode that need the file, its libraries or its macros. */
  private defineFunctions(): void {
    const { lisp } = this;
    lisp.defineFunction('verilog-read-defines', 0, 3, ([name], at) => {
      this.readDefines(name ? this.run.files.read(this.findFile(asString(name), at), at) : this.source);
      return null;
    });
    lisp.defineFunction('verilog-read-includes', 0, 0, () => void this.readIncludes());
    lisp.defineFunction(
      'verilog-library-filenames',
      1,
      3,
      ([name = null]) => name && list(this.libraryPaths(asString(name))),
    );
    lisp.defineFunction('verilog-read-module-name', 0, 0, () =>
      new Outline(this.place.source).nameAt(this.place.offset),
    );
    lisp.defineFunction('verilog-read-inst-module', 0, 0, () => lisp.get('vl-cell-type'));
    lisp.defineFunction('verilog-read-inst-name', 0, 0, () => lisp.get('vl-cell-name'));
    lisp.defineFunction('verilog-symbol-detick', 2, 2, ([name = null, dropsTick = null]) => {
      const value = this.detick(asString(name));
      return value[0] !== '`' ? value : dropsTick && value.slice(1);
    });
    lisp.defineFunction('verilog-symbol-detick-denumber', 1, 1, ([name = null]) => {
      const value = this.detick(asString(name));
      return isNumberLike(value) ? null : value;
    });
    lisp.defineFunction('verilog-symbol-detick-text', 1, 1, ([text = null]) => {
      let result = asString(text);
      for (let steps = 0; steps < longestMacroChain; steps++) {
        const [macro, name = ''] = /`(\w+)/.exec(result) ?? [];
        const value = this.valueOf(name);
        if (macro === undefined || value === undefined) break;
        result = result.replace(macro, () => value);
      }
      return result;
    });
  }
}
