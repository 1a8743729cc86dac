import { dialectRules } from './rules.js';

/** Where functions of text and bytes give different answers. */
export const stringRules = dialectRules({
  /** Whether `substr` is empty when it starts before the text, rather than losing only what lies outside. */
  startBeforeTextIsEmpty: { hive: true, spark: false },
  /** Whether `trim(a, b)` takes the characters of a from b. */
  trimsSecondArgument: { hive: false, spark: true },
  /** Whether `lpad` and `rpad` give NULL when they have nothing to pad with. */
  emptyPadIsNull: { hive: true, spark: false },
  /** Whether `ascii` gives the first byte, signed, rather than the first code point. */
  asciiReadsByte: { hive: true, spark: false },
  /** Whether `split(text, '')` ends with an empty string. */
  emptyPatternLeavesTail: { hive: true, spark: false },
  /** What `regexp_extract` gives for a group that took no part in the match. */
  unmatchedGroup: { hive: null, spark: '' },
  /** Whether the escape character of LIKE must be followed by a wildcard or itself. If not, it is plain elsewhere. */
  checksLikeEscapes: { hive: false, spark: true },
});
