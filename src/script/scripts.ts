import type { Location, Source } from '../source/source.js';
import { JavaScriptTemplate } from './javascript.js';
import { PerlProcess, type PerlRequest } from './perl/co-process.js';
import { type DirectiveRunner, PerlTemplate } from './perl/template.js';
import { type ExecPolicy, requirePermission } from './permission.js';
import type { TemplateHost } from './template.js';

/** The interpreters of one run. Perl starts at its first use, and runs until `close`. */
export class Scripts {
  private process: PerlProcess | undefined;
  private packageCount = 0;

  constructor(
    /** Gets what user code writes to its standard output or console. */
    readonly print: (text: string) => void,
    /** Gets what it writes to its standard error. */
    readonly printError: (text: string) => void = print,
    /** Gets the absolute path of each file that it requires. */
    readonly noteRequired: (path: string) => void = () => undefined,
  ) {}

  /** The Perl of one template, which shares no variables or subs with that of another. */
  perlTemplate(host: TemplateHost, flavour: 'standard' | 'ep3', runDirective?: DirectiveRunner): PerlTemplate {
    const ep3 = flavour === 'ep3';
    return new PerlTemplate({
      host,
      ep3,
      runDirective,
      package: this.newPackage(ep3 ? 'Ep3Template' : 'Template'),
      print: this.print,
      start: (at) => this.perl(host.policy, at),
    });
  }

  javaScriptTemplate(host: TemplateHost): JavaScriptTemplate {
    return new JavaScriptTemplate(host, this);
  }

  /** Runs a Perl program under `use strict`, and gives what it prints. `codeAt` makes `code` from a string. */
  perlOutput(code: Source, policy: ExecPolicy, at: Location): string {
    let output = '';
    this.runAlone(code, { operation: 'strict', fields: [], policy, at, print: (text) => (output += text) });
    return output;
  }

  /** Runs a program once for each word, with the word in `$_`, and gives each new `$_`. `variables` have no `$`. */
  perlRewrite(
    code: Source,
    words: readonly string[],
    variables: ReadonlyMap<string, string>,
    policy: ExecPolicy,
    at: Location,
  ): string[] {
    const badName = [...variables.keys()].find((name) => !/^[A-Za-z]\w*$/.test(name));
    if (badName !== undefined) throw new Error(`not the name of a Perl variable: ${badName}`);
    const fields = [String(variables.size), ...variables.keys(), ...variables.values(), ...words];
    return this.runAlone(code, { operation: 'words', fields, policy, at, print: this.print });
  }

  close(): void {
    this.process?.close();
    this.process = undefined;
  }

  private runAlone(code: Source, request: Omit<PerlRequest, 'package'>): string[] {
    requirePermission(request.policy, 'Perl', request.at);
    const perl = this.perl(request.policy, request.at);
    const fields = [perl.names.add(code), code.text, ...request.fields];
    return perl.request({ ...request, fields, package: this.newPackage('Program') });
  }

  /** Starts Perl anew if a file's code has ended it, so that the other files are still served. */
  private perl(policy: ExecPolicy, at: Location): PerlProcess {
    if (!this.process?.isUsable) this.close();
    return (this.process ??= new PerlProcess(policy.cwd, at, this.printError, this.noteRequired));
  }

  /** The program in `perl/server.ts` tells from the package's name what kind of code it runs. */
  private newPackage(kind: 'Template' | 'Ep3Template' | 'Program'): string {
    return `VpTs::${kind}${++this.packageCount}`;
  }
}
