import { applyEdits } from '../../source/edits.js';
import type { Source } from '../../source/source.js';
import { findComments } from '../../syntax/lexer.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import { HeaderLists } from '../header-lists.js';
import type { Directive, Expansion, FileContext, NotationFactory, RunContext } from '../notation.js';
import { expandIncludes } from './includes.js';
import { type ModuleMacro, netMacros, textMacros } from './macro-table.js';
import { fileMacroNames, findMacros, type Macro, macroOpening, moduleMacroNames, textMacroNames } from './macros.js';
import { findRegions, regionEdit, removalOf, startMarker } from './regions.js';
import { parseSetting, settingNames, type Settings, settingsFor } from './settings.js';
import type { MacroContext } from './context.js';
import { expandToString, namedFiles } from './to-string.js';
import { type InstanceCall, readInstanceCall } from './wiring-macros/instance-call.js';
import { expandInstances } from './wiring-macros/instances.js';

class MacroExpansion implements Expansion {
  private readonly settings: Settings;
  private readonly texts = new Map<Macro, ReturnType<ModuleMacro['expand']>>();
  private readonly calls: InstanceCall[] = [];

  constructor(
    private readonly run: RunContext,
    private readonly file: FileContext,
  ) {
    this.settings = settingsFor(file.settings, file.outputPath);
  }

  private siteOf(macro: Macro): MacroContext {
    return { macro, settings: this.settings, file: this.file, run: this.run };
  }

  strip(source: Source): Source {
    const regions = /\/\*PPST/.test(source.text) ? findRegions(source) : [];
    let done = 0;
    const removals = regions.map((region) => {
      // Two regions in a row share a newline.
      const edit = removalOf(source, region);
      const start = Math.max(edit.start, done);
      done = edit.end;
      return { ...edit, start };
    });
    return applyEdits(source, removals);
  }

  generate(stripped: Source): Source {
    return textMacroNames.reduce((source, name) => {
      const macros = source.text.includes(`/**${name}`) ? findMacros(source, findComments(source.text), [name]) : [];
      return applyEdits(
        source,
        macros.map((macro) => regionEdit(macro, textMacros[name](this.siteOf(macro)), this.settings)),
      );
    }, stripped);
  }

  directives(tree: SyntaxTree): Directive[] {
    return findMacros(tree.source, tree.comments, moduleMacroNames).map((macro) => {
      const context = this.siteOf(macro);
      const { expand, ...timing } = netMacros[macro.name] ?? this.instanceMacro(context);
      return {
        offset: macro.start,
        expand: (database) => void this.texts.set(macro, expand({ tree, database, ...context })),
        ...timing,
      };
    });
  }

  private instanceMacro(context: MacroContext): ModuleMacro {
    const call = readInstanceCall(context);
    this.calls.push(call);
    return {
      phase: 'instances',
      reads: 'statement',
      needs: [call.request],
      expand: (inModule) => expandInstances(call, inModule),
    };
  }

  complete(tree: SyntaxTree): void {
    for (const edit of HeaderLists.of(tree).repairCommas()) this.file.edit(edit);
    for (const [macro, text] of this.texts) {
      this.file.edit(regionEdit(macro, typeof text === 'string' ? text : text(), this.settings));
    }
    this.texts.clear();
    const macros = findMacros(tree.source, tree.comments, fileMacroNames);
    const named = macros.filter(({ name }) => name === 'AUTOTOSTRING').flatMap(namedFiles);
    for (const macro of macros) {
      const context = this.siteOf(macro);
      const text =
        macro.name === 'AUTOINC'
          ? expandIncludes(context, tree.source, this.calls, named)
          : expandToString(context, tree);
      this.file.edit(regionEdit(macro, text, this.settings));
    }
  }

  /** verilogpp ends what it writes in one newline. A run of our own changes no such byte in a user's file. */
  finish(result: Source): Source {
    const { text } = result;
    if ((!this.file.template && !this.run.asVerilogpp) || text === '') return result;
    let start = text.length;
    while (text[start - 1] === '\n') start--;
    return applyEdits(result, text.length === start + 1 ? [] : [{ start, end: text.length, text: '\n' }]);
  }
}

const mayHaveMacro = new RegExp(macroOpening);

export const verilogpp: NotationFactory = (run) => ({
  settingNames,
  checkSetting: (name, value, at) => void parseSetting(name, value, at),
  open(file, { text }) {
    const isOurs = file.template === 'verilogpp' || mayHaveMacro.test(text) || text.includes(startMarker);
    return isOurs ? new MacroExpansion(run, file) : undefined;
  },
  lintHints(source) {
    if (!source.text.includes('/**FSM')) return undefined;
    return { offers: findRegions(source).filter(({ macro }) => macro?.startsWith('FSM')) };
  },
});
