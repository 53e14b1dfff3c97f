/** The shapes of a child's ports, as a place in the parent can declare them. */
import type { Scope, TypeName } from '../design/evaluation/scope.js';
import { isPacked, resolveType } from '../design/evaluation/types.js';
import { branchAt } from '../design/netlist/conditions.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import type { Port } from '../design/netlist/module-interface.js';
import { limits } from '../source/limits.js';
import { none } from '../source/search.js';
import type { DataType, Declaration, Reference, Select } from '../syntax/tree.js';
import { boundsOf, referencesIn } from '../syntax/walk.js';
import {
  type Dimension,
  dimensionsText,
  keywordType,
  literalRange,
  type NamedType,
  namedTypeOf,
  qualifiedName,
  rangeOfWidth,
  type Shape,
  unfolded,
} from './shape.js';
import { simplify } from './symbolic/algebra.js';
import { Carrier, type CarryRules, type Instantiation } from './symbolic/carrier.js';
import { definitionOf } from './symbolic/definitions.js';
import { integer } from './symbolic/expressions.js';
import type { Place } from './symbolic/place.js';
import { visibility } from './symbolic/visibility.js';
import { bitsOfType, typeSpelledBy } from './widths.js';

/** A type, and the unpacked dimensions that a typedef adds after the name. */
type Element = Pick<Shape, 'type' | 'unpacked'>;

/** In `output p; integer p;`, only the second declaration gives the type. */
export function hasSplitType({ declaration: { type }, redeclaration }: Port): boolean {
  return redeclaration !== undefined && type.name === undefined && type.packed.length === 0;
}

export class PortShapes {
  readonly carrier: Carrier;
  private knownScope: Scope | undefined;
  /** Most ports have a type that others have too. */
  private readonly shapes = new Map<DataType, Shape>();
  private readonly bySpelling = new Map<string, Shape>();
  private readonly dimensions = new Map<string, Dimension>();

  constructor(
    private readonly instance: Instantiation,
    place: Place,
    rules: CarryRules,
  ) {
    this.carrier = new Carrier(place, rules);
  }

  /** The child's scope, with the overrides. */
  get scope(): Scope {
    return (this.knownScope ??= this.carrier.enter(this.instance));
  }

  ofPort(port: Port): Shape {
    const { redeclaration } = port;
    const declaration = this.declarationOf(port);
    const signing = declaration.type.signing ?? redeclaration?.type.signing;
    const shape = this.of(redeclaration && hasSplitType(port) ? redeclaration : declaration);
    return signing && !shape.signing ? { ...shape, signing } : shape;
  }

  /** For any declaration of the child, such as a parameter or a variable of an interface. */
  of({ netType, type, unpacked }: Declaration): Shape {
    let shape = this.shapes.get(type);
    if (!shape || shape.netType !== netType) this.shapes.set(type, (shape = this.sharedShape(type, netType)));
    return unpacked.length === 0 ? shape : this.withUnpacked(shape, unpacked);
  }

  /** Ports that are declared alike get one shape, so that all which follows from it can be worked out once. */
  private sharedShape(type: DataType, netType: string | undefined): Shape {
    if (type.body) return this.ofType(type, netType);
    const spelling = `${netType} ${type.text}.${type.modport} ${type.signing}${dimensionsText(type.packed)}`;
    let shape = this.bySpelling.get(spelling);
    if (!shape) this.bySpelling.set(spelling, (shape = this.ofType(type, netType)));
    return shape;
  }

  private withUnpacked(shape: Shape, unpacked: readonly Select[]): Shape {
    return {
      ...shape,
      unpacked: [...unpacked.map((select) => this.carrier.dimension(select, this.scope, false)), ...shape.unpacked],
    };
  }

  /**
   * Of a port that several `ifdef branches declare, the original tools copy the first. If its text cannot be copied,
   * it is the branch that is compiled whose width must be worked out.
   */
  declarationOf({ declaration, when }: Port): Declaration {
    const isOff = !when && branchAt(this.instance.target.environment.tree, declaration.start)?.active === false;
    return isOff ? this.copiedVariant(declaration) : declaration;
  }

  private copiedVariant(declaration: Declaration): Declaration {
    const { target } = this.instance;
    const { place, rules } = this.carrier;
    const names = [...declaration.type.packed, ...declaration.unpacked].flatMap(boundsOf).flatMap(referencesIn);
    const isHidden = (name: Reference): boolean => {
      const entity = this.scope.find(name);
      return (
        entity !== undefined && !name.package && visibility(name.name, entity, this.scope, place, rules) === 'hidden'
      );
    };
    const variants = names.some(isHidden) ? target.portVariants : [];
    return variants.find(({ name, isActive }) => isActive && name === declaration.name)?.declaration ?? declaration;
  }

