import type { Environment } from '../design/evaluation/scope.js';
import type { InstanceRecord, Pin } from '../design/netlist/connectivity.js';
import type { Run } from '../driver/run.js';
import { elaborate } from '../lint/elaborate.js';
import type { LintInput } from '../lint/lint.js';
import type { Elaborated } from '../lint/rule.js';
import type { Location } from '../source/source.js';
import type { Definition, Span } from '../syntax/tree.js';
import type { Provenance } from '../workspace/expansion/step-results.js';
import { lintInputOf } from '../workspace/lint-files.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import { Inspector } from './inspector.js';
import { directiveSpan } from './written-text.js';

export const holds = (span: Span | undefined, offset: number): boolean =>
  span !== undefined && span.start <= offset && offset <= span.end;

/**
 * The modules of an expanded file as they are compiled, and where their parts stand in the text that the user has.
 * A _position_ lies in the expanded text, and an _offset_ in the user's.
 */
export class FileView {
  /** All but the packages. */
  readonly definitions: readonly Definition[];
  private readonly input: LintInput;
  private readonly environment: Environment;
  private readonly modules = new Map<Definition, Elaborated>();

  constructor(
    readonly file: WorkspaceFile,
    readonly run: Run,
  ) {
    const { tree, resolver } = (this.input = lintInputOf(file, run.snapshot));
    this.environment = resolver.environmentOf(tree, file);
    this.definitions = tree.definitions.filter(({ keyword }) => keyword !== 'package');
  }

  elaborate(definition: Definition): Elaborated {
    const { environment, file, input } = this;
    const module = this.modules.get(definition) ?? elaborate({ definition, environment }, file, input.resolver);
    this.modules.set(definition, module);
    return module;
  }

  inspect(definition: Definition): Inspector {
    const { database } = this.elaborate(definition);
    return new Inspector(database, this.file.provenanceOf(definition.name), this.run.findings);
  }

  /** The directive that made a pin, and the rules that named its net. */
  provenanceOf({ instance, name }: Pin, definition: Definition): ReturnType<Provenance['pins']['get']> {
    return this.file.provenanceOf(definition.name)?.pins.get(`${instance.name} ${name}`);
  }

  /** The offset of a place that was made from this file's text. Generated text has that of its directive. */
  offsetOf({ source, offset }: Location): number | undefined {
    const origin = source.origin(offset);
    return origin.source === this.file.original ? origin.offset : undefined;
  }

  offsetAt(position: number): number | undefined {
    const { origins, source } = this.input.tree;
    return this.offsetOf(source.at(origins.offsetOf(position)));
  }

  /** Whether the text at a position is missing from the user's text, since a directive has yet to write it. */
  isUnwritten(position: number): boolean {
    const { origins, source } = this.input.tree;
    return !origins.isWritten(position) || !source.origin(position).copied;
  }

  /** The text that stands for some positions. Where a directive has yet to write them, that is the directive. */
  spanOf({ start: first, end: last }: Span): Span | undefined {
    const [start, end] = [this.offsetAt(first), this.offsetAt(last - 1)];
    if (start === undefined || end === undefined) return undefined;
    const directive = this.isUnwritten(last - 1) ? directiveSpan(this.file.original.text, end) : undefined;
    return { start, end: directive?.end ?? end + 1 };
  }

  /** The innermost module round an offset. */
  definitionAt(offset: number): Definition | undefined {
    return this.definitions.filter((each) => holds(this.spanOf(each), offset)).sort((a, b) => b.start - a.start)[0];
  }

  /** The instances whose text or directive holds an offset. Of the rounds of a generate loop, the first stands for all. */
  instancesAt(offset: number, definition: Definition): InstanceRecord[] {
    const { text } = this.file.original;
    const { origins } = this.input.tree;
    const isMacroAt = ({ position }: InstanceRecord): boolean => {
      const directive = this.input.directiveAt(origins.offsetOf(position));
      const start = directive && this.offsetOf(directive);
      return start !== undefined && holds(directiveSpan(text, start), offset);
    };
    const instances = this.instancesOf(definition);
    const written = instances.filter(({ node }) => node && holds(this.spanOf(node), offset));
    return written.length > 0 || !text.includes('/**') ? written : instances.filter(isMacroAt);
  }

  /** One record for each instance in the text. */
  instancesOf(definition: Definition): InstanceRecord[] {
    const seen = new Set<InstanceRecord['node']>();
    return this.elaborate(definition).database.instances.filter(({ node }) => !seen.has(node) && seen.add(node));
  }
}
