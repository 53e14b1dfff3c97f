import { SourceError } from '../../../source/diagnostics.js';
import { checkLimit } from '../../../source/limits.js';
import { asInteger, asName, car, cdr, fixed, type Primitive, type Primitives, unary, variadic } from '../arguments.js';
import type { Interpreter } from '../interpreter.js';
import { Cons, eq, type LispValue, list, Signal, startsWith, symbol, symbolName } from '../values.js';

/** A `throw` on its way to its `catch`. It is no Error, whose stack trace would be slow to make. */
export class Thrown {
  constructor(
    readonly tag: LispValue,
    readonly value: LispValue,
  ) {}
}

/** What unwinding the stack costs, in steps. */
const unwindingSteps = 100;

/** A form of one argument and a body. */
export function headed(run: (lisp: Interpreter, head: LispValue, body: LispValue[]) => LispValue): Primitive {
  return variadic(1, (lisp, [head = null, ...body]) => run(lisp, head, body));
}

function backquote(lisp: Interpreter, template: LispValue, depth: number): LispValue {
  checkLimit('nesting', depth, lisp.location);
  if (Array.isArray(template)) return lisp.items(backquote(lisp, list(template), depth + 1));
  const parts: LispValue[][] = [];
  let rest: LispValue = template;
  for (; rest instanceof Cons && !startsWith(rest, ','); rest = rest.cdr) {
    lisp.spend(1);
    const item = rest.car;
    if (!startsWith(item, ',@')) parts.push([backquote(lisp, item, depth + 1)]);
    else parts.push(lisp.items(lisp.evaluate(car(cdr(item)))));
  }
  return list(
    parts.flatMap((part) => part),
    rest instanceof Cons ? lisp.evaluate(car(rest.cdr)) : rest,
  );
}

/** Runs the body of `dolist` or `dotimes` with its variable bound to each value. */
function loop(valuesOf: (lisp: Interpreter, source: LispValue) => Iterable<LispValue>, keepsLast: boolean): Primitive {
  return headed((lisp, head, body) => {
    const [variable = null, form = null, ...result] = lisp.items(head);
    const name = asName(variable);
    const source = lisp.evaluate(form);
    for (const value of valuesOf(lisp, source)) {
      lisp.spend(1);
      lisp.bind([[name, value]], () => lisp.progn(body));
    }
    return lisp.bind([[name, keepsLast ? source : null]], () => lisp.progn(result));
  });
}

function* countUpTo(end: bigint): Generator<bigint> {
  for (let index = 0n; index < end; index++) yield index;
}

function catchThrow(lisp: Interpreter, tagForm: LispValue, body: LispValue[]): LispValue {
  const tag = lisp.evaluate(tagForm);
  lisp.catchTags.push(tag);
  try {
    return lisp.progn(body);
  } catch (error) {
    if (!(error instanceof Thrown) || !eq(error.tag, tag)) throw error;
    lisp.spend(unwindingSteps / 10);
    return error.value;
  } finally {
    lisp.catchTags.pop();
  }
}

/** The error as Lisp sees it. It must not catch a limit or a refusal to run a program, so those pass on. */
function catchable(lisp: Interpreter, error: unknown): Signal {
  lisp.spend(unwindingSteps);
  if (error instanceof Signal) return error;
  if (error instanceof SourceError && error.finding.code === 'file') return new Signal('file-error', error.message);
  if (error instanceof SourceError && error.finding.code === 'script') return new Signal('error', error.message);
  throw error;
}

function conditionCase(lisp: Interpreter, [variable = null, form = null, ...handlers]: LispValue[]): LispValue {
  try {
    return lisp.evaluate(form);
  } catch (error) {
    const { condition, data } = catchable(lisp, error);
    const handler = handlers.find((candidate) => {
      const handled = car(candidate);
      const names = (handled instanceof Cons ? lisp.items(handled) : [handled]).map(symbolName);
      return names.some((name) => name === condition || name === 'error' || name === 't');
    });
    if (handler === undefined) throw error;
    const run = (): LispValue => lisp.progn(lisp.items(cdr(handler)));
    return variable === null ? run() : lisp.bind([[asName(variable), new Cons(symbol(condition), data)]], run);
  }
}

