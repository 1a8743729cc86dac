import { dialectRules } from './rules.js';

/** How files are read and written. */
export const FORMAT_RULES = dialectRules({
  serdeVersion: { hive: 4, spark: 2 },
  julianUnlessMarked: { hive: true, spark: false },
  instants: { hive: false, spark: true },
  /** In a table that is STORED AS ORC. */
  orcColumnsByPosition: { hive: true, spark: false },
  /** Whether Spark's own readers and writers serve STORED AS PARQUET and ORC. They cut no VARCHAR, and keep padding. */
  nativeColumnarFormats: { hive: false, spark: true },
  /** Whether a condition takes the default partition of a text column for NULL, or else for its folder's name. */
  testsDefaultPartitionAsNull: { hive: false, spark: true },
  fileNamesAreUrls: { hive: false, spark: true },
} as const);
