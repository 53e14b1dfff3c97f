import { createRequire } from 'node:module';
import { format, inspect, types } from 'node:util';
import { type Context, createContext, Script } from 'node:vm';
import { SourceError } from '../source/diagnostics.js';
import { checkLimit } from '../source/limits.js';
import type { Location, Source } from '../source/source.js';
import { CodeNames } from './code.js';
import { requirePermission } from './permission.js';
import { directionCodes, Emitted, type TemplateHost, type TemplateScript } from './template.js';
import { isTimeout, timeLimitError } from './time-limit.js';

/** These are told what a template's code prints to the console, and which files it requires. */
export interface Listeners {
  readonly print: (text: string) => void;
  readonly printError: (text: string) => void;
  readonly noteRequired: (path: string) => void;
}

/** The piece of code that is running. */
interface RunningCode {
  readonly at: Location;
  /** Its made-up file name; none for the call of a directive. */
  readonly name?: string;
  readonly emitted: Emitted;
  printed: number;
}

const longestTimeoutMs = 2 ** 31 - 1;
/** Only a script has a time limit, so a directive's function is called by a script, through a global of this name. */
const pendingCall = 'vp-ts call';
/** The context inherits these, so that they are not taken for names that the template declared. */
const nodeGlobals: object = { __proto__: null, Buffer, process, structuredClone, TextDecoder, TextEncoder };
const reservedValues = new Set(['this', 'true', 'false', 'null']);

/** The JavaScript of one template, in a context of its own that is made at the first use. It is not a sandbox. */
export class JavaScriptTemplate implements TemplateScript {
  private readonly names = new CodeNames();
  private context: Context | undefined;
  private active: RunningCode | undefined;
  /** The modules that the code has required, and those that they have required in turn. */
  private readonly required = new Set<NodeJS.Module>();

  constructor(
    private readonly host: TemplateHost,
    private readonly listeners: Listeners,
  ) {}

  run(code: Source, at: Location): Emitted {
    requirePermission(this.host.policy, 'JavaScript', at);
    const running = { at, name: this.names.add(code), emitted: new Emitted(at), printed: 0 };
    this.execute(code.text, running);
    return running.emitted;
  }

  defines(name: string, at: Location): boolean {
    return typeof this.global(name, at)?.value === 'function';
  }

  call(name: string, argument: string, at: Location): Emitted {
    const directive = this.global(name, at)?.value as (argument: string) => unknown;
    const emitted = new Emitted(at);
    this.open(at)[pendingCall] = () => directive(argument);
    this.execute(`this['${pendingCall}']()`, { at, emitted, printed: 0 });
    return emitted;
  }

  /** A top-level name that the template declared; those of the language itself do not count. */
  global(name: string, at: Location): { readonly value: unknown } | undefined {
    if (!this.context || !/^[A-Za-z_]\w*$/.test(name) || reservedValues.has(name)) return undefined;
    const isProperty = Object.hasOwn(this.context, name);
    // `let` and `const` make no property, so only evaluation finds them. It fails for a keyword or an unknown name.
    const lookup = `${isProperty} || !('${name}' in globalThis) ? { value: ${name} } : undefined`;
    try {
      return this.execute(lookup, { at, emitted: new Emitted(at), printed: 0 }) as { value: unknown } | undefined;
    } catch (error) {
      if (error instanceof SourceError && error.finding.code === 'script') return undefined;
      throw error;
    }
  }

  private execute(text: string, running: RunningCode): unknown {
    const { at, name } = running;
    const context = this.open(at);
    const timeout = Math.min(Math.max(1, Math.ceil(this.host.policy.seconds * 1000)), longestTimeoutMs);
    this.active = running;
    try {
      const value: unknown = new Script(text, { filename: name }).runInContext(context, { timeout });
      if (!types.isPromise(value)) return value;
      // Left unhandled, a rejection would end the whole process.
      Promise.prototype.then.call(value, undefined, () => undefined);
      throw new SourceError('script', at, 'JavaScript: the code gives a promise, but a template cannot wait for one');
    } catch (error) {
      throw this.failure(error, at);
    } finally {
      this.active = undefined;
      this.reportRequired();
    }
  }

  /** A module may require another at any time, so all of them are walked again. */
  private reportRequired(): void {
    for (const { filename, children } of this.required) {
      this.listeners.noteRequired(filename);
      for (const child of children) this.required.add(child);
    }
  }

  private requireFrom(path: string): NodeJS.Require {
    const load = createRequire(path);
    const trackedRequire = (name: string): unknown => {
      const value: unknown = load(name);
      const module = load.cache[load.resolve(name)];
      if (module) this.required.add(module);
      return value;
    };
    return Object.assign(trackedRequire, load);
  }

  private failure(error: unknown, directive: Location): SourceError {
    if (error instanceof SourceError) return error;
    if (isTimeout(error)) return timeLimitError('JavaScript', this.host.policy.seconds, directive);
    if (!types.isNativeError(error)) {
      return new SourceError('script', directive, `JavaScript: ${typeof error === 'string' ? error : inspect(error)}`);
    }
    const location = this.names.find(String(error.stack)) ?? directive;
    const notes = location === directive ? [] : [{ message: 'run from here', location: directive }];
    const [cause] = String(error.message).split('\n');
    return new SourceError('script', location, `JavaScript: ${error.name}: ${cause}`, notes);
  }

  private open(at: Location): Context {
    if (this.context) return this.context;
    const { print, printError } = this.listeners;
    const log = this.logger(print);
    const error = this.logger(printError);
    const globals = {
      vprint: (...parts: unknown[]) => this.active?.emitted.add(parts.join(''), () => this.caller(at)),
      vexpr: (expression: unknown) => toScriptNumber(this.host.evaluate(String(expression), this.caller(at))),
      vports: (module: unknown, file?: unknown) => this.ports(String(module), file ? String(file) : undefined, at),
      console: { log, info: log, debug: log, warn: error, error },
      require: this.requireFrom(at.source.path),
    };
    // Promise jobs run with the code that queued them, and so under its time limit.
    this.context = createContext(Object.assign(Object.create(nodeGlobals), globals), {
      microtaskMode: 'afterEvaluate',
    });
    return this.context;
  }

  private logger(print: (text: string) => void): (...values: unknown[]) => void {
    return (...values) => {
      const text = `${format(...values)}\n`;
      if (this.active) checkLimit('expansionSize', (this.active.printed += text.length), this.active.at);
      print(text);
    };
  }

  /** The innermost line of the running section on the stack, or else the directive. */
  private caller(fallback: Location): Location {
    if (!this.active?.name) return this.active?.at ?? fallback;
    const stack = new Error().stack ?? '';
    const start = stack.indexOf(`${this.active.name}:`);
    return (start >= 0 ? this.names.find(stack.slice(start)) : undefined) ?? this.active.at;
  }

  private ports(module: string, file: string | undefined, fallback: Location): object {
    const { location, ports } = this.host.ports(module, file, this.caller(fallback));
    const list = ports.map(({ name, direction, msb, lsb }) => ({
      name,
      dir: directionCodes[direction],
      direction,
      msb,
      lsb,
    }));
    const byName = Object.fromEntries(list.map((port) => [port.name, port]));
    return Object.setPrototypeOf({ location, ...byName, all_ports: list }, null) as object;
  }
}

/** Scripts get a BigInt only where a number would lose digits. */
function toScriptNumber(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}
