import { SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';

/** The part of JSON Schema that the config file's schema uses. */
export interface Schema {
  readonly type?: string | readonly string[];
  readonly enum?: readonly string[];
  readonly minLength?: number;
  readonly items?: Schema;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly additionalProperties?: Schema | boolean;
}

/** Where the last of some nested keys stands in a JSON text. */
function placeOfKey(source: Source, keys: readonly string[]): Location {
  return source.at(keys.reduce((from, key) => Math.max(source.text.indexOf(JSON.stringify(key), from), from), 0));
}

/** Throws SourceError, at the key concerned, unless a value parsed from `source` fits the schema. */
export function validate(value: unknown, schema: Schema, source: Source, keys: readonly string[] = []): void {
  const refusal = (message: string, at = keys): SourceError =>
    new SourceError('usage', placeOfKey(source, at), message);
  const name = keys.length > 0 ? `\`${keys.join('.')}\`` : 'the config file';
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  const allowed = [schema.type ?? type].flat();
  if (!allowed.includes(type)) throw refusal(`expected ${allowed.join(' or ')} for ${name}, found ${type}`);
  if (schema.enum?.every((choice) => choice !== value)) throw refusal(`${name} takes ${schema.enum.join(' or ')}`);
  if (typeof value === 'string' && value.length < (schema.minLength ?? 0)) throw refusal(`${name} is too short`);
  if (Array.isArray(value)) return value.forEach((item) => validate(item, schema.items ?? {}, source, keys));
  if (typeof value !== 'object' || value === null) return;
  const { properties = {}, additionalProperties = true, required = [] } = schema;
  for (const [key, item] of Object.entries(value)) {
    const inner = (Object.hasOwn(properties, key) ? properties[key] : undefined) ?? additionalProperties;
    const hint = /^allow.?exec$/i.test(key) ? ': only the command line can let comments start programs' : undefined;
    if (!inner)
      throw refusal(`unknown key \`${key}\`${hint ?? didYouMean(key, Object.keys(properties))}`, [...keys, key]);
    if (inner !== true) validate(item, inner, source, [...keys, key]);
  }
  const missing = required.find((key) => !Object.hasOwn(value, key));
  if (missing !== undefined) throw refusal(`each entry of ${name} needs \`${missing}\``);
}