  private dimension(select: Select): Dimension {
    let dimension = this.dimensions.get(select.text);
    if (!dimension) this.dimensions.set(select.text, (dimension = this.carrier.dimension(select, this.scope)));
    return dimension;
  }

  private ofType(given: DataType, netType: string | undefined): Shape {
    const { type, unpacked } = this.element(given, this.scope, 0);
    const packed = given.packed.map((select) => this.dimension(select));
    return { netType, type, modport: given.modport, signing: given.signing, packed, unpacked };
  }

  /** A type without its own sign and dimensions. */
  private element(type: DataType, from: Scope, depth: number): Element {
    const { place, rules } = this.carrier;
    const same = { type: namedTypeOf(type), unpacked: none };
    if (type.body || depth > limits.nesting.most) return this.asBits(type, from);
    const { name } = type;
    const entity = type.isUserType && name && !type.package ? from.find({ name, package: undefined }) : undefined;
    if (!name || !same.type || entity?.kind !== 'type') return same;
    const isGiven = this.carrier.givenValue(name, from) !== undefined;
    const seen = isGiven
      ? rules.keepsTypeParameters
        ? 'visible'
        : 'hidden'
      : visibility(name, entity, from, place, rules);
    if (seen === 'visible') return same;
    if (seen === 'hidden') return this.aliased(entity, depth) ?? this.asBits(type, from);
    return { type: { ...same.type, package: seen.package, text: `${seen.package}::${name}` }, unpacked: none };
  }

  /** The type that a type parameter or a typedef stands for; undefined if that has no name. */
  private aliased(entity: TypeName, depth: number): Element | undefined {
    const { carrier } = this;
    const definition = definitionOf(entity);
    const { type, unpacked } = definition
      ? { type: typeSpelledBy(definition.expression), unpacked: [] }
      : entity.declaration;
    const from = definition?.scope ?? entity.scope;
    if (!type || type.body || (!definition && entity.declaration.role !== 'typedef')) return undefined;
    const carry = (selects: readonly Select[]): Dimension[] => selects.map((select) => carrier.dimension(select, from));
    const element = this.element(type, from, depth + 1);
    const whole = unfolded({
      ...element,
      netType: undefined,
      modport: undefined,
      signing: type.signing,
      packed: carry(type.packed),
    });
    const alias = withDimensions(whole.type ?? keywordType('logic'), whole.signing, whole.packed);
    const result = { type: alias, unpacked: [...carry(unpacked), ...element.unpacked] };
    if (!carrier.rules.keepsNames) return result;
    // Files in use have a type parameter's value as it is written, and a typedef of a fixed size as one vector.
    const written = definition && carrier.term(definition, from);
    if (written && !written.isStuck) return { ...result, type: { ...alias, text: written.text } };
    const isFixedVector = !alias.isUserType && result.unpacked.length === 0 && whole.packed.every(literalRange);
    return isFixedVector && resolveType(type, from) ? undefined : result;
  }

  /** A type that has no name at the place becomes a vector of its bits. */
  private asBits(given: DataType, from: Scope): Element {
    const { carrier } = this;
    const type = { ...given, packed: none, signing: undefined };
    const [usual, fixed] = [resolveType(type, from), resolveType(type, carrier.open(from))];
    const symbolic = fixed ? undefined : bitsOfType(type, from, carrier);
    const width = symbolic ?? (usual && isPacked(usual) ? integer(usual.width) : undefined);
    if (!width) {
      const unknown = { ...keywordType(given.text.replace(/\s+/g, ' ')), isUserType: true, fault: 'unknown' } as const;
      return { type: unknown, unpacked: none };
    }
    const bits = rangeOfWidth(simplify(width));
    const fault = fixed || symbolic ? undefined : 'default-only';
    const signing = usual?.signed ? 'signed' : undefined;
    const dimension = symbolic ? carrier.dimension(bits, carrier.place.scope) : ({ ...bits, fault } as const);
    return { type: withDimensions(keywordType('logic'), signing, [dimension]), unpacked: none };
  }
}

function withDimensions(type: NamedType, signing: Shape['signing'], packed: readonly Dimension[]): NamedType {
  return {
    ...type,
    signing,
    packed,
    text: [qualifiedName(type), signing, dimensionsText(packed)].filter(Boolean).join(' '),
  };
}

/** Keeps the shapes of each instance's ports for one directive. `create` gives none for an instance that does not count. */
export function shapesByInstance(
  create: (instance: InstanceRecord) => PortShapes | undefined,
): (instance: InstanceRecord) => PortShapes | undefined {
  const known = new Map<InstanceRecord, PortShapes | undefined>();
  return (instance) => {
    if (!known.has(instance)) known.set(instance, create(instance));
    return known.get(instance);
  };
}