/** A form that runs the first clause whose head accepts a value. */
function dispatch(accepts: (lisp: Interpreter, head: LispValue, value: LispValue) => boolean): Primitive {
  return headed((lisp, form, clauses) => {
    const value = lisp.evaluate(form);
    const clause = clauses.find((candidate) => accepts(lisp, car(candidate), value));
    return lisp.progn(lisp.items(cdr(clause ?? null)));
  });
}

function caseAccepts(lisp: Interpreter, keys: LispValue, value: LispValue): boolean {
  if (keys === true || symbolName(keys) === 'otherwise') return true;
  return (keys === null || keys instanceof Cons ? lisp.items(keys) : [keys]).some((key) => eq(key, value));
}

function patternAccepts(lisp: Interpreter, pattern: LispValue, value: LispValue): boolean {
  if (startsWith(pattern, 'quote')) return lisp.equal(car(cdr(pattern)), value);
  if (startsWith(pattern, 'or')) return lisp.items(cdr(pattern)).some((each) => patternAccepts(lisp, each, value));
  const name = symbolName(pattern);
  if (name === '_' || name === 't') return true;
  if (!(pattern instanceof Cons) && (name === undefined || name.startsWith(':'))) return lisp.equal(pattern, value);
  throw new Signal('error', '`pcase` supports only constants, `or` and `_` as patterns');
}

function define(wrap: (lambda: Cons) => LispValue): Primitive {
  return variadic(2, (lisp, [name = null, ...rest]) => {
    lisp.functions.set(asName(name), wrap(new Cons(symbol('lambda'), list(rest))));
    return name;
  });
}

export function controlForms(): Primitives {
  const progn = variadic(0, (lisp, body) => lisp.progn(body));
  const declaration = variadic(0, () => null);
  return {
    quote: unary((form) => form),
    function: unary((form) => form),
    '`': fixed(1, 1, (lisp, template) => backquote(lisp, template, 0)),
    lambda: variadic(1, (_, rest) => new Cons(symbol('lambda'), list(rest))),
    defun: define((lambda) => lambda),
    defsubst: define((lambda) => lambda),
    defmacro: define((lambda) => new Cons(symbol('macro'), lambda)),
    interactive: declaration,
    declare: declaration,
    progn,
    'eval-when-compile': progn,
    'eval-and-compile': progn,
    // Nothing here moves a cursor, so there is none to restore.
    'save-excursion': progn,
    prog1: headed((lisp, first, body) => {
      const result = lisp.evaluate(first);
      lisp.progn(body);
      return result;
    }),
    if: variadic(2, (lisp, [test = null, then = null, ...otherwise]) =>
      lisp.evaluate(test) === null ? lisp.progn(otherwise) : lisp.evaluate(then),
    ),
    when: headed((lisp, test, body) => (lisp.evaluate(test) === null ? null : lisp.progn(body))),
    unless: headed((lisp, test, body) => (lisp.evaluate(test) === null ? lisp.progn(body) : null)),
    cond: variadic(0, (lisp, clauses) => {
      for (const clause of clauses) {
        const value = lisp.evaluate(car(clause));
        if (value !== null) return cdr(clause) === null ? value : lisp.progn(lisp.items(cdr(clause)));
      }
      return null;
    }),
    'cl-case': dispatch(caseAccepts),
    pcase: dispatch(patternAccepts),
    and: variadic(0, (lisp, forms) =>
      forms.reduce<LispValue>((value, form) => (value === null ? null : lisp.evaluate(form)), true),
    ),
    or: variadic(0, (lisp, forms) => forms.reduce<LispValue>((value, form) => value ?? lisp.evaluate(form), null)),
    while: headed((lisp, test, body) => {
      while (lisp.evaluate(test) !== null) lisp.progn(body);
      return null;
    }),
    dolist: loop((lisp, items) => lisp.items(items), false),
    dotimes: loop((_, count) => countUpTo(asInteger(count)), true),
    catch: headed(catchThrow),
    'condition-case': variadic(2, conditionCase),
    'ignore-errors': variadic(0, (lisp, body) => {
      try {
        return lisp.progn(body);
      } catch (error) {
        catchable(lisp, error);
        return null;
      }
    }),
    'unwind-protect': headed((lisp, form, cleanup) => {
      try {
        return lisp.evaluate(form);
      } finally {
        lisp.progn(cleanup);
      }
    }),
    'save-match-data': variadic(0, (lisp, body) => {
      const saved = lisp.lastMatch;
      try {
        return lisp.progn(body);
      } finally {
        lisp.lastMatch = saved;
      }
    }),
  };
}
