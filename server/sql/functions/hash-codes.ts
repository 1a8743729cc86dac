/** The hashes by which Hive and Spark place rows in buckets. */
import { containsType, INT } from '../../../catalog/types.js';
import { hiveHash, hiveMurmurHash } from '../emit/hash-hive.js';
import { sparkHash } from '../emit/hash-spark.js';
import { defineFunction } from './definition.js';

const signature = { value: 'any', '...more': 'any' } as const;

export const hiveHashCode = defineFunction({
  name: 'hash',
  dialect: 'hive',
  signature,
  returns: INT,
  duckdb: hiveHash,
  doc: "Java's hash codes of the values, folded by 31. NULL counts as 0.",
  examples: [
    { call: "hash('café')", gives: 94414350 },
    { call: 'hash(1, NULL, 2)', gives: 963 },
  ],
});

export const murmurHashCode = defineFunction({
  name: 'murmur_hash',
  signature,
  returns: INT,
  duckdb: hiveMurmurHash,
  doc: 'The Murmur3 hash by which Hive places rows in buckets.',
  examples: [{ call: "murmur_hash('café')", gives: 1332717960 }],
});

export const sparkHashCode = defineFunction({
  name: 'hash',
  dialect: 'spark',
  signature,
  coerce(call) {
    const hasMap = call.args.some(({ type }) => containsType(type, (part) => part.kind === 'map'));
    const allowsMaps = call.settings.raw('spark.sql.legacy.allowHashOnMapType') === 'true';
    return hasMap && !allowsMaps ? call.fail('A map has no hash, since equal maps may differ in order') : call.args;
  },
  returns: INT,
  duckdb: sparkHash,
  doc: 'The Murmur3 hash, with the seed 42, by which Spark places rows in buckets.',
  examples: [{ call: 'hash(NULL)', gives: 42 }],
});
