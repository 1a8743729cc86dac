/** Exact arithmetic on decimals. DuckDB divides them as doubles, and fails where the servers round or give NULL. */
import { decimalText } from '../../../../catalog/text/numbers.js';
import { decimal, INT, MAX_DECIMAL_PRECISION, STRING, type DecimalType } from '../../../../catalog/types.js';
import { roundedQuotientSql, scaledSql, unscaledSql } from '../../emit/numbers.js';
import { defineRoutine } from '../../emit/routine.js';
import { sql, stringLiteral, type Sql } from '../../emit/sql.js';
import { duckType } from '../../emit/types.js';
import { decimalUnion, exactResult, type ArithmeticOperator } from '../../types/decimals.js';
import { parseExact, powerOfTen, rescaled, roundedQuotient, type ExactNumber } from '../../values/decimal.js';

export interface DecimalOperand {
  readonly sql: Sql;
  readonly type: DecimalType;
}

export const OPERATOR_SQL = { '+': sql`+`, '-': sql`-`, '*': sql`*`, '/': sql`/`, '%': sql`%` };

/** DuckDB keeps a result in 64 bits, and checks it, unless an operand has more digits than this. */
const NARROW_PRECISION = 18;

function compute(operator: ArithmeticOperator, a: ExactNumber, b: ExactNumber, scale: number): bigint | undefined {
  if (operator === '*') return rescaled({ unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale }, scale);
  const common = Math.max(a.scale, b.scale);
  const [left, right] = [rescaled(a, common), rescaled(b, common)];
  if (right === 0n && (operator === '/' || operator === '%')) return undefined;
  if (operator === '/') return roundedQuotient(left * powerOfTen(scale), right);
  const unscaled = operator === '+' ? left + right : operator === '-' ? left - right : left % right;
  return rescaled({ unscaled, scale: common }, scale);
}

const wideArithmetic = defineRoutine({
  name: 'decimal_arithmetic',
  parameters: [STRING, STRING, STRING, INT],
  returns: STRING,
  evaluate(operator, a, b, scale) {
    const [left, right] = [a, b].map((text) => parseExact(text as string) as ExactNumber);
    const result = compute(operator as ArithmeticOperator, left, right, scale as number);
    return result === undefined ? null : decimalText(result, scale as number);
  },
});

/** Native where 38 digits are enough for the values at hand, and otherwise in JavaScript. */
export function decimalArithmetic(
  operator: ArithmeticOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
): Sql {
  const native = operator === '/' ? quotient(a, b, type) : nativeResult(operator, a, b);
  if (native?.alwaysFits) return native.sql;
  const wide = wideArithmetic(stringLiteral(operator), sql`${a.sql}::VARCHAR`, sql`${b.sql}::VARCHAR`, type.scale);
  const fallback = sql`CASE WHEN ${a.sql} IS NOT NULL AND ${b.sql} IS NOT NULL THEN TRY_CAST(${wide} AS ${duckType(type)}) END`;
  return native ? sql`coalesce(TRY(TRY_CAST(${native.sql} AS ${duckType(type)})), ${fallback})` : fallback;
}

interface NativeResult {
  readonly sql: Sql;
  readonly alwaysFits: boolean;
}

function nativeResult(operator: ArithmeticOperator, a: DecimalOperand, b: DecimalOperand): NativeResult | undefined {
  const { precision, scale } = operator === '%' ? decimalUnion(a.type, b.type) : exactResult(operator, a.type, b.type);
  const alwaysFits = precision <= MAX_DECIMAL_PRECISION;
  if (scale >= MAX_DECIMAL_PRECISION || (operator === '%' && !alwaysFits)) return undefined;
  const needed = operator === '*' ? precision - 1 : precision;
  const widens = needed > NARROW_PRECISION && Math.max(a.type.precision, b.type.precision) <= NARROW_PRECISION;
  const left = widens ? sql`${a.sql}::${duckType(decimal(NARROW_PRECISION + 1, a.type.scale))}` : a.sql;
  return { sql: sql`(${left} ${OPERATOR_SQL[operator]} ${b.sql})`, alwaysFits };
}

function quotient(a: DecimalOperand, b: DecimalOperand, type: DecimalType): NativeResult | undefined {
  const shift = type.scale - a.type.scale + b.type.scale;
  if (shift < 0 || shift >= MAX_DECIMAL_PRECISION) return undefined;
  const dividend = sql`${unscaledSql(a.sql, a.type)} * ${powerOfTen(shift)}`;
  const result = scaledSql(roundedQuotientSql(dividend, unscaledSql(b.sql, b.type)), type);
  return { sql: result, alwaysFits: a.type.precision + shift < MAX_DECIMAL_PRECISION };
}
