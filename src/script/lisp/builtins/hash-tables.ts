import { fixed, keywordArgument, type Primitives, unary, variadic, wrongType } from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { Cons, HashTable, type LispValue, symbolName } from '../values.js';

function asTable(value: LispValue): HashTable {
  if (!(value instanceof HashTable)) throw wrongType('a hash table', value);
  return value;
}

function slotOf(lisp: Interpreter, table: LispValue, key: LispValue): LispValue {
  const isCompound = key instanceof Cons || Array.isArray(key);
  return key instanceof HashTable || (isCompound && !asTable(table).comparesContents) ? key : lisp.print(key, true);
}

export function hashTableFunctions(): Primitives {
  return {
    'make-hash-table': variadic(0, (_, args) => new HashTable(symbolName(keywordArgument(args, ':test')) === 'equal')),
    'hash-table-p': unary((value) => value instanceof HashTable),
    'hash-table-count': unary((table) => BigInt(asTable(table).entries.size)),
    gethash: fixed(2, 3, (lisp, key, table, fallback) => {
      const entry = asTable(table).entries.get(slotOf(lisp, table, key));
      return entry ? entry[1] : fallback;
    }),
    puthash: fixed(3, 3, (lisp, key, value, table) => {
      asTable(table).entries.set(slotOf(lisp, table, key), [key, value]);
      return value;
    }),
    remhash: fixed(2, 2, (lisp, key, table) => {
      asTable(table).entries.delete(slotOf(lisp, table, key));
      return null;
    }),
    maphash: fixed(2, 2, (lisp, callee, table) => {
      for (const [key, value] of asTable(table).entries.values()) lisp.call(callee, [key, value]);
      return null;
    }),
  };
}
