import { EOF, type IOrAlt } from 'chevrotain';
import { endOf, opens, retag, T, type Token } from '../tokens.js';
import type { ConnectionList, Expression, Modport } from '../tree.js';
import { none } from './base.js';
import type { Lead } from './declarations.js';
import { implicitType } from './plain-phrases.js';
import { StatementGrammar } from './statements.js';

const regionEnds: Record<string, string | undefined> = { covergroup: 'endgroup', randsequence: 'endsequence' };
const statementStarts = new Set([T.Name, T.SystemName, T.Builtin, T.OpenBrace, T.OpenPattern, T.Increment]);
const afterDeclaredName = new Set([T.Semicolon, T.Comma, T.Equals]);
const afterTarget = new Set([T.Equals, T.LessEquals, T.CompoundEquals, T.OpenBracket, T.Dot, T.Increment]);

export abstract class ItemGrammar extends StatementGrammar {
  /** Parses a module inside a module, or an interface. */
  protected abstract nestedDefinition(): void;

  protected isInDefinition = false;

  protected classify(): void {
    const token = this.LA(1);
    const { tokenType: type, image } = token;
    const next = this.LA(2);
    if (type === T.Name) {
      if (next.tokenType === T.Colon) retag(token, T.Label);
      else if (next.tokenType === T.Clocking && image === 'global') this.skip();
      else if (next.tokenType !== T.Equals && next.tokenType !== T.LessEquals) this.classifyName(token);
    } else if (type === T.Region && image === 'checker' && !this.isInDefinition) {
      // Outside every module, a checker is a definition that any module may instantiate.
      retag(token, T.Interface);
    } else if (type === T.Or) {
      retag(token, T.Gate);
    } else if (
      (next.image === 'class' || next.tokenType === T.Constraint) &&
      (type === T.Qualifier || type === T.Interface)
    ) {
      this.skip();
    } else if (type === T.Default && next.tokenType === T.Clocking && !this.at(T.Semicolon, 4)) {
      this.skip();
    } else if (type === T.Default || (type === T.Import && next.tokenType === T.String) || this.isForwardTypedef()) {
      retag(token, T.PassedLine);
    } else if (type === T.BuiltinType && next.tokenType === T.Apostrophe) {
      retag(token, T.SystemName);
    }
  }

  private isForwardTypedef(): boolean {
    if (this.LA(1).image !== 'typedef') return false;
    const hasKeyword = [T.Enum, T.Struct, T.Region, T.Interface].includes(this.LA(2).tokenType);
    return this.at(T.Semicolon, 3) || (hasKeyword && (this.at(T.Semicolon, 4) || this.LA(3).image === 'class'));
  }

  private classifyName(token: Token): void {
    const name = this.nameAfterType();
    const after = name ? this.LA(this.pastSelects(name + 1)).tokenType : undefined;
    const isMacro = token.image[0] === '`';
    if ((after === T.Open || after === T.Hash) && !this.isProcedural) return retag(token, T.ModuleName);
    if (isMacro) {
      const isType =
        after &&
        afterDeclaredName.has(after) &&
        !this.origins.textOf(endOf(token), this.LA(2).startOffset).includes('\n');
      const isTarget = afterTarget.has(this.LA(this.at(T.Open, 2) ? this.past(2) : 2).tokenType);
      if (isType || !isTarget) retag(token, isType ? T.TypeName : T.MacroItem);
    } else if (name && (!this.isProcedural || !this.at(T.Dot, 2) || afterDeclaredName.has(after ?? EOF))) {
      retag(token, T.TypeName);
    } else if (!this.isProcedural && this.at(T.Open, this.pastTypeName())) {
      retag(token, T.ModuleName);
    }
  }

  private readonly itemKinds: IOrAlt<unknown>[] = [
    { ALT: () => this.SUBRULE(this.block) },
    { ALT: () => this.SUBRULE(this.ifChain) },
    { ALT: () => this.SUBRULE(this.caseChain) },
    { ALT: () => this.SUBRULE(this.loop) },
    { ALT: () => this.SUBRULE(this.timed) },
    { ALT: () => this.SUBRULE(this.jump) },
    { ALT: () => this.SUBRULE(this.process) },
    { ALT: () => this.SUBRULE(this.continuousAssignment) },
    { ALT: () => this.SUBRULE(this.instances) },
    { ALT: () => this.SUBRULE(this.subroutine) },
    { ALT: () => this.SUBRULE(this.imports) },
    { ALT: () => this.SUBRULE(this.modports) },
    { ALT: () => this.SUBRULE(this.clocking) },
    { ALT: () => this.SUBRULE(this.assertion) },
    { ALT: () => this.SUBRULE(this.passedOver) },
    { ALT: () => this.CONSUME(T.Semicolon) },
    { ALT: () => this.CONSUME(T.Generate) },
    { ALT: () => this.CONSUME(T.Interface) && this.nestedDefinition() },
    { ALT: () => this.CONSUME(T.Unique) && this.SUBRULE(this.item) },
    { ALT: () => this.CONSUME(T.Label) && this.CONSUME(T.Colon) && this.parseItem() },
    { ALT: () => this.SUBRULE(this.declarationOrStatement), IGNORE_AMBIGUITIES: true },
  ];
  private readonly itemChoice = { DEF: this.itemKinds, ERR_MSG: 'a declaration or a statement' };

  protected readonly item = this.RULE('item', (): void => void this.OR(this.itemChoice));

