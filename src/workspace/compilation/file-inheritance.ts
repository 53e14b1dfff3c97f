import type { Scope } from '../../design/evaluation/scope.js';
import type { DesignFile } from '../../design/library/library-file.js';
import type { Inheritance } from '../../design/library/library.js';
import type { MacroSources } from '../../syntax/preprocessing/macro-table.js';
import { isSameMacro, type Macro } from '../../syntax/preprocessing/macros.js';
import type { Design } from '../design.js';
import { CompilationUnit, orNothing } from './compilation-unit.js';
import { InputMacros } from './input-macros.js';

/**
 * Decides what each file inherits from the others when it is compiled:
 * - A listed source sees the macros and declarations of the listed sources before it.
 * - A library file sees those of all listed sources, since a simulator reads it after them.
 * - Any file that uses a macro without a definition gets the value that the other inputs agree on.
 */
export class FileInheritance implements Inheritance {
  readonly hasUnit: boolean;
  private readonly unit: CompilationUnit;
  private readonly inputMacros: InputMacros;
  private unordered: ReadonlySet<DesignFile> | undefined;

  constructor(private readonly design: Design) {
    this.hasUnit = design.setup.listed.length > 0;
    this.unit = new CompilationUnit(design);
    this.inputMacros = new InputMacros(design, (file) => this.unit.positionOf(file) !== undefined);
  }

  macrosFor(path: string): Omit<MacroSources, 'defines'> {
    const { log } = this.design;
    return {
      macrosAtStart: log.observe({ kind: 'macros', path }, () => this.stateBefore(path)?.macros),
      findMacro: (name) => log.observe({ kind: 'macro', path, name }, () => this.agreedValue(name, path)),
    };
  }

  scopeBefore(path: string): Scope | undefined {
    return this.design.log.observe({ kind: 'scope', path }, () => this.stateBefore(path)?.scope, path);
  }

  /** Whether a macro that the file at `path` does not see is defined by an input that might be compiled before it. */
  isDefinedElsewhere(name: string, path: string): boolean {
    return this.design.log.observe(
      { kind: 'defined', path, name },
      () => this.inputMacros.definersOf(name, path).length > 0 || this.listedValue(name, path) !== undefined,
    );
  }

  private stateBefore(path: string): ReturnType<CompilationUnit['stateAt']> | undefined {
    if (!this.hasUnit) return undefined;
    const file = this.design.catalog.at(path);
    return this.isUnorderedInput(file) ? undefined : this.unit.stateAt(this.unit.positionOf(file));
  }

  private isUnorderedInput(file: DesignFile): boolean {
    if (this.unit.positionOf(file) !== undefined) return false;
    const { catalog } = this.design;
    return (this.unordered ??= new Set([...catalog.inputs, ...(orNothing(() => catalog.otherFiles()) ?? [])])).has(
      file,
    );
  }

  /** To an input outside the file lists, the whole compilation unit counts as one other input. */
  private listedValue(name: string, path: string): Macro | undefined {
    const isOutside = this.hasUnit && this.isUnorderedInput(this.design.catalog.at(path));
    return isOutside ? this.unit.stateAt().macros.get(name) : undefined;
  }

  private agreedValue(name: string, path: string): Macro | undefined {
    let agreed = this.listedValue(name, path);
    for (const value of this.inputMacros.valuesOf(name, path)) {
      if (!value || (agreed && !isSameMacro(agreed, value))) return undefined;
      agreed = value;
    }
    return agreed;
  }
}
