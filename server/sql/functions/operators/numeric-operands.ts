/** The types of arithmetic on two numbers. */
import {
  DOUBLE,
  isIntegral,
  isNumeric,
  isText,
  typeName,
  type DataType,
  type DecimalType,
} from '../../../../catalog/types.js';
import { typeRules } from '../../../dialects/types.js';
import { constantOf } from '../../plan/constants.js';
import type { Expr } from '../../plan/expression.js';
import { widerNumeric } from '../../types/coercion.js';
import { narrowestDecimal } from '../../types/constant-decimals.js';
import { asDecimal, decimalResult, type ArithmeticOperator } from '../../types/decimals.js';
import type { CallSite } from '../definition.js';

/** Beside a decimal, a constant may have only as many digits as it needs: in Spark, a literal of SMALLINT or wider. */
function asDecimalOperand(operand: Expr, call: CallSite): Expr {
  const narrows = typeRules[call.dialect].narrowsConstants
    ? isIntegral(operand.type) || call.args.some((arg) => constantOf(arg) === undefined)
    : isIntegral(operand.type) && operand.type.kind !== 'tinyint' && operand.kind === 'literal';
  const narrowed = narrows ? narrowestDecimal(operand) : operand;
  return call.cast(narrowed, asDecimal(narrowed.type, call.dialect) as DecimalType);
}

/** Both operands in one type, or both as decimals. Text counts as DOUBLE. */
export function numericOperands(call: CallSite): Expr[] {
  const known = call.args.map(({ type }) => (isText(type) ? DOUBLE : type)).filter(({ kind }) => kind !== 'void');
  if (!known.every(isNumeric)) {
    call.fail(`'${call.name}' cannot take ${call.args.map(({ type }) => typeName(type)).join(' and ')}`);
  }
  const wider = widerNumeric(known[0] ?? DOUBLE, known.at(-1) ?? DOUBLE, call.dialect);
  const type =
    wider.kind === 'decimal' && known.length === 1 && typeRules[call.dialect].nullMakesDecimalDouble ? DOUBLE : wider;
  if (type.kind !== 'decimal') return call.args.map((arg) => call.cast(arg, type));
  return call.args.map((arg) => (arg.type.kind === 'void' ? call.cast(arg, type) : asDecimalOperand(arg, call)));
}

export const numericResult =
  (operator: ArithmeticOperator) =>
  ({ args: [{ type: a }, { type: b }] }: CallSite): DataType =>
    a.kind === 'decimal' && b.kind === 'decimal' ? decimalResult(operator, a, b) : a;