  private readonly declarationOrStatement = this.RULE('declarationOrStatement', (): void => this.OR(this.plainItems));
  private readonly plainItems: IOrAlt<void>[] = [
    { GATE: () => !statementStarts.has(this.LA(1).tokenType), ALT: () => this.SUBRULE(this.declaration) },
    { ALT: () => this.SUBRULE(this.expressionStatement) },
  ];

  private readonly process = this.RULE('process', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Process);
    const body = this.procedural(() => this.SUBRULE(this.body));
    this.sink.push({ kind: 'process', keyword, body, start, end: this.previousEnd });
  });

  private readonly continuousAssignment = this.RULE('continuousAssignment', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Assign);
    const hasStrength = this.skipStrength();
    const events = this.OPTION(() => this.SUBRULE(this.delay));
    this.skipDelayMacro();
    if (events?.length)
      this.sink.push({ kind: 'timed', events, list: undefined, body: none, start, end: this.previousEnd });
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () => {
        let target: Expression = this.SUBRULE(this.operand);
        do {
          const assignment = this.SUBRULE(this.assignmentTo, { ARGS: [target] });
          this.sink.push({ kind: 'assign', keyword, assignment, hasStrength, start, end: this.previousEnd });
          target = assignment.value ?? target;
        } while (keyword === 'alias' && this.at(T.Equals));
      },
    });
    this.close(T.Semicolon);
  });

  private readonly instances = this.RULE('instances', (): void => {
    const start = this.here;
    const head = this.OR<Token>([
      { ALT: () => this.CONSUME(T.ModuleName) },
      { ALT: () => this.CONSUME(T.Gate) },
      {
        ALT: () => {
          this.CONSUME(T.Bind);
          do this.SUBRULE(this.plainName);
          while (this.SUBRULE1(this.selects) && (this.at(T.Colon) || this.at(T.Comma)) && this.skip());
          return this.CONSUME(T.Name);
        },
      },
    ]);
    const [module, isGate, isBound] = [head.image, head.tokenType === T.Gate, head.startOffset !== start];
    this.skipStrength();
    let parameters: ConnectionList | undefined;
    // There are several only where every branch of a conditional is read.
    this.MANY(() => {
      this.CONSUME(T.Hash);
      parameters = this.OPTION(() => this.SUBRULE(this.connectionList)) ?? void this.skip();
    });
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () => {
        // Files under edit lose the `#`, or have the parameters after the name.
        if (this.at(T.Open) && this.at(T.Name, this.past(1)) && this.at(T.Open, this.past(1) + 1)) {
          this.complain('`#`');
          parameters = this.SUBRULE2(this.connectionList);
        }
        const name = this.OPTION1(() => this.CONSUME1(T.Name).image) ?? '';
        const array = this.SUBRULE(this.selects);
        this.OPTION2(() => {
          this.complain('`(`');
          parameters = this.CONSUME1(T.Hash) && this.SUBRULE3(this.connectionList);
        });
        const pins = this.SUBRULE1(this.connectionList);
        this.sink.push({
          kind: 'instance',
          module,
          name,
          isGate,
          isBound,
          array,
          parameters,
          pins,
          start,
          end: pins.end,
        });
      },
    });
    this.close(T.Semicolon);
  });

  private readonly subroutine = this.RULE('subroutine', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Function);
    const returns = this.SUBRULE(this.lead).type;
    let name = this.anyWord();
    while (this.at(T.Scope) || this.at(T.Dot)) name += this.skip().image + this.anyWord();
    const body = this.collect(() => {
      this.OPTION(() => {
        const leadStart = this.CONSUME(T.Open).startOffset;
        const first: Lead = { role: 'port', direction: 'input', netType: undefined, type: implicitType, leadStart };
        let direction = first.direction;
        this.declarationList(
          first,
          () => this.SUBRULE1(this.lead),
          (lead = first) =>
            this.SUBRULE(this.declarator, {
              ARGS: [{ ...lead, direction: (direction = lead.direction ?? direction) }],
            }),
        );
      });
      this.close(T.Semicolon);
      this.procedural(() => this.SUBRULE(this.items));
    });
    this.close(T.EndFunction, `\`end${keyword}\``);
    this.SUBRULE(this.endLabel);
    this.sink.push({ kind: 'subroutine', name, returns, body, start, end: this.previousEnd });
  });

  protected readonly imports = this.RULE('imports', (): void => {
    const start = this.CONSUME(T.Import).startOffset;
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      DEF: () => {
        const from = this.CONSUME(T.Name).image;
        this.CONSUME(T.Scope);
        const name = this.OPTION(() => this.CONSUME(T.Star).image) ?? this.anyWord();
        this.sink.push({ kind: 'import', package: from, name, start, end: this.previousEnd });
      },
    });
    this.close(T.Semicolon);
  });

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

  private readonly modports = this.RULE('modports', (): void => {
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

  private readonly clocking = this.RULE('clocking', (): void => {
    const start = this.CONSUME(T.Clocking).startOffset;
    const name = this.OPTION(() => this.CONSUME(T.Name).image) ?? '';
    const entries = this.groupedNames((token) => token.image === 'endclocking');
    this.SUBRULE(this.endLabel);
    this.sink.push({ kind: 'clocking', name, entries, start, end: this.previousEnd });
  });

  private readonly assertion = this.RULE('assertion', (): void => {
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

  private readonly passedOver = this.RULE('passedOver', (): void => {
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
