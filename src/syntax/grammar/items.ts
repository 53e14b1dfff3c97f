import { EOF, type IOrAlt } from 'chevrotain';
import { none } from '../../source/search.js';
import { endOf, retag, T, type Token } from '../tokens.js';
import type { ConnectionList, Expression, Item } from '../tree.js';
import type { Prefix } from './declarations.js';
import { PassedOverGrammar } from './passed-over.js';
import { implicitType } from './shared-types.js';

const statementStarts = new Set([T.Name, T.SystemName, T.Builtin, T.OpenBrace, T.OpenPattern, T.Increment]);
const instanceStarts = new Set([T.Name, T.OpenBracket, T.Hash, T.Open]);
const afterDeclaredName = new Set([T.Semicolon, T.Comma, T.Equals]);
const afterTarget = new Set([T.Equals, T.LessEquals, T.CompoundEquals, T.OpenBracket, T.Dot, T.Increment]);

export abstract class ItemGrammar extends PassedOverGrammar {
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

  private readonly parseBody = (): Item[] => this.SUBRULE(this.body);

  private readonly process = this.RULE('process', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Process);
    const body = this.procedural(this.parseBody);
    this.sink.push({ kind: 'process', keyword, body, start, end: this.previousEnd });
  });

  private readonly continuousAssignment = this.RULE('continuousAssignment', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Assign);
    const hasStrength = this.skipStrength();
    const events = this.OPTION(this.parseDelay);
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
    const head = this.OR(this.instanceHeads);
    const module = head.image;
    const isGate = head.tokenType === T.Gate;
    const isBound = head.startOffset !== start;
    this.skipStrength();
    let parameters: ConnectionList | undefined;
    // There are several only where every branch of a conditional is read.
    while (this.at(T.Hash) && this.skip())
      parameters = this.at(T.Open) ? this.SUBRULE(this.connectionList) : void this.skip();
    if (!instanceStarts.has(this.LA(1).tokenType)) this.CONSUME1(T.Name);
    do {
      // Files under edit lose the `#`, or have the parameters after the name.
      if (this.at(T.Open) && this.at(T.Name, this.past(1)) && this.at(T.Open, this.past(1) + 1)) {
        this.complain('`#`');
        parameters = this.SUBRULE(this.connectionList);
      }
      const name = this.at(T.Name) ? this.skip().image : '';
      const array = this.SUBRULE(this.selects);
      if (this.at(T.Hash)) {
        this.complain('`(`');
        parameters = this.skip() && this.SUBRULE(this.connectionList);
      }
      const pins = this.SUBRULE(this.connectionList);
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
    } while (this.anyOf(this.comma));
    this.close(T.Semicolon);
  });

  private readonly instanceHeads: IOrAlt<Token>[] = [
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
  ];

  private readonly subroutine = this.RULE('subroutine', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Function);
    const returns = this.SUBRULE(this.prefix).type;
    let name = this.anyWord();
    while (this.at(T.Scope) || this.at(T.Dot)) name += this.skip().image + this.anyWord();
    const body = this.collect(() => {
      this.OPTION(() => {
        const prefixStart = this.CONSUME(T.Open).startOffset;
        const first: Prefix = { role: 'port', direction: 'input', netType: undefined, type: implicitType, prefixStart };
        let direction = first.direction;
        this.declarationList(
          first,
          () => this.SUBRULE1(this.prefix),
          (prefix = first) =>
            this.SUBRULE(this.declarator, {
              ARGS: [{ ...prefix, direction: (direction = prefix.direction ?? direction) }],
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
}
