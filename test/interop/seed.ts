/** The rows that both sides start from, as a file in Hive's delimited text. */

export const SCALARS = {
  id: 'INT',
  ti: 'TINYINT',
  si: 'SMALLINT',
  bi: 'BIGINT',
  f: 'FLOAT',
  d: 'DOUBLE',
  b: 'BOOLEAN',
  s: 'STRING',
  c: 'CHAR(5)',
  v: 'VARCHAR(10)',
  bin: 'BINARY',
  d5: 'DECIMAL(5,2)',
  d18: 'DECIMAL(18,4)',
  d38: 'DECIMAL(38,10)',
  dt: 'DATE',
  ts: 'TIMESTAMP',
};

export const COLUMNS = {
  ...SCALARS,
  a: 'ARRAY<INT>',
  m: 'MAP<STRING,DECIMAL(6,2)>',
  st: 'STRUCT<x:INT,y:STRING>',
  deep: 'ARRAY<STRUCT<born:DATE,seen:TIMESTAMP,tags:ARRAY<STRING>>>',
};

const base64 = (...bytes) => Buffer.from(bytes).toString('base64');
const NULL = '\\N';

/** The limits of each type, and text that needs escaping as a partition value. */
// prettier-ignore
const EDGES = [
  [-128, -32768, -(2n ** 63n), '-0.125', '-1.0E300', false, 'a b/c=d%', 'abcde', '0123456789', base64(0, 255, 16), '-999.99', '-0.0001', `-${'9'.repeat(28)}.${'9'.repeat(10)}`, '1969-12-31', '1969-12-31 23:59:58.5', '7\x02\\N', 'k\x03\\N', '\\N\x02only', '1960-01-02\x03\\N\x03u\x04\\N'],
  [127, 32767, 2n ** 63n - 1n, '3.0E10', '1.0E-7', true, '蜂巢 café 🐝', '蜂', 'a b ', base64(1), '0.10', '99999999999999.9999', '0.0000000001', '1901-01-01', '1931-07-04 05:06:07.089', '-5', '蜂\x038.5', '0\x02巢', '\\N\x031950-03-04 05:06:07\x03w'],
  [0, 0, 0, '0.0', '0.0', false, 'q?#*[1]:"\'', 'x y', 'NULL', base64(122, 122), '0.00', '0.0000', '10', '1500-06-01', '1970-01-01 00:00:00', '0', 'z\x030', '-1\x02z', '2100-12-31\x032100-12-31 23:59:59.999\x03z'],
  Array(19).fill(NULL),
];

/** Enough for several of ORC's row groups, with runs, repeats and NULLs in each column. */
export const ROW_COUNT = 25_000;

function plainRow(i) {
  const day = new Date(Date.UTC(1965, 0, 1 + i)).toISOString().slice(0, 10);
  // prettier-ignore
  const cells = [
    (i % 200) - 100, Math.floor(i / 7), BigInt(i) * 1_000_000_007n, i / 4, i / 8, i % 3 === 0, `city ${i % 9}`, `c${i % 1000}`,
    `v${i}`, base64(i & 255, i >> 8), ((i % 1999) / 4).toFixed(2), `${i}.0625`, `${i}${'0'.repeat(20)}.5`, day,
    `${day} 01:02:03.${String(i).padStart(6, '0')}`, `${i}\x02${-i}`, `k${i % 5}\x03${i % 100}.25`, `${i}\x02y${i % 4}`,
    `${day}\x03${day} 00:00:01\x03t${i}`,
  ];
  return cells.map((cell, column) => ((i + column) % 13 === 0 ? NULL : cell));
}

export function seedText() {
  const rows = Array.from({ length: ROW_COUNT }, (_, id) => [id, ...(EDGES[id] ?? plainRow(id))]);
  return rows.map((row) => `${row.join('\x01')}\n`).join('');
}
