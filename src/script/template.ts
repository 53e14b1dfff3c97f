import { checkLimit } from '../source/limits.js';
import type { Location, Source } from '../source/source.js';
import type { ExecPolicy } from './permission.js';

export interface PortSummary {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly msb?: number;
  readonly lsb?: number;
}

export interface ModulePorts {
  /** `file:line` of the module. */
  readonly location: string;
  readonly ports: readonly PortSummary[];
}

/** A port's `dir`, as scripts see it. Existing templates know only two values, and take an inout for an input. */
export const directionCodes = { input: 1, output: 2, inout: 1 } as const;

/** What the scripts of a template can ask for. Both functions throw SourceError. */
export interface TemplateHost {
  readonly policy: ExecPolicy;
  evaluate(expression: string, at: Location): bigint;
  ports(module: string, file: string | undefined, at: Location): ModulePorts;
}

/**
 * The Perl or the JavaScript of one template, whose variables last from section to section. `at` is the directive that
 * runs the code.
 */
export interface TemplateScript {
  run(code: Source, at: Location): Emitted;
  /** Whether the template's code has defined a function of this name. */
  defines(name: string, at: Location): boolean;
  call(name: string, argument: string, at: Location): Emitted;
}

/** After this many prints, text is traced to the directive alone, since a runaway loop would exhaust memory. */
const mostTraced = 20_000;
const partsPerJoin = 4096;

/** The text that a script generates, with the lines that generated it. */
export class Emitted {
  private readonly traced: { readonly text: string; readonly at: Location }[] = [];
  private readonly untracedChunks: string[] = [];
  private readonly untraced: string[] = [];
  private size = 0;

  constructor(private readonly directive: Location) {}

  add(text: string, locate: () => Location): void {
    checkLimit('expansionSize', (this.size += text.length), this.directive);
    if (!text) return;
    if (this.traced.length < mostTraced) this.traced.push({ text, at: locate() });
    else if (this.untraced.push(text) === partsPerJoin) this.untracedChunks.push(this.untraced.splice(0).join(''));
  }

  get pieces(): readonly { readonly text: string; readonly at: Location }[] {
    const rest = this.untracedChunks.join('') + this.untraced.join('');
    return rest ? [...this.traced, { text: rest, at: this.directive }] : this.traced;
  }

  /** Hands over the text so far, so that other text can be written after it while the script still runs. */
  take(): Pick<Emitted, 'pieces'> {
    const pieces = [...this.pieces];
    this.traced.length = this.untracedChunks.length = this.untraced.length = 0;
    return { pieces };
  }

  get text(): string {
    return this.pieces.map(({ text }) => text).join('');
  }
}
