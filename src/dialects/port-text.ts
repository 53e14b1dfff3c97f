import { evaluateInteger, valueOfConstant } from '../design/evaluation/constants.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import { rangeText } from '../design/evaluation/ranges.js';
import type { Constant, Entity, Overrides, Scope } from '../design/evaluation/scope.js';
import { dimensionRange, isPacked, resolveType } from '../design/evaluation/types.js';
import { limits } from '../source/limits.js';
import { asOperand, replaceNames, withoutComments } from '../syntax/rename.js';
import type { DataType, Select } from '../syntax/tree.js';
import { referencesIn } from '../syntax/walk.js';

/** A module as one instance, or one directive that copies its ports, uses it. */
export interface Usage {
  readonly target: ModuleInterface;
  readonly overrides: Overrides;
  /** The parent's scope. */
  readonly scope: Scope;
}

export interface PortTextOptions {
  /** What the notation itself puts in place of a name of the child, if anything. */
  readonly substitute?: (name: string) => string | undefined;
  /** Tidies a dimension in which a name had to be replaced. */
  readonly simplify?: (text: string) => string;
  /** Directives will give the parent more parameters, so no name can be proved missing. */
  readonly gainsParameters?: boolean;
  /** A parent's constant stands for a child's parameter of its name only if their values agree, overridden or not. */
  readonly comparesDefaults?: boolean;
}

interface Translation {
  /** A name that the parent lacks was replaced. */
  isCorrected: boolean;
  /** The text follows a name of the parent, so that a number would freeze it. */
  isSymbolic: boolean;
  /** It has a name that cannot be spelled in the parent, such as a function of the child. */
  isStuck: boolean;
  /** How many more names may be replaced: defaults that build on each other can double at each step. */
  budget: number;
}

/**
 * The dimensions and types of a child's ports, as text that is valid in the parent. The child's own text stays
 * wherever it may compile there; a name that provably would not gives way to its value or its package.
 */
export class PortText {
  private readonly dimensions = new Map<string, string>();
  private innerScope: Scope | undefined;

  constructor(
    private readonly usage: Usage,
    private readonly options: PortTextOptions = {},
  ) {}

  /** The child's scope, with the overrides. */
  get inner(): Scope {
    return (this.innerScope ??= this.usage.target.scope(this.usage.overrides));
  }

  /** With its brackets. */
  dimension(select: Select): string {
    if (/^\[\d+:\d+\]$/.test(select.text)) return select.text;
    let text = this.dimensions.get(select.text);
    if (text === undefined) this.dimensions.set(select.text, (text = this.translateDimension(select)));
    return text;
  }

  private translateDimension(select: Select): string {
    const state = newTranslation();
    const text = this.translate(withoutComments(select.text), state);
    if (!state.isCorrected) return text;
    const range = state.isSymbolic && !state.isStuck ? undefined : dimensionRange(select, this.inner);
    if (range) return select.right ? rangeText(range) : `[${range.right + 1}]`;
    return state.isStuck ? select.text : (this.options.simplify?.(text) ?? text);
  }

  /** A type without its own sign and dimensions. One that has no name in the parent becomes a vector of its bits. */
  typeName(type: DataType): string {
    if (!type.isUserType && !type.body) return type.text;
    const state = newTranslation();
    const text = type.body ? type.text : this.translate(type.text, state);
    if (!type.body && !state.isStuck) return text;
    const bits = resolveType({ ...type, packed: [], signing: undefined }, this.inner);
    if (!bits || !isPacked(bits)) return type.text.replace(/\s+/g, ' ');
    return `logic${bits.signed ? ' signed' : ''} [${bits.width - 1}:0]`;
  }

  private translate(text: string, state: Translation): string {
    return replaceNames(text, (name) => {
      const substitute = this.options.substitute?.(name);
      const entity = substitute === undefined ? this.inner.find({ name, package: undefined }) : undefined;
      if (entity && this.needsReplacing(name, entity)) return this.replacementFor(name, entity, state);
      state.isSymbolic ||= substitute === undefined || hasName(substitute);
      return substitute;
    });
  }

  private needsReplacing(name: string, entity: Entity): boolean {
    const { scope } = this.usage;
    // What the child's file declares outside its modules may reach the parent through the compilation unit.
    if (entity.scope === this.inner.parent || this.options.gainsParameters) return false;
    const own = scope.find({ name, package: undefined });
    if (!own || own.kind === 'net') return own?.declarations.length ? entity.kind !== 'net' : !scope.isIncomplete;
    return (
      entity.kind === 'constant' &&
      own.kind === 'constant' &&
      (entity.override !== undefined || this.options.comparesDefaults === true) &&
      differ(entity, own)
    );
  }

  private replacementFor(name: string, entity: Entity, state: Translation): string {
    state.isCorrected = true;
    const home = this.inner.packageOf(name);
    if (home !== undefined) {
      state.isSymbolic = true;
      return `${home}::${name}`;
    }
    const isParameter = (entity.kind === 'constant' && !entity.label) || entity.kind === 'type';
    const wrap = entity.kind === 'type' ? (text: string): string => text.trim() : asOperand;
    if (isParameter && entity.override) {
      state.isSymbolic ||= referencesIn(entity.override.expression).length > 0;
      return wrap(withoutComments(entity.override.text));
    }
    const { value, valueText } = isParameter && --state.budget > 0 ? entity.declaration : {};
    if (!value || valueText === undefined) {
      state.isStuck = true;
      return name;
    }
    const part = { ...newTranslation(), budget: state.budget };
    const text = this.translate(withoutComments(valueText), part);
    const number =
      entity.kind === 'constant' && (!part.isSymbolic || part.isStuck) ? evaluateInteger(value, this.inner) : undefined;
    state.budget = part.budget;
    if (number !== undefined)
      return asOperand(String(entity.kind === 'constant' ? (valueOfConstant(entity)?.number ?? number) : number));
    state.isSymbolic ||= part.isSymbolic;
    state.isStuck ||= part.isStuck;
    return wrap(text);
  }
}

const newTranslation = (): Translation => ({
  isCorrected: false,
  isSymbolic: false,
  isStuck: false,
  budget: limits.nesting.most,
});

const hasName = (text: string): boolean => /(?<![\w'$])[A-Za-z_`\\]/.test(text);

function differ(parameter: Constant, own: Constant): boolean {
  const [given, held] = [valueOfConstant(parameter), valueOfConstant(own)];
  return given !== undefined && held !== undefined && given.number !== held.number;
}
