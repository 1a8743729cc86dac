/** Random tables: columns of random types, and rows of SQL literals. */
import fc from 'fast-check';

const escaped = (text) =>
  text.replace(/[^ -~]|['\\$]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const cast = (type, texts) => ({ type, value: texts.map((text) => `CAST('${escaped(String(text))}' AS ${type})`) });

function decimalOf(precision, scale) {
  const limit = 10n ** BigInt(precision) - 1n;
  const texts = fc.bigInt(-limit, limit).map((unscaled) => {
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
    return `${unscaled < 0n ? '-' : ''}${digits.slice(0, digits.length - scale)}.${digits.slice(digits.length - scale)}0`;
  });
  return cast(`DECIMAL(${precision},${scale})`, texts);
}

const moments = fc
  .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  .map((date) => date.toISOString());

const AWKWARD = [...',"\'\\\t\n\r\x01\x02 #{}:|;Nné蜂\uffe0🐝a'];

/**
 * `isText` says which strings the format can hold, `micros` whether it keeps microseconds, and `without` which types
 * it lacks.
 */
export function generatedTable({ isText = () => true, micros = true, without = /^$/ }) {
  const texts = (maxLength) => fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength }).filter(isText);
  const fraction = micros ? fc.constantFrom('', '001', '999') : fc.constant('');
  const scalars = [
    cast('BOOLEAN', fc.boolean()),
    cast('TINYINT', fc.integer({ min: -128, max: 127 })),
    cast('SMALLINT', fc.integer({ min: -32768, max: 32767 })),
    cast('INT', fc.integer()),
    cast('BIGINT', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
    cast('FLOAT', fc.float()),
    cast('DOUBLE', fc.double()),
    ...[decimalOf(3, 3), decimalOf(9, 2), decimalOf(18, 0), decimalOf(38, 10)],
    cast('STRING', texts(6)),
    cast(
      'VARCHAR(4)',
      texts(4).filter((text) => text !== ''),
    ),
    cast(
      'BINARY',
      texts(5).filter((text) => text !== ''),
    ),
    cast(
      'DATE',
      moments.map((text) => text.slice(0, 10)),
    ),
    cast(
      'TIMESTAMP',
      fc.tuple(moments, fraction).map(([text, more]) => text.slice(0, 23).replace('T', ' ') + more),
    ),
  ].filter(({ type }) => !without.test(type));

  const orNull = ({ type, value }) => fc.option(value, { nil: `CAST(NULL AS ${type})`, freq: 4 });
  const array = (item) => ({
    type: `ARRAY<${item.type}>`,
    // Two items at least, since delimited text cannot tell one empty item from none, nor one NULL from a NULL array.
    value: fc.array(orNull(item), { minLength: 2, maxLength: 3 }).map((items) => `array(${items})`),
  });
  const map = (item) => ({
    type: `MAP<STRING,${item.type}>`,
    value: fc.tuple(orNull(item), orNull(item)).map(([first, second]) => `map('2', ${first}, '1', ${second})`),
  });
  const struct = ([x, y]) => ({
    type: `STRUCT<x:${x.type},y:${y.type}>`,
    value: fc.tuple(orNull(x), orNull(y)).map(([first, second]) => `named_struct('x', ${first}, 'y', ${second})`),
  });
  const nest = (inner) => fc.oneof(inner, inner.map(array), inner.map(map), fc.tuple(inner, inner).map(struct));
  const scalar = fc.constantFrom(...scalars);
  const column = without.test('ARRAY') ? scalar : fc.oneof(scalar, nest(nest(scalar)));

  return fc.array(column, { minLength: 3, maxLength: 6 }).chain((columns) =>
    fc.record({
      columns: fc.constant(columns.map(({ type }, i) => `c${i} ${type}`).join(', ')),
      rows: fc.array(fc.tuple(...columns.map(orNull)), { minLength: 1, maxLength: 4 }),
    }),
  );
}
