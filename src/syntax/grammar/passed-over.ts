import { EOF } from 'chevrotain';
import { none } from '../../source/search.js';
import { opens, T, type Token } from '../tokens.js';
import type { Modport } from '../tree.js';
import { StatementGrammar } from './statements.js';

const regionEnds: Record<string, string | undefined> = { covergroup: 'endgroup', randsequence: 'endsequence' };

/** The items of which only the names matter: modports, clocking blocks, assertions, classes and their like. */
export abstract class PassedOverGrammar extends StatementGrammar {
  /** The names from here to a closing token, each with the direction or other word that governs it. */
  private groupedNames(isLast: (token: Token) => boolean): Modport['entries'] {
    const entries: Modport['entries'][number][] = [];
    let group = '';
    while (!this.at(EOF) && !this.at(T.EndModule)) {
      if (group && opens(this.LA(1))) this.skipBrackets();
      const token = this.skip();
      if (isLast(token)) break;
      if ([T.Direction, T.Clocking, T.Import, T.PassedLine].includes(token.tokenType)) group = token.image;
      else if (token.tokenType === T.Hash && !opens(this.LA(1))) this.skip();
      else if (token.tokenType === T.Equals) this.skipThrough('`;`', () => this.at(T.Semicolon) || this.at(T.Comma));
      else if (token.tokenType === T.Name) entries.push({ group, name: token.image });
    }
    return entries;
  }

  protected readonly modports = this.RULE('modports', (): void => {
    const start = this.CONSUME(T.Modport).startOffset;
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () => {
        const name = this.CONSUME(T.Name).image;
        this.CONSUME(T.Open);
        const entries = this.groupedNames((token) => token.tokenType === T.Close);
        this.sink.push({ kind: 'modport', name, entries, start, end: this.previousEnd });
      },
    });
    this.close(T.Semicolon);
  });

  protected readonly clocking = this.RULE('clocking', (): void => {
    const start = this.CONSUME(T.Clocking).startOffset;
    const name = this.OPTION(() => this.CONSUME(T.Name).image) ?? '';
    const entries = this.groupedNames((token) => token.image === 'endclocking');
    this.SUBRULE(this.endLabel);
    this.sink.push({ kind: 'clocking', name, entries, start, end: this.previousEnd });
  });

  protected readonly assertion = this.RULE('assertion', (): void => {
    const first = this.CONSUME(T.Assertion);
    if (this.at(T.Hash)) this.skip();
    if (!this.at(T.Open)) this.skip();
    this.skipBrackets();
    this.emitOpaque('construct', first);
    const body = this.procedural(() => {
      const passed = this.at(T.Else) ? [] : this.SUBRULE(this.body);
      return [passed, this.OPTION(() => this.CONSUME(T.Else) && this.SUBRULE1(this.body)) ?? []].flat();
    });
    const span = { start: first.startOffset, end: this.previousEnd };
    if (body.length === 0) return;
    this.sink.push(
      this.isProcedural
        ? { kind: 'block', label: undefined, body, ...span }
        : { kind: 'process', keyword: first.image, body, ...span },
    );
  });

  protected readonly passedOver = this.RULE('passedOver', (): void => {
    const first = this.LA(1);
    this.OR([
      { ALT: () => this.CONSUME(T.Region) && this.ACTION(() => this.passRegion(first)) },
      { ALT: () => this.CONSUME(T.Constraint) && this.ACTION(() => this.passConstraint()) },
      { ALT: () => this.CONSUME(T.PassedLine) && this.ACTION(() => this.passLine(first)) },
      {
        ALT: () => {
          this.CONSUME(T.MacroItem);
          if (this.at(T.Open)) this.skipBrackets();
          // Left alone, a `;` after the macro would end an `if` before its `else`.
          if (this.at(T.Semicolon)) this.skip();
          this.emitOpaque('macro', first);
        },
      },
    ]);
    this.SUBRULE(this.endLabel);
  });

  private passRegion(first: Token): void {
    const end = regionEnds[first.image] ?? `end${first.image}`;
    const declares = this.at(T.Name) ? this.LA(1).image : undefined;
    let depth = 1;
    this.skipThrough(`\`${end}\``, ({ image }) => {
      const isForward = this.LA(-1).image === 'typedef' || this.LA(-2).image === 'typedef';
      if (image === 'class' && first.image === 'class' && !isForward) depth++;
      return image === end && --depth === 0;
    });
    this.emitOpaque('construct', first, declares);
  }

  private passConstraint(): void {
    this.skipThrough('`{`', () => this.at(T.OpenBrace));
    this.skipBrackets();
  }

  private passLine(first: Token): void {
    // The declared name is the last one before the arguments, the value or the end.
    let declares: string | undefined;
    let isNamed = !['let', 'import', 'nettype'].includes(first.image);
    this.skipThrough('`;`', (token) => {
      if (!isNamed && token.tokenType === T.Name) declares = token.image;
      isNamed ||=
        declares !== undefined && (this.at(T.Open) || this.at(T.With) || (first.image === 'let' && this.at(T.Equals)));
      return token.tokenType === T.Semicolon;
    });
    const readsNames = first.image === 'let' || first.image === 'default';
    if (readsNames) this.emitOpaque('construct', first, declares);
    else
      this.sink.push({
        kind: 'opaque',
        reason: 'construct',
        names: none,
        declares,
        start: first.startOffset,
        end: this.previousEnd,
      });
  }
}
