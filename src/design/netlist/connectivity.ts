/** The records of the connectivity database. */
import type { Location } from '../../source/source.js';
import type {
  Connection,
  Declaration,
  Expression,
  Instance,
  Item,
  Process,
  Reference,
  Select,
  Timed,
} from '../../syntax/tree.js';
import type { Part } from '../evaluation/parts.js';
import type { Entity, Overrides, Scope } from '../evaluation/scope.js';
import type { Conditional } from './conditions.js';
import type { Guard } from './guards.js';
import type { ModuleInterface, Port } from './module-interface.js';

/** `unknown` may be either or neither: a pin of a missing module, or a name in text that could not be parsed. */
export type Role = 'driver' | 'load' | 'bidirectional' | 'unknown';

export type Maker =
  | 'assign'
  | 'force'
  | 'blocking'
  | 'nonblocking'
  | 'initializer'
  | 'pin'
  | 'gate'
  /** Of a function or task. */
  | 'argument'
  /** An argument of a system task. */
  | 'system'
  /** In an event control or a delay. */
  | 'event'
  /** In a range of a declaration. */
  | 'dimension'
  /** In text that is passed over. */
  | 'opaque'
  /** Read in any other way. */
  | 'expression';

/** One mention of a name. */
export interface Use {
  /** Its selects give the bits: see `partOf`. */
  readonly reference: Reference;
  /** Absent for a macro, and for a name of another module or of a missing package. */
  readonly entity: Entity | undefined;
  readonly scope: Scope;
  readonly role: Role;
  readonly maker: Maker;
  /** The process, subroutine, continuous assignment or declaration that it stands in. */
  readonly owner: Item | undefined;
  readonly pin: Pin | undefined;
  readonly guard: Guard | undefined;
  /** Of the name; of the directive, for generated text. */
  readonly position: number;
  /** What its selects take of its net. The lint works that out once. */
  part: Part | undefined;
}

/** A declaration that a directive has made. It lies in no branch of the text, so it has its condition with it. */
export interface MadeDeclaration extends Declaration, Conditional {
  /** Such as `AUTOWIRE`. */
  readonly directive: string;
}

export const isMade = (declaration: Declaration): declaration is MadeDeclaration => 'directive' in declaration;

/** An instance that is written out, or that a directive makes. */
export interface InstanceRecord {
  readonly name: string;
  readonly module: string;
  /** Absent if a directive makes the whole instance. */
  readonly node: Instance | undefined;
  /** Absent for a gate, and if the module was not found. */
  readonly target: ModuleInterface | undefined;
  readonly scope: Scope;
  /** The dimensions of an instance array. */
  readonly array: readonly Select[];
  overrides: Overrides;
  readonly pins: Pin[];
  readonly guard?: Guard;
  readonly position: number;
}

export interface Pin {
  readonly instance: InstanceRecord;
  /** Empty for a terminal of a gate, and for a pin by position whose port is not known. */
  readonly name: string;
  readonly port: Port | undefined;
  readonly role: Role;
  readonly expression: Expression | undefined;
  /** As written or generated, with comments. */
  readonly text: string;
  /** Absent unless it is written by hand. */
  readonly connection: Connection | undefined;
  /** The directive that made it, such as `AUTOINST`, `.*`, `INST` or `@Instance`. */
  readonly directive: string | undefined;
  /** The template entry or rule that named its net. */
  readonly rule: Location | undefined;
  /** The rules that matched before that one, where each renames the result of the last. */
  readonly earlierRules?: readonly Location[];
  /** The user asked that no directive declare its nets. */
  readonly isPassive?: boolean;
  readonly position: number;
}

/** A value that is stored in a target: continuous, procedural or initial. */
export interface Transfer {
  readonly target: Expression;
  readonly value: Expression;
  readonly scope: Scope;
  readonly maker: Maker;
  readonly owner: Item | undefined;
  readonly guard: Guard | undefined;
}

/** A process or a statement under an event control, with the stretch of `Database.uses` that its body made. */
export interface Region {
  readonly item: Process | Timed;
  readonly scope: Scope;
  readonly firstUse: number;
  endUse: number;
}
