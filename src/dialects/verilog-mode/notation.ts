import type { Database } from '../../design/netlist/database.js';
import { SourceError } from '../../source/diagnostics.js';
import { applyEdits } from '../../source/edits.js';
import type { Source } from '../../source/source.js';
import { findComments } from '../../syntax/lexer.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import { visitItems } from '../../syntax/walk.js';
import { HeaderLists } from '../header-lists.js';
import type { Directive, Expansion, FileContext, NotationFactory } from '../notation.js';
import { injectMarkers } from './inject.js';
import { Layout } from './layout/layout.js';
import { Output } from './layout/output.js';
import { lineNumberEdits } from './layout/pin-list.js';
import { insertLispEdits } from './markers/insert-lisp.js';
import { markerTable } from './markers/marker-table.js';
import { arityOf, findMarkers, type Marker, markersBetween, passOf } from './markers/markers.js';
import { FileLisp } from './settings/file-lisp.js';
import { searchPathsOf } from './settings/search.js';
import { defaultSettings, parseSetting, settingNames, type Settings, SettingsReader } from './settings/settings.js';
import type { FileState, ModuleState } from './context.js';
import { stripExpansions } from './strip.js';
import { type AutoLisp, autoLispForms, Templates } from './templates/templates.js';

class AutoExpansion implements Expansion {
  handWritten: Source | undefined;
  private state: FileState | undefined;
  private forms: readonly AutoLisp[] = [];
  private readonly modules = new Map<Database, ModuleState>();
  /** As they were before any pass ran. */
  private readonly settings: Settings;

  constructor(
    private readonly file: FileContext,
    private readonly lisp: FileLisp,
    source: Source,
  ) {
    if (/AUTO_LISP/i.test(source.text))
      lisp.runAll(autoLispForms(source, findComments(source.text), lisp.settings['case-fold']), source);
    lisp.applyLibrarySettings();
    this.settings = lisp.settings;
  }

  strip(source: Source): Source {
    return stripExpansions(source, this.settings, this.file.report);
  }

  generate(stripped: Source): Source {
    const { file, lisp, settings } = this;
    const source = file.action === 'inject' ? (this.handWritten = injectMarkers(stripped, file, lisp)) : stripped;
    if (!/AUTOINSERTLISP/i.test(source.text)) return source;
    const markers = findMarkers(source, findComments(source.text), settings['case-fold']);
    return applyEdits(
      source,
      markers.flatMap((marker) => (marker.name === 'AUTOINSERTLISP' ? insertLispEdits(marker, lisp) : [])),
    );
  }

  directives(tree: SyntaxTree): Directive[] {
    const { file, lisp } = this;
    const { source, comments } = tree;
    const foldCase = this.settings['case-fold'];
    const stars = this.settings['auto-star-expand'] ? starMarkers(tree) : [];
    const markers = [...findMarkers(source, comments, foldCase), ...stars].sort((a, b) => a.start - b.start);
    lisp.hasLogic = markers.some(({ name }) => name === 'AUTOLOGIC');
    this.forms = autoLispForms(source, comments, foldCase);
    const templates = new Templates(source, comments, foldCase);
    const state = (this.state = {
      file,
      tree,
      markers,
      lisp,
      templates,
      output: new Output(tree),
      blocks: HeaderLists.of(tree),
    });
    return markers.flatMap((marker) => this.directiveOf(marker, state) ?? []);
  }

