/**
 * The syntax tree: what bears on connectivity, as plain unions. A position is an offset in the parsed text, or lies
 * past its end for what came from an include or a macro; `Origins` tells which.
 */

export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * A pair of brackets, in a declaration or after a name. `[]` and `[*]` have no bounds. Bounds that are plain numbers
 * have no positions, since all places that spell them alike share one node.
 */
export interface Select {
  readonly kind: 'select';
  readonly left: Expression | undefined;
  readonly operator: ':' | '+:' | '-:' | undefined;
  readonly right: Expression | undefined;
  /** As written, with its brackets and macros. */
  readonly text: string;
}

export interface Member {
  readonly kind: 'member';
  readonly name: string;
}

/** A name with its selects and members. A system name keeps its `$`, and an unexpanded macro its backtick. */
export interface Reference extends Span {
  readonly kind: 'reference';
  readonly name: string;
  readonly package: string | undefined;
  readonly steps: readonly (Select | Member)[];
}

export interface Literal extends Span {
  readonly kind: 'number' | 'string';
  readonly text: string;
}

export interface Unary extends Span {
  readonly kind: 'unary';
  readonly operator: string;
  readonly operand: Expression;
}

/** A run of operators of one precedence, kept flat so that a long sum costs no stack. */
export interface Binary extends Span {
  readonly kind: 'binary';
  readonly first: Expression;
  readonly rest: readonly { readonly operator: string; readonly operand: Expression }[];
}

/** `a ? b : c ? d : e`, kept flat. */
export interface Conditional extends Span {
  readonly kind: 'conditional';
  readonly arms: readonly { readonly condition: Expression; readonly value: Expression }[];
  readonly otherwise: Expression;
}

export interface Parenthesized extends Span {
  readonly kind: 'parenthesized';
  readonly inner: Expression;
}

/** `{a, b}` and `{n{a}}`; `'{a, key: b}`; `{<<{a}}`. */
export interface Braces extends Span {
  readonly kind: 'concatenation' | 'pattern' | 'stream';
  readonly items: readonly Expression[];
  /** The key of each item of a pattern that has one. */
  readonly keys: readonly (Expression | undefined)[];
  /** The replication count, or the slice size of a stream. */
  readonly count: Expression | undefined;
}

export interface Call extends Span {
  readonly kind: 'call';
  readonly callee: Reference;
  readonly arguments: readonly Connection[];
}

export interface Cast extends Span {
  readonly kind: 'cast';
  /** A type, the name of one, or a width. */
  readonly target: Expression;
  readonly operand: Expression;
}

export interface TypeExpression extends Span {
  readonly kind: 'type';
  readonly type: DataType;
}

/** `=`, `<=`, `+=` and their like; `++` and `--` have no value. */
export interface Assignment extends Span {
  readonly kind: 'assignment';
  readonly operator: string;
  readonly target: Expression;
  readonly value: Expression | undefined;
}

/** Any other expression: its parts are read, and its value and width are unknown. */
export interface OtherExpression extends Span {
  readonly kind: 'other';
  readonly parts: readonly Expression[];
}

export type Expression =
  | Reference
  | Literal
  | Unary
  | Binary
  | Conditional
  | Parenthesized
  | Braces
  | Call
  | Cast
  | TypeExpression
  | Assignment
  | OtherExpression;

/** A pin, a parameter override or an argument. */
export interface Connection extends Span {
  /** `.a(b)`, `b`, `.a` or `.*`. */
  readonly style: 'named' | 'ordered' | 'implicit' | 'wildcard';
  readonly name: string | undefined;
  /** Absent if left open. */
  readonly expression: Expression | undefined;
  /** What stands between the parentheses of a named one, comments included; or the expression as written. */
  readonly text: string;
}

/** From a `(` to just past its `)`. */
export interface ConnectionList extends Span {
  readonly connections: readonly Connection[];
}

export interface EnumLabel {
  readonly name: string;
  readonly start: number;
  /** `name[3]` stands for several labels. */
  readonly range: Select | undefined;
  readonly value: Expression | undefined;
}

export type TypeBody =
  | { readonly kind: 'enum'; readonly base: DataType; readonly labels: readonly EnumLabel[] }
  | { readonly kind: 'struct' | 'union'; readonly isPacked: boolean; readonly members: readonly Declaration[] }
  | { readonly kind: 'typeof'; readonly of: Expression };

export interface DataType {
  /** A keyword or a user's name; absent if only a sign or a range is given, or nothing. */
  readonly name: string | undefined;
  readonly isUserType: boolean;
  readonly package: string | undefined;
  readonly modport: string | undefined;
  readonly body: TypeBody | undefined;
  /** The type as written, up to its modport, sign or dimensions. */
  readonly text: string;
  readonly signing: 'signed' | 'unsigned' | undefined;
  readonly packed: readonly Select[];
}

export type Direction = 'input' | 'output' | 'inout' | 'ref';

