/** Symbols are the same if their names are, so no table of them outlives a file. */
export class LispSymbol {
  constructor(readonly name: string) {}
}

export class Cons {
  constructor(
    public car: LispValue,
    public cdr: LispValue,
  ) {}
}

export class HashTable {
  /** Keyed by a key's printed form, or by the key itself where identity counts. */
  readonly entries = new Map<LispValue, readonly [key: LispValue, value: LispValue]>();

  constructor(readonly comparesContents: boolean) {}
}

/** `nil` is null and `t` is true; an integer is a bigint, a float a number and a vector an array. */
export type LispValue = null | true | bigint | number | string | LispSymbol | Cons | HashTable | LispValue[];

export type LispNumber = bigint | number;

/** An error on its way to a `condition-case`, or out of the interpreter. */
export class Signal extends Error {
  constructor(
    readonly condition: string,
    message: string,
    readonly data: LispValue = list([message]),
  ) {
    super(message);
  }

  private isBlamed = false;

  /** Names the innermost function in a complaint about an argument, which alone would not say whose it is. */
  blame(functionName: string): void {
    if (this.isBlamed || !['wrong-type-argument', 'args-out-of-range'].includes(this.condition)) return;
    this.message = `\`${functionName}\`: ${this.message}`;
    this.isBlamed = true;
  }
}

export function symbol(name: string): LispValue {
  return name === 'nil' ? null : name === 't' ? true : new LispSymbol(name);
}

/** Undefined for a value that is no symbol. */
export function symbolName(value: LispValue | undefined): string | undefined {
  return value instanceof LispSymbol ? value.name : value === null ? 'nil' : value === true ? 't' : undefined;
}

export function list(items: readonly LispValue[], tail: LispValue = null): LispValue {
  return items.reduceRight<LispValue>((rest, item) => new Cons(item, rest), tail);
}

/** The items of a list; undefined if the value is something else, or a dotted or circular list. */
export function listItems(value: LispValue): LispValue[] | undefined {
  const items: LispValue[] = [];
  let rest = value;
  // A cycle comes back to the cell that was noted at the last power of two.
  let noted: LispValue = null;
  while (rest instanceof Cons && rest !== noted) {
    if ((items.length & (items.length - 1)) === 0) noted = rest;
    items.push(rest.car);
    rest = rest.cdr;
  }
  return rest === null ? items : undefined;
}

export function isNumber(value: LispValue): value is LispNumber {
  return typeof value === 'bigint' || typeof value === 'number';
}

/** Whether a value is a list that starts with this symbol. */
export function startsWith(value: LispValue, name: string): boolean {
  return value instanceof Cons && symbolName(value.car) === name;
}

export function eq(a: LispValue, b: LispValue): boolean {
  return Object.is(a, b) || (a instanceof LispSymbol && b instanceof LispSymbol && a.name === b.name);
}
