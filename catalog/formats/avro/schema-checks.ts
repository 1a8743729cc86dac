/** A schema comes from a file or a user, so its form and its size are checked before anything relies on them. */
import { FormatError } from '../errors.js';
import { checkTypeDepth } from '../limits.js';
import { CATALYST_TYPE_KEY } from '../scalars/intervals.js';
import type { AvroSchema } from './schema.js';

const isText = (value: unknown): boolean => typeof value === 'string';
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const listOf = (isItem: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(isItem);

const ATTRIBUTES: Readonly<Record<string, (value: unknown) => boolean>> = {
  name: isText,
  namespace: isText,
  doc: isText,
  logicalType: isText,
  aliases: listOf(isText),
  symbols: listOf(isText),
  fields: listOf(isObject),
  size: (value) => Number.isInteger(value) && (value as number) >= 0,
  [CATALYST_TYPE_KEY]: isText,
};

/** A level of a type takes up to this many of JSON: a union, a record, its list of fields, and a field. */
const JSON_LEVELS = 4;

/** Each attribute that is present must be of its kind. */
export function checkSchemaJson(json: unknown, depth = 0): void {
  if (!isObject(json)) return;
  checkTypeDepth(Math.floor(depth / JSON_LEVELS) - 1);
  const wrong = Object.keys(ATTRIBUTES).find((name) => (json[name] ?? null) !== null && !ATTRIBUTES[name](json[name]));
  if (wrong) throw new FormatError(`its Avro schema has a wrong ${wrong}`);
  const parts = Array.isArray(json) ? json : [json.type, json.items, json.values, json.fields];
  for (const part of parts) checkSchemaJson(part, depth + 1);
}

/** A named type may be used many times over, so that a short text stands for a vast type. */
const MOST_PARTS = 1_000_000;

export function checkExpansion(root: AvroSchema): void {
  let count = 0;
  const visit = (schema: AvroSchema, depth: number): void => {
    if (++count > MOST_PARTS) throw new FormatError(`its Avro schema expands to more than ${MOST_PARTS} types`);
    if (schema.kind === 'union') {
      if (schema.branches.some(({ kind }) => kind === 'union'))
        throw new FormatError('its Avro schema has a union in a union');
      for (const branch of schema.branches) visit(branch, depth);
    } else if (schema.kind === 'record' || 'item' in schema) {
      checkTypeDepth(depth);
      for (const part of 'item' in schema ? [schema.item] : schema.fields.map((field) => field.schema))
        visit(part, depth + 1);
    }
  };
  visit(root, 0);
}
