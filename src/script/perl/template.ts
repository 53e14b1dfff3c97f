import type { Location, Source } from '../../source/source.js';
import { requirePermission } from '../permission.js';
import { directionCodes, Emitted, type TemplateHost, type TemplateScript } from '../template.js';
import { type PerlProcess, type PerlRequest, perlStoppedError } from './co-process.js';

/**
 * Carries out a directive line for EP3's Perl code. `printed` is the text that must come before the directive's own.
 */
export type DirectiveRunner = (line: string, at: Location, printed: Pick<Emitted, 'pieces'>) => void;

export interface PerlTemplateOptions {
  readonly host: TemplateHost;
  readonly package: string;
  /** Under EP3, `print` generates text and a directive is a method. */
  readonly ep3: boolean;
  readonly runDirective: DirectiveRunner | undefined;
  readonly print: (text: string) => void;
  readonly start: (at: Location) => PerlProcess;
}

/** The Perl of one template: a package in the run's co-process, which starts at the first use. */
export class PerlTemplate implements TemplateScript {
  private process: PerlProcess | undefined;
  /** Caches the answers of `defines` until more code runs. */
  private readonly knownSubs = new Map<string, boolean>();

  constructor(private readonly options: PerlTemplateOptions) {}

  run(code: Source, at: Location): Emitted {
    return this.request('run', [this.open(at).names.add(code), code.text], at).emitted;
  }

  /** The value of an expression as a string, whether Perl takes it for true, and the text that it generated. */
  evaluate(code: Source, at: Location): { text: string; isTrue: boolean; emitted: Emitted } {
    const { values, emitted } = this.request('value', [this.open(at).names.add(code), code.text], at);
    return { isTrue: values[0] === '1', text: values[1] ?? '', emitted };
  }

  defines(name: string, at: Location): boolean {
    if (!this.process) return false;
    const defined = this.knownSubs.get(name) ?? this.request('defines', [name], at).values[0] === '1';
    this.knownSubs.set(name, defined);
    return defined;
  }

  call(name: string, argument: string, at: Location): Emitted {
    return this.request(this.options.ep3 ? 'method' : 'call', [name, argument], at).emitted;
  }

  private open(at: Location): PerlProcess {
    if (!this.process) {
      requirePermission(this.options.host.policy, 'Perl', at);
      this.process = this.options.start(at);
      this.request('open', [], at);
    }
    if (!this.process.isUsable) throw perlStoppedError(at);
    return this.process;
  }

  private request(
    operation: PerlRequest['operation'],
    fields: readonly string[],
    at: Location,
  ): { values: string[]; emitted: Emitted } {
    const { host, ep3, print, runDirective } = this.options;
    if (operation !== 'defines') this.knownSubs.clear();
    const emitted = new Emitted(at);
    const values = this.open(at).request({
      operation,
      package: this.options.package,
      fields,
      policy: host.policy,
      at,
      emitted,
      print: ep3 ? (text) => emitted.add(text, () => at) : print,
      answer: (question, [subject = '', file], asker) => {
        if (question === 'vexpr') return [String(host.evaluate(subject, asker))];
        if (question === 'vports') return this.portFields(subject, file, asker);
        runDirective?.(subject, asker, emitted.take());
        return [];
      },
    });
    return { values, emitted };
  }

  private portFields(module: string, file: string | undefined, at: Location): string[] {
    const { location, ports } = this.options.host.ports(module, file || undefined, at);
    const fields = ports.flatMap(({ name, direction, msb, lsb }) => [
      name,
      directionCodes[direction],
      direction,
      msb ?? '',
      lsb ?? '',
    ]);
    return [location, ...fields.map(String)];
  }
}