/** One declared name; `start` and `end` are those of the name. */
export interface Declaration extends Span {
  readonly kind: 'declaration';
  readonly role: 'port' | 'signal' | 'parameter' | 'localparam' | 'genvar' | 'typedef';
  readonly name: string;
  /** Absent for an interface port, and for what is no port. */
  readonly direction: Direction | undefined;
  /** `wire`, `tri` and their like. */
  readonly netType: string | undefined;
  readonly type: DataType;
  readonly unpacked: readonly Select[];
  readonly value: Expression | undefined;
  readonly valueText: string | undefined;
  /** Where the words before the first name begin: at `input` for both names of `input wire a, b`. */
  readonly prefixStart: number;
}

export interface Import extends Span {
  readonly kind: 'import';
  readonly package: string;
  /** `*` for all. */
  readonly name: string;
}

export interface ContinuousAssignment extends Span {
  readonly kind: 'assign';
  /** `assign`, `force`, `alias` or `defparam`. */
  readonly keyword: string;
  readonly assignment: Assignment;
  /** It states drive strengths. */
  readonly hasStrength: boolean;
}

/** `always` in its kinds, `initial` or `final`. */
export interface Process extends Span {
  readonly kind: 'process';
  readonly keyword: string;
  readonly body: readonly Item[];
}

/** A statement after `@...`, `#...` or `wait`. */
export interface Timed extends Span {
  readonly kind: 'timed';
  readonly events: readonly Expression[];
  /** The parentheses of an `@(...)`. */
  readonly list: Span | undefined;
  readonly body: readonly Item[];
}

/** A loop in procedural code, or a generate loop outside it. The same holds for `If`, `Case` and `Block`. */
export interface Loop extends Span {
  readonly kind: 'loop';
  readonly keyword: string;
  readonly setup: readonly Item[];
  /** Also the count of a `repeat`, and the array of a `foreach`. */
  readonly condition: Expression | undefined;
  readonly steps: readonly Expression[];
  readonly body: readonly Item[];
}

/** An `if` with its whole `else if` chain. */
export interface If extends Span {
  readonly kind: 'if';
  readonly arms: readonly { readonly condition: Expression; readonly body: readonly Item[] }[];
  readonly otherwise: readonly Item[];
}

export interface Case extends Span {
  readonly kind: 'case';
  readonly keyword: string;
  readonly subject: Expression | undefined;
  /** The default arm has no labels. */
  readonly arms: readonly { readonly labels: readonly Expression[]; readonly body: readonly Item[] }[];
}

export interface Block extends Span {
  readonly kind: 'block';
  readonly label: string | undefined;
  readonly body: readonly Item[];
}

export interface ExpressionStatement extends Span {
  readonly kind: 'expression';
  readonly expression: Expression;
}

/** `return`, `break`, `continue`, `disable`, `release`, `deassign` or `->`. */
export interface Jump extends Span {
  readonly kind: 'jump';
  readonly keyword: string;
  readonly value: Expression | undefined;
}

/** One instance; `start` is that of its statement, and `end` lies past its pins. */
export interface Instance extends Span {
  readonly kind: 'instance';
  readonly module: string;
  /** Empty for a gate without a name. */
  readonly name: string;
  readonly isGate: boolean;
  /** Made by `bind`: its connections belong to another module. */
  readonly isBound: boolean;
  readonly array: readonly Select[];
  readonly parameters: ConnectionList | undefined;
  readonly pins: ConnectionList;
}

/** A function or task; its ports are the first declarations of its body. */
export interface Subroutine extends Span {
  readonly kind: 'subroutine';
  readonly name: string;
  readonly returns: DataType;
  readonly body: readonly Item[];
}

export interface Modport extends Span {
  readonly kind: 'modport' | 'clocking';
  readonly name: string;
  /** `group` is a direction, `clocking`, `import` or `export`; it is empty in the event of a clocking block. */
  readonly entries: readonly { readonly group: string; readonly name: string }[];
}

/** Text that is passed over, with the names in it. */
export interface Opaque extends Span {
  readonly kind: 'opaque';
  /** The names of a known construct are read. Of a macro that has no definition, or of an error, nothing is known. */
  readonly reason: 'construct' | 'macro' | 'error';
  readonly names: readonly Reference[];
  /** The name of the class, property, `let` and so on. */
  readonly declares: string | undefined;
}

export type Item =
  | Declaration
  | Import
  | ContinuousAssignment
  | Process
  | Timed
  | Loop
  | If
  | Case
  | Block
  | ExpressionStatement
  | Jump
  | Instance
  | Subroutine
  | Modport
  | Opaque;

/** A port as a header lists it. */
export interface PortName {
  readonly name: string;
  readonly start: number;
  /** What an explicit port stands for in its module: the `{b, c}` of `.a({b, c})`. */
  readonly inner?: Expression;
  /** The direction of an explicit port, if the header gives it. */
  readonly innerDirection?: Direction;
}

/** A module, interface, program, primitive, checker or package. Its header's declarations lead its items. */
export interface Definition extends Span {
  readonly keyword: string;
  readonly name: string;
  /** The parentheses of the header's parameters and ports. */
  readonly parameterList: Span | undefined;
  readonly portList: Span | undefined;
  /** The ports in the header's order, whether it declares or only names them. */
  readonly portNames: readonly PortName[];
  readonly items: readonly Item[];
}
