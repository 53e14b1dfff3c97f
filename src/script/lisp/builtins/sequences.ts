import {
  asCount,
  asIndex,
  characterCode,
  fixed,
  outOfRange,
  type Primitive,
  type Primitives,
  sliceBounds,
  unary,
  variadic,
  wrongType,
} from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { byContents, byIdentity, type Sameness } from './lists.js';
import { concat } from './strings.js';
import { Cons, type LispValue, list } from '../values.js';

/** Items as a sequence of the same kind as `model`. */
function like(lisp: Interpreter, model: LispValue, items: LispValue[]): LispValue {
  return typeof model === 'string' ? concat(lisp, [items]) : Array.isArray(model) ? items : list(items);
}

function mapped(lisp: Interpreter, callee: LispValue, sequence: LispValue): LispValue[] {
  return lisp.elements(sequence).map((item) => lisp.call(callee, [item]));
}

function itemAt(lisp: Interpreter, sequence: LispValue, index: LispValue): LispValue {
  const items = typeof sequence === 'string' || Array.isArray(sequence) ? sequence : lisp.elements(sequence);
  const item = items[asIndex(index)];
  if (item === undefined) throw outOfRange(sequence, index);
  return typeof sequence === 'string' ? characterCode(sequence.slice(asIndex(index))) : item;
}

/** A function of a predicate and a sequence. */
function searching(
  run: (items: LispValue[], passes: (item: LispValue) => boolean) => LispValue | false | undefined,
): Primitive {
  return fixed(2, 2, (lisp, test, sequence) =>
    run(lisp.elements(sequence), (item) => lisp.call(test, [item]) !== null),
  );
}

function removal(same: Sameness): Primitive {
  return fixed(2, 2, (lisp, unwanted, sequence) => {
    const kept = lisp.elements(sequence).filter((item) => !same(lisp, unwanted, item));
    return like(lisp, sequence, kept);
  });
}

/** Sorts in place, as callers that drop the result rely on. */
function sort(lisp: Interpreter, sequence: LispValue, precedes: LispValue): LispValue {
  if (typeof sequence === 'string') throw wrongType('a list or a vector', sequence);
  const before = (a: LispValue, b: LispValue): boolean => lisp.call(precedes, [a, b]) !== null;
  const sorted = lisp.elements(sequence).sort((a, b) => (before(a, b) ? -1 : before(b, a) ? 1 : 0));
  if (Array.isArray(sequence)) return Object.assign(sequence, sorted);
  let cell: LispValue = sequence;
  for (const item of sorted) {
    if (!(cell instanceof Cons)) break;
    cell.car = item;
    cell = cell.cdr;
  }
  return sequence;
}

/** What works alike on lists, vectors and strings. */
export function sequenceFunctions(): Primitives {
  const mapcar = fixed(2, 2, (lisp, callee, sequence) => list(mapped(lisp, callee, sequence)));
  const reverse = fixed(1, 1, (lisp, sequence) => like(lisp, sequence, lisp.elements(sequence).reverse()));
  const keep = searching((items, passes) => list(items.filter(passes)));
  const drop = searching((items, passes) => list(items.filter((item) => !passes(item))));
  const find = searching((items, passes) => items.find(passes));
  const unique = fixed(1, 1, (lisp, sequence) =>
    list(lisp.elements(sequence).filter((item, index, all) => all.findIndex((x) => lisp.equal(x, item)) === index)),
  );
  const subsequence = fixed(2, 3, (lisp, sequence, from, to) => {
    const items = lisp.elements(sequence);
    return like(lisp, sequence, items.slice(...sliceBounds(items, from, to)));
  });
  return {
    length: fixed(1, 1, (lisp, sequence) =>
      BigInt((typeof sequence === 'string' || Array.isArray(sequence) ? sequence : lisp.elements(sequence)).length),
    ),
    elt: fixed(2, 2, itemAt),
    aref: fixed(2, 2, itemAt),
    aset: fixed(3, 3, (lisp, vector, index, value) => {
      if (!Array.isArray(vector)) throw wrongType('a vector', vector);
      itemAt(lisp, vector, index);
      return (vector[asIndex(index)] = value);
    }),
    vector: variadic(0, (_, items) => items),
    vectorp: unary((value) => Array.isArray(value)),
    vconcat: variadic(0, (lisp, sequences) => sequences.flatMap((sequence) => lisp.elements(sequence))),
    'make-vector': fixed(2, 2, (lisp, length, item) => {
      lisp.spend(asCount(length));
      return new Array<LispValue>(asCount(length)).fill(item);
    }),
    'copy-sequence': fixed(1, 1, (lisp, sequence) => like(lisp, sequence, lisp.elements(sequence))),
    reverse,
    nreverse: reverse,
    sort: fixed(2, 2, sort),
    mapcar,
    'seq-map': mapcar,
    mapc: fixed(2, 2, (lisp, callee, sequence) => {
      mapped(lisp, callee, sequence);
      return sequence;
    }),
    mapcan: fixed(2, 2, (lisp, callee, sequence) =>
      list(mapped(lisp, callee, sequence).flatMap((items) => lisp.items(items))),
    ),
    mapconcat: fixed(2, 3, (lisp, callee, sequence, separator) =>
      concat(lisp, mapped(lisp, callee, sequence), separator),
    ),
    remove: removal(byContents),
    delete: removal(byContents),
    remq: removal(byIdentity),
    delq: removal(byIdentity),
    'delete-dups': unique,
    'seq-uniq': unique,
    'seq-filter': keep,
    'cl-remove-if-not': keep,
    'seq-remove': drop,
    'cl-remove-if': drop,
    'seq-find': find,
    'cl-find-if': find,
    'seq-every-p': searching((items, passes) => items.every(passes)),
    'seq-some': fixed(2, 2, (lisp, test, sequence) =>
      lisp.elements(sequence).reduce<LispValue>((found, item) => found ?? lisp.call(test, [item]), null),
    ),
    'seq-reduce': fixed(3, 3, (lisp, callee, sequence, initial) =>
      lisp.elements(sequence).reduce((sum, item) => lisp.call(callee, [sum, item]), initial),
    ),
    'seq-position': fixed(2, 2, (lisp, sequence, wanted) => {
      const index = lisp.elements(sequence).findIndex((item) => lisp.equal(item, wanted));
      return index >= 0 && BigInt(index);
    }),
    'seq-subseq': subsequence,
    'cl-subseq': subsequence,
  };
}
