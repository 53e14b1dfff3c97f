import {
  asCons,
  asCount,
  asIndex,
  asName,
  asNumber,
  asString,
  car,
  cdr,
  fixed,
  type Primitive,
  type Primitives,
  unary,
  variadic,
} from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { Cons, eq, type LispValue, list, Signal, symbol, symbolName } from '../values.js';

export type Sameness = (lisp: Interpreter, a: LispValue, b: LispValue) => boolean;

export const byIdentity: Sameness = (_, a, b) => eq(a, b);
export const byContents: Sameness = (lisp, a, b) => lisp.equal(a, b);

function nthcdr(lisp: Interpreter, count: number, items: LispValue): LispValue {
  let rest = items;
  for (let index = 0; index < count && rest !== null; index++) {
    lisp.spend(1);
    rest = cdr(rest);
  }
  return rest;
}

/** The rest of a list from the first item that passes a test. */
function tailWhere(lisp: Interpreter, items: LispValue, test: (item: LispValue) => boolean): LispValue {
  let rest = items;
  while (rest !== null && !test(car(rest))) rest = nthcdr(lisp, 1, rest);
  return rest;
}

function membership(same: Sameness): Primitive {
  return fixed(2, 2, (lisp, wanted, items) => tailWhere(lisp, items, (item) => same(lisp, wanted, item)));
}

function entryWhere(lisp: Interpreter, entries: LispValue, test: (entry: Cons) => boolean): LispValue {
  return car(tailWhere(lisp, entries, (entry) => entry instanceof Cons && test(entry)));
}

function association(side: 'car' | 'cdr', same: Sameness): Primitive {
  return fixed(2, 3, (lisp, key, entries, test) =>
    entryWhere(lisp, entries, (entry) =>
      test === null ? same(lisp, entry[side], key) : lisp.call(test, [entry[side], key]) !== null,
    ),
  );
}

function setter(side: 'car' | 'cdr'): Primitive {
  return fixed(2, 2, (_, cell, value) => (asCons(cell)[side] = value));
}

/** The cell of a property list that holds a property's value. */
function valueCell(lisp: Interpreter, properties: LispValue, name: LispValue): LispValue {
  let rest = properties;
  while (rest !== null && !eq(car(rest), name)) rest = nthcdr(lisp, 2, rest);
  return cdr(rest);
}

function joinInPlace(lisp: Interpreter, lists: LispValue[]): LispValue {
  return lists.reduceRight((tail, items) => {
    if (items === null) return tail;
    if (tail !== null) asCons(nthcdr(lisp, lisp.items(items).length - 1, items)).cdr = tail;
    return items;
  }, null);
}

function numberSequence(lisp: Interpreter, from: LispValue, to: LispValue, by: LispValue): LispValue {
  if (to === null) return list([from]);
  const [end, step] = [asNumber(to), asNumber(by ?? 1n)];
  if (Number(step) === 0) throw new Signal('error', 'the step of `number-sequence` cannot be zero');
  const numbers: LispValue[] = [];
  for (let value = asNumber(from); step > 0 ? value <= end : value >= end;) {
    const offset = lisp.call(symbol('*'), [BigInt(numbers.push(value)), step]);
    value = asNumber(lisp.call(symbol('+'), [from, offset]));
  }
  return list(numbers);
}

/** `cadr` and its kin, whose letters say which way to go, from the right. */
function accessors(): Primitives {
  const paths = ['a', 'd', 'aa', 'ad', 'da', 'dd', 'ada', 'add', 'ddd', 'addd'];
  const follow = (path: string): Primitive =>
    unary((start) => [...path].reduceRight((value, letter) => (letter === 'a' ? car(value) : cdr(value)), start));
  return Object.fromEntries(paths.map((path) => [`c${path}r`, follow(path)]));
}

export function listFunctions(): Primitives {
  return {
    ...accessors(),
    cons: fixed(2, 2, (_, head, tail) => new Cons(head, tail)),
    list: variadic(0, (_, items) => list(items)),
    'make-list': fixed(2, 2, (lisp, length, item) => {
      lisp.spend(asCount(length));
      return list(new Array<LispValue>(asCount(length)).fill(item));
    }),
    'number-sequence': fixed(1, 3, numberSequence),
    consp: unary((value) => value instanceof Cons),
    atom: unary((value) => !(value instanceof Cons)),
    listp: unary((value) => value === null || value instanceof Cons),
    'car-safe': unary((value) => value instanceof Cons && value.car),
    'cdr-safe': unary((value) => value instanceof Cons && value.cdr),
    setcar: setter('car'),
    setcdr: setter('cdr'),
    nth: fixed(2, 2, (lisp, index, items) => car(nthcdr(lisp, asIndex(index), items))),
    nthcdr: fixed(2, 2, (lisp, count, items) => nthcdr(lisp, asIndex(count), items)),
    last: fixed(1, 2, (lisp, items, count) => nthcdr(lisp, lisp.items(items).length - asIndex(count ?? 1n), items)),
    butlast: fixed(1, 2, (lisp, items, count) => list(lisp.items(items).slice(0, -asCount(count ?? 1n) || Infinity))),
    append: variadic(0, (lisp, lists) =>
      lists.slice(0, -1).reduceRight((tail, items) => list(lisp.elements(items), tail), lists.at(-1) ?? null),
    ),
    nconc: variadic(0, joinInPlace),
    member: membership(byContents),
    memq: membership(byIdentity),
    memql: membership(byIdentity),
    'member-ignore-case': membership((_, a, b) => asString(a).toLowerCase() === asString(b).toLowerCase()),
    assoc: association('car', byContents),
    assq: association('car', byIdentity),
    rassoc: association('cdr', byContents),
    rassq: association('cdr', byIdentity),
    'assoc-default': fixed(2, 3, (lisp, key, entries, test) => cdr(lisp.call(symbol('assoc'), [key, entries, test]))),
    'assoc-string': fixed(2, 3, (lisp, key, entries, foldsCase) => {
      const textOf = (value: LispValue): string => {
        const text = symbolName(value) ?? asString(value);
        return foldsCase === null ? text : text.toLowerCase();
      };
      return car(
        tailWhere(lisp, entries, (entry) => textOf(entry instanceof Cons ? entry.car : entry) === textOf(key)),
      );
    }),
    'alist-get': fixed(2, 5, (lisp, key, entries, fallback, _removes, test) => {
      const entry = lisp.call(symbol('assq'), [key, entries, test]);
      return entry === null ? fallback : cdr(entry);
    }),
    'plist-get': fixed(2, 2, (lisp, properties, name) => car(valueCell(lisp, properties, name))),
    'plist-put': fixed(3, 3, (lisp, properties, name, value) => {
      const cell = valueCell(lisp, properties, name);
      if (cell === null) return joinInPlace(lisp, [properties, list([name, value])]);
      asCons(cell).car = value;
      return properties;
    }),
    'add-to-list': fixed(2, 3, (lisp, variable, item, atEnd) => {
      const name = asName(variable);
      const items = lisp.items(lisp.valueOf(name));
      if (!items.some((other) => lisp.equal(item, other))) {
        lisp.assign(name, list(atEnd === null ? [item, ...items] : [...items, item]));
      }
      return lisp.valueOf(name);
    }),
  };
}
