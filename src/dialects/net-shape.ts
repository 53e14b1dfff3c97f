import { type Port, typeOfPort } from '../design/netlist/module-interface.js';
import type { Scope } from '../design/evaluation/scope.js';
import type { Range, Type } from '../design/evaluation/types.js';

/** A type as a declaration in another module can spell it: with numbers for all bounds. */
export interface Shape {
  /** A type that needs no declaration there, such as `real` or `pkg::word_t`. */
  readonly typeName: string | undefined;
  readonly isSigned: boolean;
  readonly packed: readonly Range[];
  readonly unpacked: readonly Range[];
}

/** `scope` is that of the port's module. Undefined if a bound cannot be evaluated, or the type has no name outside. */
export function shapeOfPort(port: Port, scope: Scope): Shape | undefined {
  const { name, isUserType, package: from, packed: selects } = port.declaration.type;
  const whole = typeOfPort(port, scope);
  const home = isUserType && name !== undefined ? (from ?? scope.packageOf(name)) : undefined;
  const packageType = home === undefined ? undefined : `${home}::${name}`;
  if (!whole) {
    const typeName = isUserType ? packageType : name;
    const isPlain = selects.length + port.declaration.unpacked.length === 0 && !port.redeclaration;
    return typeName && isPlain ? { typeName, isSigned: false, packed: [], unpacked: [] } : undefined;
  }
  const [packed, unpacked]: [Range[], Range[]] = [[], []];
  let type: Type = whole;
  for (; type.kind === 'array' && !type.isPacked; type = type.element) unpacked.push(type.range);
  const isSigned = type.signed;
  const packedCount = packageType ? selects.length : Infinity;
  for (; type.kind === 'array' && packed.length < packedCount; type = type.element) packed.push(type.range);
  if (packageType) return { typeName: packageType, isSigned: false, packed, unpacked };
  if (type.kind === 'struct' && !type.isPacked) return undefined;
  if (type.kind === 'struct') packed.push({ left: type.width - 1, right: 0 });
  return { typeName: undefined, isSigned, packed, unpacked };
}
