import { SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { JsonDocument, JsonPath } from './json.js';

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

/** Throws SourceError, at the key concerned, unless a value from `document` fits the schema. */
export function validate(value: unknown, schema: Schema, document: JsonDocument, path: JsonPath = []): void {
  const refusal = (message: string, at = path): SourceError => new SourceError('usage', document.placeOf(at), message);
  const keys = path.filter((step) => typeof step === 'string');
  const name = keys.length > 0 ? `\`${keys.join('.')}\`` : 'the config file';
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  const allowed = [schema.type ?? type].flat();
  if (!allowed.includes(type)) throw refusal(`expected ${allowed.join(' or ')} for ${name}, found ${type}`);
  if (schema.enum?.every((choice) => choice !== value)) throw refusal(`${name} takes ${schema.enum.join(' or ')}`);
  if (typeof value === 'string' && value.length < (schema.minLength ?? 0)) throw refusal(`${name} is too short`);
  if (Array.isArray(value))
    return value.forEach((item, index) => validate(item, schema.items ?? {}, document, [...path, index]));
  if (typeof value !== 'object' || value === null) return;
  const { properties = {}, additionalProperties = true, required = [] } = schema;
  for (const [key, item] of Object.entries(value)) {
    const inner = (Object.hasOwn(properties, key) ? properties[key] : undefined) ?? additionalProperties;
    const hint = /^allow.?exec$/i.test(key) ? ': only the command line can let comments start programs' : undefined;
    if (!inner)
      throw refusal(`unknown key \`${key}\`${hint ?? didYouMean(key, Object.keys(properties))}`, [...path, key]);
    if (inner !== true) validate(item, inner, document, [...path, key]);
  }
  const missing = required.find((key) => !Object.hasOwn(value, key));
  if (missing !== undefined) throw refusal(`each entry of ${name} needs \`${missing}\``);
}
