import { dirname, relative, sep } from 'node:path';
import { describeLisp } from '../../../script/lisp/printer.js';
import { Reader } from '../../../script/lisp/reader.js';
import { Cons, type LispValue, listItems, symbolName } from '../../../script/lisp/values.js';
import { type Finding, SourceError } from '../../../source/diagnostics.js';
import type { Files } from '../../../source/files.js';
import type { Location, Source } from '../../../source/source.js';
import { type LocalVariable, type LocalVariables, settingWarning } from './local-variables.js';

const fileName = '.dir-locals.el';

/** The modes that a Verilog file is in, weakest first. */
const modes = ['nil', 'prog-mode', 'verilog-mode'];

/** Variables for the files whose path, from the directory of `.dir-locals.el`, starts with `prefix`. */
interface Section {
  readonly prefix: string;
  /** The index among `modes`. */
  readonly rank: number;
  /** False under `(subdirs . nil)`. */
  readonly reachesSubdirectories: boolean;
  readonly entries: readonly LocalVariable[];
}

interface Parsed {
  /** Weakest first. */
  readonly sections: readonly Section[];
  readonly problems: Finding[];
}

function parse(source: Source): Parsed {
  const reader = new Reader(source.text, (offset) => source.at(offset));
  const locate = (cell: Cons): Location => source.at(reader.listOffsets.get(cell) ?? 0);
  const problems: Finding[] = [];
  const pairsIn = (value: LispValue, location: Location): Cons[] =>
    (listItems(value) ?? [value]).filter((item): item is Cons => {
      if (item instanceof Cons) return true;
      problems.push(settingWarning(location, `${describeLisp(item)} is ignored: expected (NAME . VALUE)`));
      return false;
    });
  const sectionsIn = (value: LispValue, location: Location, prefix: string): Section[] =>
    pairsIn(value, location).flatMap((group) => {
      if (typeof group.car === 'string') return sectionsIn(group.cdr, locate(group), group.car);
      const rank = modes.indexOf(symbolName(group.car) ?? '');
      if (rank < 0) return [];
      const entries = pairsIn(group.cdr, locate(group)).map((pair) => ({
        name: symbolName(pair.car) ?? describeLisp(pair.car),
        value: pair.cdr,
        location: locate(pair),
      }));
      const reachesSubdirectories = !entries.some((entry) => entry.name === 'subdirs' && entry.value === null);
      return [{ prefix, rank, reachesSubdirectories, entries }];
    });
  try {
    const sections = reader.atEnd() ? [] : sectionsIn(reader.read(), source.at(0), '');
    return { sections: sections.sort((a, b) => a.prefix.length - b.prefix.length || a.rank - b.rank), problems };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return {
      sections: [],
      problems: [settingWarning(error.finding.location, `${fileName} is ignored: ${error.message}`)],
    };
  }
}

/** The `.dir-locals.el` files of a run. Each is parsed once. */
export class DirLocals {
  private readonly parsed = new Map<Source, Parsed>();

  /** What the nearest one says about a file, weakest first; undefined if there is none. */
  variablesFor(path: string, files: Files): LocalVariables | undefined {
    const found = files.findAbove(fileName, dirname(path));
    if (found === undefined) return undefined;
    // Read each time, from the cache of `files`, which so learns that this result depends on it.
    const source = files.read(found);
    const parsed = this.parsed.get(source) ?? parse(source);
    this.parsed.set(source, parsed);
    const below = relative(dirname(found), path).replaceAll(sep, '/');
    const applies = ({ prefix, reachesSubdirectories }: Section): boolean =>
      below.startsWith(prefix) && (reachesSubdirectories || !below.includes('/', prefix ? prefix.length + 1 : 0));
    return { entries: parsed.sections.filter(applies).flatMap(({ entries }) => entries), problems: parsed.problems };
  }
}
