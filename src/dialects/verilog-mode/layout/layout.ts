import type { Settings } from '../settings/settings.js';

const knownBlanks: string[][] = [];

/** Runs of tabs and spaces are cached, since the same few occur on every line. */
const blanks = (tabs: number, spaces: number): string =>
  ((knownBlanks[tabs] ??= [])[spaces] ??= '\t'.repeat(tabs) + ' '.repeat(spaces));

/** The start of a line, and the column at which it ends. */
interface Opening {
  readonly indent: number;
  readonly text: string;
  readonly column: number;
}

/** Columns and padding, as Emacs counts and writes them. */
export class Layout {
  private readonly tabWidth: number;
  private readonly usesTabs: boolean;
  private openings: Map<string, Opening> | undefined;

  constructor(settings: Settings) {
    this.tabWidth = settings['tab-width'];
    this.usesTabs = settings['indent-tabs-mode'];
  }

  /** The column at the end of a text's last line. */
  column(text: string): number {
    const { tabWidth } = this;
    let done = text.lastIndexOf('\n') + 1;
    let column = 0;
    for (let tab = text.indexOf('\t', done); tab >= 0; tab = text.indexOf('\t', done)) {
      column += tab - done;
      column += tabWidth - (column % tabWidth);
      done = tab + 1;
    }
    return column + text.length - done;
  }

  /** The blanks from one column up to another; none if that is reached already. */
  gap(column: number, target: number): string {
    const { tabWidth } = this;
    if (column >= target) return '';
    const tabs = this.usesTabs ? Math.floor(target / tabWidth) - Math.floor(column / tabWidth) : 0;
    return tabs > 0 ? blanks(tabs, target % tabWidth) : blanks(0, target - column);
  }

  /** A line filled up to a column. */
  pad(line: string, target: number): string {
    return line + this.gap(this.column(line), target);
  }

  /** A declaration's line up to its name. Most lines of a block start as an earlier one does. */
  beforeName(prefix: string, indent: number): Opening {
    const known = (this.openings ??= new Map<string, Opening>()).get(prefix);
    if (known?.indent === indent) return known;
    const start = this.indent(indent) + prefix;
    const text = start + (this.gap(this.column(start), Math.max(24, indent + 16)) || ' ');
    const opening = { indent, text, column: this.column(text) };
    this.openings.set(prefix, opening);
    return opening;
  }

  indent(column: number): string {
    return this.gap(0, column);
  }
}
