import { asName, asString, car, cdr, fixed, type Primitives, unary, variadic } from '../arguments.js';
import { Thrown } from './control-forms.js';
import { format } from './format.js';
import { library } from './library.js';
import { describeLisp } from '../printer.js';
import { readLisp } from '../reader.js';
import { eq, LispSymbol, Signal, startsWith, symbol, symbolName } from '../values.js';

/** Symbols, calls and errors. */
export function symbolFunctions(): Primitives {
  const isNil = unary((value) => value === null);
  const identical = fixed(2, 2, (_, a, b) => eq(a, b));
  const set = fixed(2, 2, (lisp, variable, value) => {
    lisp.assign(asName(variable), value);
    return value;
  });
  const setFunction = fixed(2, 3, (lisp, name, definition) => {
    lisp.functions.set(asName(name), definition);
    return name;
  });
  const makeLocal = fixed(1, 1, (lisp, variable) => {
    lisp.localNames.add(asName(variable));
    return variable;
  });
  const makeSymbol = fixed(0, 1, (lisp, name) => symbol(`${asString(name ?? 'g')}#${lisp.symbolsMade++}`));
  const raise = (condition: string): Primitives[string] =>
    variadic(1, (lisp, args) => {
      throw new Signal(condition, format(lisp, args));
    });
  return {
    not: isNil,
    null: isNil,
    eq: identical,
    eql: identical,
    equal: fixed(2, 2, (lisp, a, b) => lisp.equal(a, b)),
    identity: unary((value) => value),
    ignore: variadic(0, () => null),
    symbolp: unary((value) => symbolName(value) !== undefined),
    keywordp: unary((value) => symbolName(value)?.startsWith(':')),
    booleanp: unary((value) => value === null || value === true),
    'symbol-name': unary(asName),
    intern: unary((name) => symbol(asString(name))),
    'intern-soft': fixed(1, 1, (lisp, text) => {
      const name = symbolName(text) ?? asString(text);
      return (lisp.variables.has(name) || lisp.isFunction(name)) && symbol(name);
    }),
    'make-symbol': makeSymbol,
    gensym: makeSymbol,
    'symbol-value': fixed(1, 1, (lisp, variable) => lisp.evaluate(symbol(asName(variable)))),
    set,
    'set-default': set,
    boundp: fixed(1, 1, (lisp, variable) => {
      const name = asName(variable);
      return !(variable instanceof LispSymbol) || name.startsWith(':') || lisp.variables.has(name);
    }),
    makunbound: fixed(1, 1, (lisp, variable) => {
      lisp.assign(asName(variable), undefined);
      return variable;
    }),
    'make-local-variable': makeLocal,
    'make-variable-buffer-local': makeLocal,
    fboundp: fixed(1, 1, (lisp, name) => lisp.isFunction(asName(name)) || library().specialForms.has(asName(name))),
    functionp: fixed(1, 1, (lisp, value) =>
      value instanceof LispSymbol ? lisp.isFunction(value.name) : startsWith(value, 'lambda'),
    ),
    fset: setFunction,
    defalias: setFunction,
    funcall: variadic(1, (lisp, [callee = null, ...args]) => lisp.call(callee, args)),
    apply: variadic(2, (lisp, [callee = null, ...args]) =>
      lisp.call(callee, [...args.slice(0, -1), ...lisp.items(args.at(-1) ?? null)]),
    ),
    eval: fixed(1, 2, (lisp, form) => lisp.evaluate(form)),
    read: fixed(1, 1, (lisp, text) => readLisp(asString(text), lisp.location)),
    throw: fixed(2, 2, (lisp, tag, value) => {
      if (lisp.catchTags.some((active) => eq(active, tag))) throw new Thrown(tag, value);
      throw new Signal('no-catch', `no \`catch\` for the tag ${describeLisp(tag)}`);
    }),
    error: raise('error'),
    'user-error': raise('user-error'),
    signal: fixed(2, 2, (_, condition, data) => {
      throw new Signal(asName(condition), `${asName(condition)} ${describeLisp(data)}`, data);
    }),
    'error-message-string': unary((error) => {
      const message = car(cdr(error));
      return typeof message === 'string' ? message : describeLisp(error);
    }),
  };
}
