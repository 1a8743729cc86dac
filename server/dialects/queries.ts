import { dialectRules } from './rules.js';

/** Where the same query has different rows or column names. */
export const queryRules = dialectRules({
  nullsAreLargest: { hive: true, spark: false },
  lowerCasesNames: { hive: true, spark: false },
  /** `numbered` is `_c0`; `printed` is the expression's text. */
  unnamedColumns: { hive: 'numbered', spark: 'printed' } as const,
  /** The constant for which `flag = constant` is just `flag`, and so takes its name. */
  droppedEquality: { hive: true, spark: 1n },
  dropsRepeatedGroupingSets: { hive: true, spark: false },
  /** What posexplode calls an array's element. */
  positionedElementName: { hive: 'val', spark: 'col' },
  groupingType: { hive: 'bigint', spark: 'tinyint' } as const,
  /** Whether ROLLUP and its kin give a grand total for no rows. */
  totalsEmptyInput: { hive: true, spark: false },
  /** Whether UNION keeps a decimal's type beside an integer, rather than widening it. */
  unionKeepsDecimal: { hive: true, spark: false },
});
