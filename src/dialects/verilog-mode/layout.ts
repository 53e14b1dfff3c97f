import type { Settings } from './settings.js';

const knownBlanks: string[][] = [];

/** Each line has a gap or two, of a few sizes. */
const blanks = (tabs: number, spaces: number): string =>
  ((knownBlanks[tabs] ??= [])[spaces] ??= '\t'.repeat(tabs) + ' '.repeat(spaces));

/** Columns and padding, as Emacs counts and writes them. */
export class Layout {
  private readonly tabWidth: number;
  private readonly usesTabs: boolean;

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

  indent(column: number): string {
    return this.gap(0, column);
  }
}
