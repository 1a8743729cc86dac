import { dialectRules } from './rules.js';

/** Where mathematical functions give different answers. */
export const mathRules = dialectRules({
  /** Whether rounding a decimal to more places than it has adds them. */
  roundingAddsPlaces: { hive: true, spark: false },
  absKeepsNarrowTypes: { hive: false, spark: true },
});
