import type { Settings } from './settings.js';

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

  /** A line filled up to a column; as it is, if it reaches that already. */
  pad(line: string, target: number): string {
    const { tabWidth } = this;
    const column = this.column(line);
    if (column >= target) return line;
    const tabs = this.usesTabs ? Math.floor(target / tabWidth) - Math.floor(column / tabWidth) : 0;
    return line + '\t'.repeat(tabs) + ' '.repeat(tabs > 0 ? target % tabWidth : target - column);
  }

  indent(column: number): string {
    return this.pad('', column);
  }
}