  private directiveOf(marker: Marker, state: FileState): Directive | undefined {
    const { name, at, start } = marker;
    if (name === 'AUTOINSERTLISP') return undefined;
    const [least, most] = arityOf(name);
    if (marker.arguments.length < least || marker.arguments.length > most) {
      const count = most === 0 ? 'no' : least === most ? least : `${least} to ${most}`;
      throw new SourceError('directive', at, `${name} takes ${count} quoted arguments, not ${marker.arguments.length}`);
    }
    const { expand, namesModule, phase, makesPorts, reads } = markerTable[name];
    const { lisp } = this;
    return {
      offset: start,
      phase,
      makesPorts,
      reads,
      rank: passOf(name),
      needs: namesModule ? [{ name: lisp.moduleName(marker.arguments[0] ?? '', state.tree), at }] : [],
      expand: (database) => {
        if (phase === 'instances')
          lisp.runAll(
            this.forms.filter(({ offset }) => offset < start),
            state.tree.source,
          );
        lisp.enter(marker);
        const { settings } = lisp;
        const module = this.moduleOf(database, state);
        // The spread comes last so that V8 gives all contexts one hidden class, which keeps reading them fast.
        expand({ marker, database, module, settings, layout: new Layout(settings), ...state });
      },
    };
  }

  private moduleOf(database: Database, { markers }: FileState): ModuleState {
    let module = this.modules.get(database);
    if (!module) {
      const own = markersBetween(markers, database.definition.start, database.definition.end);
      this.modules.set(
        database,
        (module = {
          database,
          markers: own,
          expanded: new Map(),
          interfacePorts: new Set(),
          overridden: new Map(),
          declared: [],
          driven: new Set(),
        }),
      );
    }
    return module;
  }

  complete(): void {
    if (!this.state) return;
    const { blocks, output, templates, tree, file } = this.state;
    for (const edit of [...blocks.repairCommas(), ...output.flush()]) file.edit(edit);
    const severity = this.lisp.settings['auto-template-warn-unused'] ? 'warning' : undefined;
    for (const { lhs, offset } of templates.unusedEntries()) {
      file.report({
        code: 'unused-rule',
        severity,
        location: tree.source.at(offset),
        message: `the template entry \`${lhs}\` matches no port`,
      });
    }
    this.modules.clear();
  }

  finish(edited: Source): Source {
    const result = this.state ? applyEdits(edited, lineNumberEdits(edited, this.state.tree.source)) : edited;
    this.state = undefined;
    if (!this.lisp.settings['auto-delete-trailing-whitespace']) return result;
    const blanks = Array.from(result.text.matchAll(/(?<![ \t])[ \t]+$/gm), ({ 0: run, index }) => ({
      start: index,
      end: index + run.length,
      text: '',
    }));
    return applyEdits(result, blanks);
  }
}

/** Each `.*` that ends its list. */
function starMarkers({ source, items, definitions, origins }: SyntaxTree): Marker[] {
  const stars: Marker[] = [];
  if (!source.text.includes('.*')) return stars;
  visitItems([...items, ...definitions.flatMap((definition) => definition.items)], (item) => {
    const last = item.kind === 'instance' ? item.pins.connections.at(-1) : undefined;
    if (
      last?.style !== 'wildcard' ||
      !origins.isWritten(last.start) ||
      !/^\s*\)$/.test(source.text.slice(last.end, item.end))
    )
      return;
    stars.push({ name: '.*', start: last.start, end: last.end, at: source.at(last.start), list: '', arguments: [] });
  });
  return stars;
}

const mayHaveMarker = /\/\*(?:AUTO\w+[*(]|AS\*)|AUTO_TEMPLATE|\/\/ Implicit \.\*/i;

export const verilogMode: NotationFactory = (run) => {
  const shared = new SettingsReader(run.settings);
  return {
    settingNames,
    checkSetting: (name, value, at) => void parseSetting(name, value, at),
    open(file, source) {
      const reader = file.settings === run.settings ? shared : new SettingsReader(file.settings);
      const open = (): Expansion => new AutoExpansion(file, new FileLisp(run, file, reader, source), source);
      if (file.action === 'inject' || mayHaveMarker.test(source.text)) return open();
      const settings = reader.plain(source, run.files);
      if (settings['auto-star-save'] && source.text.includes('.*')) return open();
      // The lint of a file without markers still needs its libraries.
      const keys = ['library-directories', 'library-extensions', 'library-files', 'library-flags'] as const;
      if (keys.some((key) => settings[key] !== defaultSettings[key]))
        file.extendSearch(searchPathsOf(settings, source, run.files));
      return undefined;
    },
  };
};
