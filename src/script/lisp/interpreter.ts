import { checkLimit } from '../../source/limits.js';
import { didYouMean } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import type { MatchSpans } from '../emacs-regexp.js';
import { asCons, asName, car, cdr, characterCode, type Primitive, wrongType } from './arguments.js';
import { editorFunctions, type LispHost, type Output } from './host.js';
import { library } from './builtins/library.js';
import { describeLisp, printLisp } from './printer.js';
import { Cons, eq, LispSymbol, type LispValue, list, listItems, Signal, startsWith, symbolName } from './values.js';

export type Binding = readonly [name: string, value: LispValue];

/** Told of each new value of a variable, including one that a `let` gives or restores. */
export type Watcher = (name: string, value: LispValue | undefined, location: Location | undefined) => void;

/** Handling this many characters costs as much as evaluating a form. */
const charactersPerStep = 32;

/** The state of one Lisp world, and the rules of evaluation that primitives build on. */
export class Interpreter {
  readonly variables = new Map<string, LispValue>();
  /** What `defun` and `defmacro` made. */
  readonly functions = new Map<string, LispValue>();
  readonly hostFunctions = new Map<string, Primitive>();
  /** The variables that belong to this file alone. */
  readonly localNames = new Set<string>();
  readonly features = new Set<string>();
  readonly watchers: Watcher[] = [];
  readonly catchTags: LispValue[] = [];
  /** The place that errors are blamed on. */
  location: Location | undefined;
  lastMatch: MatchSpans = [];
  /** Where `insert` writes. */
  output: Output | undefined;
  symbolsMade = 0;
  steps = 0;
  depth = 0;

  constructor(readonly host: LispHost) {}

  spend(steps: number): void {
    checkLimit('lispSteps', (this.steps += steps), this.location);
  }

  /** Pays for a string of this length, before it is made. */
  spendOnText(length: number): void {
    checkLimit('expansionSize', length, this.location);
    this.spend(length / charactersPerStep);
  }

  join(parts: readonly string[], separator = ''): string {
    const size = parts.reduce((sum, part) => sum + part.length + separator.length, 0);
    this.spendOnText(size);
    return parts.join(separator);
  }

  print(value: LispValue, readably: boolean): string {
    return printLisp(value, readably, (size) => this.spend(1 + size / charactersPerStep));
  }

  items(value: LispValue): LispValue[] {
    const items = listItems(value);
    if (!items) throw wrongType('a list', value);
    this.spend(items.length);
    return items;
  }

  /** A fresh array of the items of a list, vector or string. */
  elements(sequence: LispValue): LispValue[] {
    if (typeof sequence !== 'string' && !Array.isArray(sequence)) {
      if (sequence !== null && !(sequence instanceof Cons)) throw wrongType('a string or a list', sequence);
      return this.items(sequence);
    }
    this.spend(sequence.length);
    return typeof sequence === 'string' ? Array.from(sequence, characterCode) : [...sequence];
  }

  equal(a: LispValue, b: LispValue, depth = 0): boolean {
    checkLimit('nesting', depth, this.location);
    for (; a instanceof Cons && b instanceof Cons && a !== b; a = a.cdr, b = b.cdr) {
      if (!this.equal(a.car, b.car, depth + 1)) return false;
    }
    this.spend(typeof a === 'string' ? 1 + a.length / charactersPerStep : 1);
    if (!Array.isArray(a) || !Array.isArray(b)) return eq(a, b);
    const others = b;
    return a.length === b.length && a.every((item, index) => this.equal(item, others[index] ?? null, depth + 1));
  }

  valueOf(name: string): LispValue {
    const value = this.variables.get(name);
    if (value !== undefined) return value;
    throw new Signal('void-variable', `unknown variable \`${name}\`${didYouMean(name, this.variables.keys())}`);
  }

  /** Undefined leaves the variable without a value. */
  assign(name: string, value: LispValue | undefined): void {
    if (name === 'nil' || name === 't' || name.startsWith(':')) {
      throw new Signal('setting-constant', `\`${name}\` is a constant`);
    }
    if (value === undefined) this.variables.delete(name);
    else this.variables.set(name, value);
    for (const watcher of this.watchers) watcher(name, value, this.location);
  }

  /** Each binding takes effect before the next is asked for, which is what `let*` needs. */
  bind<T>(bindings: Iterable<Binding>, action: () => T): T {
    const saved: [string, LispValue | undefined][] = [];
    try {
      for (const [name, value] of bindings) {
        const old = this.variables.get(name);
        this.assign(name, value);
        saved.push([name, old]);
      }
      return action();
    } finally {
      for (const [name, old] of saved.reverse()) this.assign(name, old);
    }
  }

