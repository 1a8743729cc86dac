/** Between bytes and text. */
import { BIGINT, BINARY, isNumeric, STRING } from '../../../../catalog/types.js';
import { sql, type Sql } from '../../emit/sql.js';
import { defineFunction } from '../definition.js';

export const hex = defineFunction({
  name: 'hex',
  signature: { value: [STRING, BINARY, 'numeric'] },
  coerce: ({ args: [value], cast }) => [isNumeric(value.type) ? cast(value, BIGINT) : value],
  returns: STRING,
  duckdb: ([value]) => sql`hex(${value.sql})`,
  doc: 'A number, or the bytes of a text or binary value, in hexadecimal.',
  examples: [
    { call: 'hex(250)', gives: 'FA' },
    { call: "hex('é')", gives: 'C3A9' },
  ],
});

const fromHex = (digits: Sql): Sql =>
  sql`CASE WHEN regexp_full_match(${digits}, '[0-9a-fA-F]*') THEN unhex(${digits}) END`;

export const unhex = defineFunction({
  name: 'unhex',
  signature: { digits: STRING },
  returns: BINARY,
  duckdb: ([digits]) => fromHex(digits.sql),
  doc: 'The bytes that the hexadecimal digits stand for, or NULL if there is any other character.',
  examples: [{ call: "unhex('626565')", gives: 'bee' }],
});
