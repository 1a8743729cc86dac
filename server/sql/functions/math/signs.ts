import { DOUBLE, INT, isIntegral } from '../../../../catalog/types.js';
import { mathRules } from '../../../dialects/math.js';
import { doubleWidth, wrapInteger } from '../../emit/numbers.js';
import { sql } from '../../emit/sql.js';
import { defineFunction, typeOfArgument } from '../definition.js';

export const abs = defineFunction({
  name: 'abs',
  signature: { value: ['numeric', 'interval_year_month', 'interval_day_time'] },
  coerce({ args: [value], cast, dialect }) {
    const { kind } = value.type;
    if (mathRules[dialect].absKeepsNarrowTypes) return [value];
    return [
      kind === 'float' ? cast(value, DOUBLE) : kind === 'tinyint' || kind === 'smallint' ? cast(value, INT) : value,
    ];
  },
  returns: typeOfArgument(0),
  duckdb: ([x], { type }) =>
    isIntegral(type) ? wrapInteger(sql`abs(${x.sql}::${doubleWidth(type)})`, type) : sql`abs(${x.sql})`,
  doc: 'The number or interval without its sign.',
  examples: [{ call: 'abs(-4.5)', gives: '4.5' }],
});
