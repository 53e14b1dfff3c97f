import type { Primitive } from '../arguments.js';
import { controlForms } from './control-forms.js';
import { formatFunctions } from './format.js';
import { hashTableFunctions } from './hash-tables.js';
import { hostForms, hostFunctions } from '../host.js';
import { listFunctions } from './lists.js';
import { matchFunctions } from './matching.js';
import { numberFunctions } from './numbers.js';
import { sequenceFunctions } from './sequences.js';
import { stringFunctions } from './strings.js';
import { symbolFunctions } from './symbols.js';
import { variableForms } from './variable-forms.js';

interface Library {
  /** These get their arguments unevaluated. */
  readonly specialForms: ReadonlyMap<string, Primitive>;
  readonly functions: ReadonlyMap<string, Primitive>;
}

let shared: Library | undefined;

/** Everything built in. Most runs evaluate no Lisp, so it is put together on first use. */
export function library(): Library {
  return (shared ??= {
    specialForms: new Map([controlForms, variableForms, hostForms].flatMap((table) => Object.entries(table()))),
    functions: new Map(
      [
        formatFunctions,
        hashTableFunctions,
        hostFunctions,
        listFunctions,
        matchFunctions,
        numberFunctions,
        sequenceFunctions,
        stringFunctions,
        symbolFunctions,
      ].flatMap((table) => Object.entries(table())),
    ),
  });
}
