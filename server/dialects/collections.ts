import { dialectRules } from './rules.js';

/** Where functions of arrays, maps and groups of rows give different answers. */
export const collectionRules = dialectRules({
  /** Whether `array_contains` says false where SQL's logic says NULL. */
  containsIsTwoValued: { hive: true, spark: false },
  /** Whether `map_keys` and `map_values` of NULL are empty. */
  nullMapIsEmpty: { hive: true, spark: false },
  /** Whether `array_join` of no elements is NULL. */
  emptyJoinIsNull: { hive: true, spark: false },
  /** Whether the centers of `histogram_numeric` have the type of its values, rather than DOUBLE. */
  binsKeepType: { hive: false, spark: true },
  /** Whether a repeated key replaces the earlier value whatever the settings say. */
  lastKeyAlwaysWins: { hive: true, spark: false },
  /** What `stddev` and `variance` estimate. */
  defaultSpread: { hive: 'pop', spark: 'samp' } as const,
});
