/** Checksums and cryptographic hashes. */
import { STRING } from '../../../../catalog/types.js';
import { sql } from '../../emit/sql.js';
import { defineFunction } from '../definition.js';
import { TEXT_OR_BYTES } from '../strings/parts.js';

export const md5 = defineFunction({
  name: 'md5',
  signature: { value: TEXT_OR_BYTES },
  returns: STRING,
  duckdb: ([value]) => sql`md5(${value.sql})`,
  doc: 'The MD5 digest, in hexadecimal.',
  examples: [{ call: "md5('skep')", gives: '852d3e8d8a123098c8c5d26ff5f1d16f' }],
});
