import { expect } from 'chai';
import { outputOf, start } from '../support/command.js';
import { needPythonModule, PYTHON } from '../support/python.js';
import { FAILS_LATE, restClient } from '../support/rest.js';
import { serverForSuite } from '../support/server.js';

const READ = `
import json, sys, pyarrow
table = pyarrow.ipc.open_stream(sys.stdin.buffer).read_all()
table.validate(full=True)
print(json.dumps([[str(c.type), [ascii(v) if not hasattr(v, "isoformat") else v.isoformat() for v in c.to_pylist()]] for c in table.columns]))`;

/** Each type's SQL, the name of its Arrow type, and its value as Python writes it. */
const TYPES = [
  ['NULL', 'null', 'None'],
  ['true', 'bool', 'True'],
  ['-128Y', 'int8', '-128'],
  ['-32768S', 'int16', '-32768'],
  ['2147483647', 'int32', '2147483647'],
  ['9007199254740993L', 'int64', '9007199254740993'],
  ['0.5F', 'float', '0.5'],
  ['1.0E300', 'double', '1e+300'],
  ['-1.25BD', 'decimal128(3, 2)', "Decimal('-1.25')"],
  [`-${'9'.repeat(28)}.${'9'.repeat(10)}BD`, 'decimal128(38, 10)', `Decimal('-${'9'.repeat(28)}.${'9'.repeat(10)}')`],
  ["'茶 and a long string'", 'string', "'\\u8336 and a long string'"],
  ["CAST('ab' AS VARCHAR(5))", 'string', "'ab'"],
  ["CAST('ab' AS CHAR(2))", 'string', "'ab'"],
  ["X'00FF'", 'binary', "b'\\x00\\xff'"],
  ["DATE '1969-12-31'", 'date32[day]', '1969-12-31'],
  ["TIMESTAMP '2024-01-02 03:04:05.000006'", 'timestamp[us, tz=Asia/Tokyo]', '2024-01-02T03:04:05.000006+09:00'],
  ["TIMESTAMP_NTZ '1900-01-02 03:04:05'", 'timestamp[us]', '1900-01-02T03:04:05'],
  ["INTERVAL '1-2' YEAR TO MONTH", 'month_day_nano_interval', 'MonthDayNano(months=14, days=0, nanoseconds=0)'],
  ["INTERVAL '1 00:00:02' DAY TO SECOND", 'duration[us]', 'datetime.timedelta(days=1, seconds=2)'],
  [
    'make_interval(0, 1, 0, 2, 0, 0, 3)',
    'month_day_nano_interval',
    'MonthDayNano(months=1, days=2, nanoseconds=3000000000)',
  ],
  ['array(1, NULL)', 'list<element: int32>', '[1, None]'],
  ['array(NULL)', 'list<element: null>', '[None]'],
  ["map('k', array(true), 'l', NULL)", 'map<string, list<element: bool>>', "[('k', [True]), ('l', None)]"],
  [
    "named_struct('a', array(named_struct('b', 'x')), 'c', false)",
    'struct<a: list<element: struct<b: string>>, c: bool>',
    "{'a': [{'b': 'x'}], 'c': False}",
  ],
];

describe('the Arrow reply, read by pyarrow', () => {
  const { get, post } = restClient(serverForSuite());
  const read = async ({ bytes }) => JSON.parse(await outputOf(PYTHON, ['-c', READ], { input: bytes }));
  const settings = { 'skep.dialect': 'spark', 'spark.sql.session.timeZone': 'Asia/Tokyo' };
  const everyType = (rows) => ({
    settings,
    sql: `SELECT ${TYPES.map(([value]) => `if(id % 3 = 1, NULL, ${value})`)} FROM range(${rows}) ORDER BY id`,
  });
  const expected = (from, count) =>
    TYPES.map(([, type, value]) => [
      type,
      Array.from({ length: count }, (_, i) => ((from + i) % 3 === 1 ? 'None' : value)),
    ]);

  before(function () {
    needPythonModule(this, 'pyarrow');
  });

  it('holds every type, with NULLs, over several batches', async () => {
    const reply = await post('query', everyType(2100), { accept: 'application/vnd.apache.arrow.stream' });
    expect(await read(reply)).to.eql(expected(0, 2100));
  });

  it('holds a page that starts and ends inside batches', async () => {
    const { id } = (await post('statements', everyType(2100))).body;
    expect(await read(await get(`statements/${id}/rows?format=arrow&offset=2037&limit=30`))).to.eql(expected(2037, 30));
  });

  it('holds the types of a result without rows', async () => {
    expect(await read(await post('query?format=arrow', everyType(0)))).to.eql(expected(0, 0));
  });

  it("gives Hive's TIMESTAMP no zone, and keeps columns of one name apart", async () => {
    expect(await read(await post('query?format=arrow', "SELECT TIMESTAMP '2024-01-02 03:04:05' AS a, 1 AS a"))).to.eql([
      ['timestamp[us]', ['2024-01-02T03:04:05']],
      ['int32', ['1']],
    ]);
  });

  it('cannot be read after a failure in mid-stream', async () => {
    const { bytes } = await post('query?format=arrow', FAILS_LATE);
    expect((await start(PYTHON, ['-c', READ], { input: bytes }).ended).stderr).to.contain('Expected to read');
  });
});
