// Decimal arithmetic takes several ways through the engine, by the types and the values. Each must give the exact answer.
import { expect } from 'chai';
import fc from 'fast-check';
import { openBackend, openSession, run } from '../support/backend.js';

const text = (unscaled, scale) => `${unscaled}E-${scale}`;
const constant = (unscaled, { precision, scale }) =>
  `CAST(${text(unscaled, scale)}BD AS DECIMAL(${precision},${scale}))`;
const typeOf = (column) => /\((\d+),(\d+)\)/.exec(column).slice(1).map(Number);

const decimalType = (most) =>
  fc
    .integer({ min: 1, max: most })
    .chain((precision) => fc.record({ precision: fc.constant(precision), scale: fc.nat(precision) }));
const valueOf = ({ precision }) =>
  fc
    .integer({ min: 1, max: precision })
    .chain((digits) => fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n));
const pairs = (most) =>
  fc
    .tuple(decimalType(most), decimalType(most))
    .chain(([a, b]) =>
      fc.tuple(fc.constant([a, b]), fc.array(fc.tuple(valueOf(a), valueOf(b)), { minLength: 4, maxLength: 8 })),
    );
const tableOf = (types, rows) =>
  `VALUES ${rows.map((row, i) => `(${i}, ${row.map((value, j) => constant(value, types[j]))})`)} AS t(i, a, b)`;

/** The fraction in the result's type, rounded half away from zero, or null if it does not fit. */
function expected(numerator, denominator, [precision, scale]) {
  if (denominator === 0n) return null;
  const [top, bottom] = [numerator * 10n ** BigInt(scale), denominator].map((n) => (n < 0n ? -n : n));
  const digits = top / bottom + (2n * (top % bottom) >= bottom ? 1n : 0n);
  return digits >= 10n ** BigInt(precision) ? null : numerator < 0n !== denominator < 0n ? -digits : digits;
}

function unscaled(cell, scale) {
  if (cell === null) return null;
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:E([-+]?\d+))?$/.exec(cell);
  return BigInt(sign + whole + fraction) * 10n ** BigInt(scale - fraction.length + Number(exponent));
}

describe('decimal arithmetic', () => {
  let backend, session;
  before(async () => (session = await openSession((backend = await openBackend()), 'spark')));
  after(() => backend.close());
  const power = ({ scale }) => 10n ** BigInt(scale);

  async function expectFractions(query, fractions) {
    const { columns, rows } = await run(session, query);
    const type = typeOf(columns[0]);
    expect(rows.map(([cell]) => unscaled(cell, type[1]))).to.deep.equal(
      fractions.map(([numerator, denominator]) => expected(numerator, denominator, type)),
      query,
    );
  }

  for (const most of [7, 18, 38]) {
    it(`divides columns of up to ${most} digits`, () =>
      fc.assert(
        fc.asyncProperty(pairs(most), ([[a, b], rows]) =>
          expectFractions(
            `SELECT a / b AS q FROM ${tableOf([a, b], rows)} ORDER BY i`,
            rows.map(([x, y]) => [x * power(b), y * power(a)]),
          ),
        ),
        { seed: most, numRuns: 60 },
      ));
  }

  it('divides by a constant', () =>
    fc.assert(
      fc.asyncProperty(
        pairs(38),
        fc.constantFrom(2n, -4n, 3n, 100n, 125n, 1024n),
        fc.nat(4),
        ([[a, b], rows], y, scale) =>
          expectFractions(
            `SELECT a / ${constant(y, { precision: 4, scale })} AS q FROM ${tableOf([a, b], rows)} ORDER BY i`,
            rows.map(([x]) => [x * power({ scale }), y * power(a)]),
          ),
      ),
      { seed: 1, numRuns: 80 },
    ));

  it('sums products, whether or not they fit 64 bits', () =>
    fc.assert(
      fc.asyncProperty(pairs(17), ([[a, b], rows]) =>
        expectFractions(`SELECT sum(CASE WHEN i > 0 THEN a * (1 - b) ELSE 0 END) AS s FROM ${tableOf([a, b], rows)}`, [
          [rows.slice(1).reduce((sum, [x, y]) => sum + x * (power(b) - y), 0n), power(a) * power(b)],
        ]),
      ),
      { seed: 1, numRuns: 120 },
    ));

  it('sums large products in a union whose other side gives rows first', async () => {
    const large = 'SELECT sum(a * a) FROM (SELECT CAST(id + 9999999999 AS DECIMAL(15,0)) AS a FROM range(1, 3))';
    const { rows } = await run(session, `SELECT id FROM range(300000) UNION ALL ${large}`);
    expect(rows).to.have.length(300_001);
    expect(rows.map(([cell]) => cell)).to.include(String(10_000_000_000n ** 2n + 10_000_000_001n ** 2n));
  });
});
