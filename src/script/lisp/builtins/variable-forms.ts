import { asName, car, cdr, fixed, type Primitive, type Primitives, variadic, wrongType } from '../arguments.js';
import { headed } from './control-forms.js';
import type { Binding, Interpreter } from '../interpreter.js';
import { Cons, type LispValue, Signal, symbol, symbolName } from '../values.js';

/** Something that `setf` can store in. */
interface Place {
  get(): LispValue;
  set(value: LispValue): LispValue;
}

function variablePlace(lisp: Interpreter, variable: LispValue): Place {
  const name = asName(variable);
  return {
    get: () => lisp.valueOf(name),
    set(value) {
      lisp.assign(name, value);
      return value;
    },
  };
}

function placeOf(lisp: Interpreter, form: LispValue): Place {
  if (!(form instanceof Cons)) return variablePlace(lisp, form);
  const args = lisp.items(form.cdr).map((argument) => lisp.evaluate(argument));
  const [first = null, second = null] = args;
  const call = (name: string, ...values: LispValue[]): LispValue => lisp.call(symbol(name), values);
  const set = (value: LispValue): LispValue => {
    switch (symbolName(form.car)) {
      case 'car':
        return call('setcar', first, value);
      case 'cdr':
        return call('setcdr', first, value);
      case 'nth':
        return call('setcar', call('nthcdr', first, second), value);
      case 'aref':
        return call('aset', first, second, value);
      case 'gethash':
        return call('puthash', first, value, second);
      default:
        throw wrongType('a variable, or a call of car, cdr, nth, aref or gethash', form);
    }
  };
  return { get: () => lisp.call(form.car, [...args]), set };
}

function assignments(locate: (lisp: Interpreter, target: LispValue) => Place): Primitive {
  return variadic(0, (lisp, args) => {
    if (args.length % 2 !== 0) throw new Signal('wrong-number-of-arguments', 'an assignment lacks its last value');
    let value: LispValue = null;
    for (let index = 0; index < args.length; index += 2) {
      value = locate(lisp, args[index] ?? null).set(lisp.evaluate(args[index + 1] ?? null));
    }
    return value;
  });
}

function* bindingsOf(lisp: Interpreter, specifications: LispValue): Generator<Binding> {
  for (const specification of lisp.items(specifications)) {
    const [name = null, form = null, ...extra] =
      specification instanceof Cons ? lisp.items(specification) : [specification];
    if (extra.length > 0) throw wrongType('a variable and one value', specification);
    yield [asName(name), lisp.evaluate(form)];
  }
}

function definition(overwrites: boolean): Primitive {
  return headed((lisp, variable, [form]) => {
    const name = asName(variable);
    if (form !== undefined && (overwrites || !lisp.variables.has(name))) lisp.assign(name, lisp.evaluate(form));
    return variable;
  });
}

function adjustment(operator: string): Primitive {
  return fixed(1, 2, (lisp, target, amount) => {
    const place = placeOf(lisp, target);
    return place.set(lisp.call(symbol(operator), [place.get(), lisp.evaluate(amount ?? 1n)]));
  });
}

export function variableForms(): Primitives {
  return {
    setq: assignments(variablePlace),
    'setq-default': assignments(variablePlace),
    'setq-local': assignments((lisp, variable) => {
      lisp.localNames.add(asName(variable));
      return variablePlace(lisp, variable);
    }),
    setf: assignments(placeOf),
    let: headed((lisp, bindings, body) => lisp.bind([...bindingsOf(lisp, bindings)], () => lisp.progn(body))),
    'let*': headed((lisp, bindings, body) => lisp.bind(bindingsOf(lisp, bindings), () => lisp.progn(body))),
    defvar: definition(false),
    'defvar-local': definition(false),
    defcustom: definition(false),
    defconst: definition(true),
    push: fixed(2, 2, (lisp, form, target) => {
      const item = lisp.evaluate(form);
      const place = placeOf(lisp, target);
      return place.set(new Cons(item, place.get()));
    }),
    pop: fixed(1, 1, (lisp, target) => {
      const place = placeOf(lisp, target);
      const items = place.get();
      place.set(cdr(items));
      return car(items);
    }),
    'cl-incf': adjustment('+'),
    'cl-decf': adjustment('-'),
    incf: adjustment('+'),
    decf: adjustment('-'),
  };
}
