import { type Lisp, LispError } from '../../../script/lisp/lisp.js';
import type { LispValue } from '../../../script/lisp/values.js';
import { type Report, SourceError } from '../../../source/diagnostics.js';
import type { Files } from '../../../source/files.js';
import type { Location, Source } from '../../../source/source.js';
import { DirLocals } from './dir-locals.js';
import { type LocalVariable, readLocalVariables, settingWarning } from './local-variables.js';
import {
  convertAssigned,
  convertSetting,
  defaultSettings,
  isSetting,
  lispVariables,
  misspellingHint,
  parseSetting,
  type Settings,
} from './setting-table.js';

export {
  defaultSettings,
  isSetting,
  parseSetting,
  type SettingKey,
  settingNames,
  type Settings,
} from './setting-table.js';

/** Modes, hooks, keys and faces serve only the editor, so an `eval` that sets them up must not stop the expansion. */
const editorName = /-mode\b|-hook\b|font-lock|highlight|-set-key|-set-style/;

/** The result of a conversion; for a bad value, a warning and nothing. */
function orWarn(convert: () => Partial<Settings>, report: Report | undefined): Partial<Settings> | undefined {
  try {
    return convert();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    report?.(settingWarning(error.finding.location, `${error.message}; it is ignored`));
    return undefined;
  }
}

function convertEntry({ name, value, location }: LocalVariable, report?: Report): Partial<Settings> | undefined {
  return orWarn(() => convertSetting(name, value, location), report);
}

/** Works out the settings of the files of one run. */
export class SettingsReader {
  private readonly base: Settings;
  private readonly dirLocals = new DirLocals();

  /** `overrides` are the `--set` pairs. Names that are no settings of verilog-mode are passed over. */
  constructor(overrides: ReadonlyMap<string, string> = new Map()) {
    let settings = defaultSettings;
    for (const [name, text] of overrides) if (isSetting(name)) settings = { ...settings, ...parseSetting(name, text) };
    this.base = settings;
  }

  /**
   * A file's settings, with no Lisp run and nothing reported. `inherited` is what the Lisp of the file being expanded
   * has assigned for every file.
   */
  plain(source: Source, files: Files, inherited?: Partial<Settings>): Settings {
    let settings = inherited ? { ...this.base, ...inherited } : this.base;
    const shared = this.dirLocals.variablesFor(source.path, files)?.entries ?? [];
    for (const entry of [...shared, ...readLocalVariables(source).entries]) {
      if (isSetting(entry.name)) settings = { ...settings, ...convertEntry(entry) };
    }
    return settings;
  }

  /** The settings of a file that is to be expanded, tied to the variables of its Lisp. Call `runEvals` next. */
  attach(source: Source, files: Files, lisp: Lisp, report: Report): LiveSettings {
    const layers = [this.dirLocals.variablesFor(source.path, files) ?? [], readLocalVariables(source)].flat();
    for (const problem of layers.flatMap(({ problems }) => problems)) {
      if (problem.severity === 'error') throw new SourceError(problem.code, problem.location, problem.message);
      report(problem);
    }
    const entries = layers.flatMap((layer) => layer.entries).filter((entry) => isUsable(entry, report));
    return new LiveSettings(this.base, entries, lisp, report);
  }
}

function isUsable(entry: LocalVariable, report: Report): boolean {
  const { name, location } = entry;
  if (isSetting(name)) return convertEntry(entry, report) !== undefined;
  const hint = misspellingHint(name);
  if (hint) report(settingWarning(location, `unknown setting \`${name}\`${hint}`));
  // Any other name is just a Lisp variable, which is how `vh-NAME` defines a macro.
  return !['t', 'nil'].includes(name) && !name.startsWith(':');
}

/** The settings of the file being expanded, which follow whatever its Lisp assigns. */
export class LiveSettings {
  /** A new object after each change. */
  current: Settings;
  /** What Lisp has assigned for library files too; undefined until it does. */
  inherited: Partial<Settings> | undefined;

  constructor(
    base: Settings,
    private readonly entries: readonly LocalVariable[],
    private readonly lisp: Lisp,
    private readonly report: Report,
  ) {
    this.current = base;
    for (const [name, value] of lispVariables(base)) lisp.set(name, value);
    lisp.watch((name, value, location) => {
      if (isSetting(name)) this.follow(name, value ?? null, location);
    });
    for (const { name, value } of entries) if (name !== 'eval') lisp.setLocal(name, value);
  }

  /**
   * Runs the `eval:` entries in order. Each sees all the `name: value` entries, but cannot override those that follow
   * it.
   */
  runEvals(): void {
    if (!this.entries.some(({ name }) => name === 'eval')) return;
    for (const { name, value, location } of this.entries) {
      if (name === 'eval') this.evaluate(value, location);
      else this.lisp.setLocal(name, value);
    }
  }

  private evaluate(form: LispValue, location: Location): void {
    try {
      this.lisp.evaluate(form, location);
    } catch (error) {
      const isUnknown = error instanceof LispError && ['void-function', 'void-variable'].includes(error.condition);
      if (!isUnknown || !editorName.test(error.message)) throw error;
      this.report(settingWarning(location, `the rest of this \`eval\` is skipped: ${error.message}`));
    }
  }

  private follow(name: string, value: LispValue, location: Location | undefined): void {
    const change = orWarn(() => convertAssigned(name, value, location), this.report);
    if (!change) return;
    this.current = { ...this.current, ...change };
    if (!this.lisp.isLocal(name)) this.inherited = { ...this.inherited, ...change };
  }
}
