import { none } from '../../source/search.js';
import type { DataType, Select } from '../tree.js';
import type { SharedSelect } from './shared-selects.js';

export const keywordDataType = (name: string | undefined, packed: readonly Select[]): DataType => ({
  name,
  isUserType: false,
  package: undefined,
  modport: undefined,
  body: undefined,
  text: name ?? '',
  signing: undefined,
  packed,
});

export const implicitType = keywordDataType(undefined, none);

const scalarTypes = new Map<string | undefined, DataType>([[undefined, implicitType]]);

/** A type that is at most a keyword and one shared select is shared too. */
export function sharedType(name: string | undefined, shared: SharedSelect | undefined): DataType {
  const types = shared?.types ?? scalarTypes;
  let type = types.get(name);
  if (!type) types.set(name, (type = keywordDataType(name, shared?.steps ?? none)));
  return type;
}
