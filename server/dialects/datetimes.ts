import { dialectRules } from './rules.js';

/** Where functions of dates and times give different answers. */
export const datetimeRules = dialectRules({
  /** Whether `add_months`, `last_day`, `next_day` and `trunc` give strings. */
  datesAsText: { hive: true, spark: false },
  addMonthsKeepsMonthEnd: { hive: true, spark: false },
  /** The units of `trunc`, as a pattern. */
  truncUnits: { hive: /^(YEAR|YYYY|YY|QUARTER|Q|MONTH|MON|MM)$/, spark: /^(YEAR|YYYY|YY|QUARTER|MONTH|MON|MM|WEEK)$/i },
  /** Whether `extract` gives seconds with their fraction, and the small fields of intervals as TINYINT. */
  extractsExactTypes: { hive: false, spark: true },
  /** Whether a time zone that Java's old API does not know is UTC, rather than an error. */
  unknownZoneIsUtc: { hive: true, spark: false },
  /** The pattern letters that are an error. */
  forbiddenLetters: { hive: '', spark: 'YWwuecAnNpB' },
  /** Whether a pattern with an unknown letter gives NULL, rather than an error. */
  badPatternIsNull: { hive: true, spark: false },
  parsing: {
    hive: { needsDate: true, clampsDay: true, trims: true },
    spark: { needsDate: false, clampsDay: false, trims: false },
  },
});