  evaluate(form: LispValue): LispValue {
    this.spend(1);
    if (form instanceof LispSymbol) return form.name.startsWith(':') ? form : this.valueOf(form.name);
    if (!(form instanceof Cons)) return form;
    try {
      checkLimit('lispDepth', ++this.depth, this.location);
      const name = symbolName(form.car) ?? 'lambda';
      const args = this.items(form.cdr);
      const own = this.functions.get(name) ?? null;
      if (startsWith(own, 'macro')) return this.evaluate(this.call(cdr(own), args));
      const special = form.car instanceof LispSymbol && own === null && library().specialForms.get(name);
      if (special) return this.runPrimitive(name, special, args);
      const callee = this.resolve(form.car);
      for (const [index, argument] of args.entries()) args[index] = this.evaluate(argument);
      return this.invoke(name, callee, args);
    } finally {
      this.depth--;
    }
  }

  /** Evaluates forms in turn, and gives the last value. */
  progn(forms: readonly LispValue[]): LispValue {
    let result: LispValue = null;
    for (const form of forms) result = this.evaluate(form);
    return result;
  }

  call(callee: LispValue, args: LispValue[]): LispValue {
    this.spend(1);
    try {
      checkLimit('lispDepth', ++this.depth, this.location);
      return this.invoke(symbolName(callee) ?? 'lambda', this.resolve(callee), args);
    } finally {
      this.depth--;
    }
  }

  isFunction(name: string): boolean {
    return this.functions.has(name) || this.hostFunctions.has(name) || library().functions.has(name);
  }

  private resolve(callee: LispValue): Cons | Primitive {
    let target = callee;
    while (target instanceof LispSymbol && this.functions.has(target.name)) {
      this.spend(1);
      target = this.functions.get(target.name) ?? null;
    }
    if (startsWith(target, 'lambda')) return asCons(target);
    const name = symbolName(target);
    if (name === undefined) throw new Signal('invalid-function', `${describeLisp(target)} is not a function`);
    const primitive = this.hostFunctions.get(name) ?? library().functions.get(name);
    if (!primitive) throw this.unknownFunction(name);
    return primitive;
  }

  private unknownFunction(name: string): Signal {
    const { functions, specialForms } = library();
    if (specialForms.has(name)) return new Signal('invalid-function', `\`${name}\` is a special form, not a function`);
    const known = [...this.functions.keys(), ...this.hostFunctions.keys(), ...functions.keys(), ...specialForms.keys()];
    const hint = editorFunctions.includes(name) ? ': it needs an editor’s buffer' : didYouMean(name, known);
    // Looking for a near name is slow, and a `condition-case` in a loop could ask for it again and again.
    this.spend(known.length * 10);
    return new Signal('void-function', `unknown function \`${name}\`${hint}`);
  }

  private invoke(name: string, callee: Cons | Primitive, args: LispValue[]): LispValue {
    if (callee instanceof Cons) {
      const body = this.items(cdr(callee.cdr));
      return this.bind(this.parameterBindings(name, car(callee.cdr), args), () => this.progn(body));
    }
    for (const argument of args) if (typeof argument === 'string') this.spendOnText(argument.length);
    return this.runPrimitive(name, callee, args);
  }

  private runPrimitive(name: string, { least, most, run }: Primitive, args: LispValue[]): LispValue {
    checkArgumentCount(name, least, most, args.length);
    try {
      const result = run(this, args);
      return result === false || result === undefined ? null : result;
    } catch (error) {
      if (error instanceof Signal) error.blame(name);
      throw error;
    }
  }

  private parameterBindings(functionName: string, parameters: LispValue, args: readonly LispValue[]): Binding[] {
    const bindings: Binding[] = [];
    let least = 0;
    let mode = 'required';
    for (const name of this.items(parameters).map(asName)) {
      if (name === '&optional' || name === '&rest') mode = name;
      else if (mode === '&rest') bindings.push([name, list(args.slice(bindings.length))]);
      else bindings.push([name, args[bindings.length] ?? null]);
      if (mode === 'required') least++;
    }
    checkArgumentCount(functionName, least, mode === '&rest' ? Infinity : bindings.length, args.length);
    return bindings;
  }
}

function checkArgumentCount(name: string, least: number, most: number, count: number): void {
  if (count >= least && count <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `${least} or more` : `${least} to ${most}`;
  const noun = wanted === '1' ? 'argument' : 'arguments';
  throw new Signal('wrong-number-of-arguments', `\`${name}\` takes ${wanted} ${noun}, not ${count}`);
}
