import { request } from 'node:http';
import { expect } from 'chai';
import { eventually } from '../support/eventually.js';
import { FAILS_LATE, restClient } from '../support/rest.js';
import { ENDLESS, serverForSuite } from '../support/server.js';

describe('POST /api/v1/query', () => {
  const server = serverForSuite({ 'skep.rest.max.body.bytes': '100000' });
  const { get, post, rows } = restClient(server);

  it('takes SQL or JSON under any content type, and never decodes it as a form', async () => {
    for (const type of ['application/x-www-form-urlencoded', 'text/plain', 'application/json', undefined]) {
      for (const body of [
        "SELECT 1+1 AS n, '%41' AS s;",
        { sql: "SELECT 1+1 AS n, '%41' AS s", session: null, settings: null },
      ]) {
        expect((await post('query', body, type && { 'content-type': type })).body).to.eql({
          columns: [
            { name: 'n', type: 'int' },
            { name: 's', type: 'string' },
          ],
          rows: [[2, '%41']],
        });
      }
    }
    expect(await rows(Buffer.from("\ufeffSELECT\r\n'é'", 'utf16le'))).to.eql([['é']]);
  });

  it('writes every digit, and nested values as JSON', async () => {
    const { text } = await post(
      'query',
      `SELECT 9007199254740993, 12345678901234567890.123456789BD, CAST(0.1 AS FLOAT), CAST('NaN' AS DOUBLE),
         unhex('00ff'), DATE '2024-02-29', TIMESTAMP '2024-01-02 03:04:05.000006', NULL,
         map(1, array('a"b', NULL)), named_struct('x', true, 'y', CAST(NULL AS INT))`,
    );
    expect(text).to.contain(
      '"rows":[[9007199254740993,12345678901234567890.123456789,0.1,"NaN","AP8=","2024-02-29",' +
        '"2024-01-02 03:04:05.000006",null,{"1":["a\\"b",null]},{"x":true,"y":null}]]',
    );
    expect((await post('query?values=text', 'SELECT 1.0D, array(1), NULL')).body.rows).to.eql([['1.0', '[1]', null]]);
  });

  it('gives NDJSON objects that keep columns of one name apart', async () => {
    const { text } = await post('query', 'SELECT 1 AS a, 2 AS a, 3 AS a_2', { accept: 'application/x-ndjson' });
    expect(text).to.equal('{"a":1,"a_3":2,"a_2":3}\n');
  });

  it('gives exact CSV, and on request CSV without formulas', async () => {
    const sql = `SELECT '=1+1' AS \`@a\`, -5 AS b, '' AS c, NULL AS d, 'x,"y"\\n' AS e, '-z' AS f`;
    expect((await post('query', sql, { accept: 'text/html, text/csv;q=0.5' })).text).to.equal(
      '@a,b,c,d,e,f\n=1+1,-5,"",,"x,""y""\n",-z\n',
    );
    expect((await post('query?format=csv&spreadsheet=true', sql)).text).to.equal(
      `\ufeff'@a,b,c,d,e,f\n'=1+1,-5,"",,"x,""y""\n",'-z\n`,
    );
  });

  it('streams every row of a long result', async () => {
    const all = await rows('SELECT id FROM range(50000) ORDER BY id');
    expect(all.flat()).to.eql(Array.from({ length: 50_000 }, (_, i) => i));
  });

  for (const format of ['json', 'ndjson', 'csv', 'arrow']) {
    it(`cuts the connection and names the cause when ${format} fails in mid-stream`, async () => {
      const reply = await post(`query?format=${format}`, FAILS_LATE);
      expect(reply).to.include({ status: 200, complete: false });
      expect(reply.text.slice(-200)).to.contain('the last row');
      expect((await get(`statements/${reply.headers['skep-statement']}`)).body.state).to.equal('failed');
    });
  }

  it('fills marks with values that are never read as SQL', async () => {
    const hostile = "'; DROP TABLE t; -- \\ ${hiveconf:skep.dialect} ?";
    expect(
      await rows({ sql: "SELECT ?, '?', 1-?, ?, ?, ? /* ? */", params: [hostile, -2, null, true, [1, 2]] }),
    ).to.eql([[hostile, '?', 3, null, true, [1, 2]]]);
    const { text } = await post(
      'query',
      '{"sql": "SELECT ?, ?", "params": [9007199254740993, 0.12345678901234567891]}',
    );
    expect(text).to.contain('[[9007199254740993,0.12345678901234567891]]');
  });

  it('takes a parameter as a limit or a partition, and never as the position of a column', async () => {
    await rows('CREATE TABLE p (n INT) PARTITIONED BY (day STRING)');
    const insert = { sql: 'INSERT INTO p PARTITION (day = ?) VALUES (?), (?)', params: ['a/b', 1, 2] };
    expect((await post('query', insert)).body.modifiedRows).to.equal(2);
    expect(await rows({ sql: 'SELECT * FROM p ORDER BY ?, n DESC LIMIT ?', params: [1, 1] })).to.eql([[2, 'a/b']]);
  });

  it('uses the database and the settings that it is given, and names columns without their table', async () => {
    await rows('CREATE DATABASE shop');
    await rows({ sql: 'CREATE TABLE t AS SELECT 1 AS n', database: 'shop' });
    expect((await post('query?database=shop', 'SELECT * FROM t')).body.columns[0].name).to.equal('n');
    const { body } = await post('query', { sql: 'SELECT * FROM t', settings: { 'skep.dialect': 'spark' } });
    expect(body.error.sqlState).to.equal('42P01');
  });

  it('places an error in the text as it was sent', async () => {
    const { status, body } = await post('query', '-- a;\nSELECT * FROM nowhere;');
    expect(status).to.equal(400);
    expect(body.error).to.include({ sqlState: '42S02', line: 2, column: 14 });
  });

  const REFUSALS = [
    ['no body', 400, 'body', ['query']],
    ['broken JSON', 400, 'not valid JSON', ['query', '{"sql": ']],
    ['an array', 400, 'must be object', ['query', '[1]']],
    ['a misspelt member', 400, "'databse'", ['query', { sql: 'SELECT 1', databse: 'x' }]],
    ['bytes that are not UTF-8', 400, 'UTF-8', ['query', Buffer.from("SELECT 'é'", 'latin1')]],
    ['two statements', 400, 'one statement', ['query', 'SET a=1; SELECT 1']],
    ['too few parameters', 400, 'parameter', ['query', { sql: 'SELECT ?, ?', params: [1] }]],
    ['too many parameters', 400, 'given 2', ['query', { sql: 'SELECT ?', params: [1, 2] }]],
    ['an object as a parameter', 400, 'parameter', ['query', { sql: 'SELECT ?', params: [{ digits: '1' }] }]],
    ['a parameter in a view', 400, 'view', ['query', { sql: 'CREATE VIEW v AS SELECT ? AS a', params: [1] }]],
    ['a missing database', 400, 'nowhere', ['query', { sql: 'SELECT 1', database: 'nowhere' }]],
    ['a missing session', 404, 'session', ['query?session=1', 'SELECT 1']],
    ['an unknown format', 406, 'text/csv', ['query', 'SELECT 1', { accept: 'application/xml' }]],
    ['a long body', 413, 'skep.rest.max.body.bytes', ['query', `SELECT '${'x'.repeat(100_000)}'`]],
    ['an unknown route', 404, 'openapi.json', ['queries', 'SELECT 1']],
    ['a broken address', 400, '%zz', ['statements/%zz/cancel']],
    ["another site's page", 403, 'example.test', ['query', 'SELECT 1', { origin: 'http://example.test' }]],
    ['a page on another port', 403, ':1', ['query', 'SELECT 1', { origin: 'http://127.0.0.1:1' }]],
    ['a page without an origin', 403, 'null', ['query', 'SELECT 1', { origin: 'null' }]],
    ['a borrowed name', 403, 'localhost', ['query', 'SELECT 1', { origin: 'http://a.test', host: 'a.test' }]],
  ];
  for (const [what, status, words, args] of REFUSALS) {
    it(`answers ${status} to ${what}`, async () => {
      const reply = await post(...args);
      expect(reply.body.error.message).to.contain(words);
      expect(reply.body.error.sqlState).to.match(/^\w{5}$/);
      expect(reply.status).to.equal(status);
    });
  }

  it('serves its own page', async () => {
    expect((await post('query', 'SELECT 1', { origin: `http://127.0.0.1:${server.httpPort}` })).status).to.equal(200);
  });

  for (const [when, sql] of [
    ['before the first row', ENDLESS],
    ['among the rows', 'SELECT id FROM range(1000000000000000)'],
  ]) {
    it(`frees the work of a client that leaves ${when}`, async () => {
      const outgoing = request({ host: '127.0.0.1', port: server.httpPort, path: '/api/v1/query', method: 'POST' });
      outgoing.on('error', () => {}).end(sql);
      await eventually(async () => expect((await get('statements')).body.statements[0].sql).to.equal(sql));
      outgoing.destroy();
      await eventually(async () => expect((await get('/metrics')).text).to.contain('\nskep_sessions_open 0\n'));
    });
  }
});
