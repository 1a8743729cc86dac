/** The table that generated statements read: a column of each type, with ordinary and awkward values. */
const N = '\\N';

export const COLUMNS = {
  id: ['INT', 1, 2, 3, 4, 5, 6, 7, 8],
  t: ['TINYINT', 1, -128, 127, 0, N, 7, -3, 100],
  m: ['SMALLINT', 300, -32768, 32767, 0, 12, N, -1, 2],
  i: ['INT', 42, -7, 2147483647, 0, 3, 1000, N, 3],
  b: ['BIGINT', 5000000000, -1, 9223372036854775807n, 0, 86400, 17, -255, N],
  f: ['FLOAT', 1.5, -0.25, 1024.125, 0, N, 2.5, 100, -3.75],
  d: ['DOUBLE', 2.7, -2.5, 12345678.9, 0, 0.0001, N, 1e15, 0.5],
  p: ['DECIMAL(10,2)', 12.5, -0.99, 99999999.99, 0, 2.5, 100, N, -45.45],
  w: ['DECIMAL(30,12)', 1.000000000001, -3.14159, '123456789012345678.5', 0, N, 0.5, 10, 7],
  s: ['STRING', 'Hello World', '', ' a,b,,c ', N, 'café 蜂巢', 'abcabc', 'x', 'A-1_b'],
  n: ['STRING', '42', '-7.9', ' 12 ', '1e3', 'abc', N, '0', '3000000000'],
  z: ['STRING', '2024-02-29', '2021-01-03 04:05:06', '1999-12-31 23:59:59.5', 'soon', '2023-4-5', '', N, '1970-01-01'],
  v: ['VARCHAR(5)', 'ab', 'hello', '', 'x y', N, '12', 'é', 'AB'],
  c: ['CHAR(4)', 'ab', 'abcd', 'x', N, '7', 'é', 'AB', 'ab'],
  o: ['BOOLEAN', true, false, N, true, false, true, false, true],
  dt: ['DATE', '2024-02-29', '1970-01-01', '2021-01-03', '1999-12-31', '2024-01-31', N, '2019-12-30', '1969-07-20'],
  ts: [
    'TIMESTAMP',
    '2024-02-29 23:59:59.5',
    '1970-01-01 00:00:00',
    N,
    '2001-09-09 01:46:40.000123',
    '2024-03-10 07:30:00',
    '1999-12-31 12:00:00',
    '2021-01-03 00:00:01',
    '2024-01-31 00:00:00',
  ],
  ai: ['ARRAY<INT>', '3;1;2', '5', N, '1;1;7', '-4;0', `2;${N}`, '9;8;7;6', '0'],
  ws: ['ARRAY<STRING>', 'b;a', 'x', 'a;a;c', N, 'é;z', 'Hello;x', 'k', 'q;p'],
  kv: ['MAP<STRING,INT>', 'a=1;b=2', 'x=0', N, 'a=-1', 'k=7', 'b=3', 'x=5', 'a=2'],
};

const names = Object.keys(COLUMNS);

export const TABLE_FILE = COLUMNS.id
  .slice(1)
  .map((row) => `${names.map((name) => COLUMNS[name][row]).join('|')}\n`)
  .join('');

export const createTable = (path) => [
  `CREATE TABLE lines (${names.map((name) => `${name} ${COLUMNS[name][0]}`).join(', ')}) ROW FORMAT DELIMITED ` +
    "FIELDS TERMINATED BY '|' COLLECTION ITEMS TERMINATED BY '\\073' MAP KEYS TERMINATED BY '=' STORED AS TEXTFILE",
  `LOAD DATA LOCAL INPATH '${path}' INTO TABLE lines`,
  // Hive's array functions cannot compare the elements of a text table.
  'CREATE TABLE sample STORED AS ORC AS SELECT * FROM lines',
];
