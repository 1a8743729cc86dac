import { expect } from 'chai';
import { eventually } from '../support/eventually.js';
import { restClient } from '../support/rest.js';
import { ENDLESS, serverForSuite } from '../support/server.js';

describe('REST sessions and statements', () => {
  const server = serverForSuite({ 'skep.result.rewind.bytes': '100000' });
  const { call, get, post, rows } = restClient(server);
  const start = async (body) => (await post('statements', body)).body.id;

  it('keeps state in a session until it is closed', async () => {
    const { status, body } = await post('sessions', { variables: { n: 7 } });
    const session = body.id;
    expect(status).to.equal(201);
    await rows({ session, sql: 'CREATE TEMPORARY VIEW v AS SELECT ${n} AS n' });
    await rows({ session, sql: 'SET skep.dialect=spark;' });
    expect(await rows({ session, sql: 'SELECT * FROM v' })).to.eql([[7]]);
    expect((await get(`sessions/${session}`)).body).to.include({ dialect: 'spark', database: 'default' });
    expect((await post('query', 'SELECT * FROM v')).status).to.equal(400);
    const id = await start({ session, sql: ENDLESS });
    expect((await call('DELETE', `sessions/${session}`)).status).to.equal(204);
    expect((await get(`statements/${id}`)).body.state).to.equal('cancelled');
    expect((await get(`sessions/${session}`)).status).to.equal(404);
    expect((await post('sessions')).status).to.equal(201);
  });

  it('gives the page that is asked for, however often', async () => {
    const id = await start('SELECT id FROM range(5) ORDER BY id');
    const page = async (range) => (await get(`statements/${id}/rows?${range}`)).body;
    expect(await page('offset=2&limit=2')).to.deep.include({ rows: [[2], [3]], nextOffset: 4 });
    expect(await page('limit=1')).to.deep.include({ rows: [[0]], nextOffset: 1 });
    expect(await page('offset=4&limit=2'))
      .to.have.keys('columns', 'rows')
      .and.to.deep.include({ rows: [[4]] });
    expect((await page('offset=9')).rows).to.eql([]);
    expect((await page('limit=0')).error.message).to.contain('limit');
    await call('DELETE', `statements/${id}`);
    expect((await get(`statements/${id}/rows`)).status).to.equal(410);
    expect((await get(`statements/${id}`)).body).to.include({ state: 'finished', rowsRead: 5 });
  });

  it('refuses to go back in a result that it has not kept, and goes on from there', async () => {
    const id = await start('SELECT id FROM range(100000) ORDER BY id');
    expect((await get(`statements/${id}/rows?offset=50000&limit=1`)).body.rows).to.eql([[50_000]]);
    expect((await get(`statements/${id}/rows?limit=1`)).body.error.message).to.contain('skep.result.rewind.bytes');
    expect((await get(`statements/${id}/rows?offset=99999`)).body.rows).to.eql([[99_999]]);
  });

  it('reports progress, and cancels', async () => {
    await rows('CREATE TABLE many STORED AS PARQUET AS SELECT id FROM range(300000)');
    const id = await start('SELECT max(a.id % (b.id + 1)) FROM many a, many b');
    await eventually(async () =>
      expect((await get(`statements/${id}?waitMs=20`)).body.progress).to.be.within(1e-9, 0.99),
    );
    expect((await post(`statements/${id}/cancel`)).body.state).to.equal('cancelled');
    expect((await get(`statements/${id}/rows`)).status).to.equal(409);
    expect((await get(`statements/${id}/plan`)).body.plan.join('\n')).to.contain('default.many');
  });

  it('reports a failure at once if compiling finds it, and otherwise in the state', async () => {
    expect((await post('statements', 'SELEC 1')).body.error).to.include({ sqlState: '42000', line: 1, column: 0 });
    const { body } = await get(`statements/${await start("SELECT raise_error('no')")}?waitMs=60000`);
    expect(body.state).to.equal('failed');
    expect(body.error.message).to.contain('no');
  });

  it("lists and cancels a Thrift client's statement, and keeps its rows from others", async () => {
    await (await server.connect({ user: 'ann' })).execute(ENDLESS, { runAsync: true });
    const [newest] = (await get('statements')).body.statements;
    expect(newest).to.include({ sql: ENDLESS, user: 'ann', state: 'running' });
    expect((await get(`statements/${newest.id}/rows`)).status).to.equal(410);
    expect((await post(`statements/${newest.id}/cancel`)).body.state).to.equal('cancelled');
  });

  it('keeps passwords out of the list', async () => {
    for (const sql of [
      'SET fs.s3a.secret.key = hunter2',
      "CREATE TABLE j USING jdbc OPTIONS (url 'jdbc:mysql://h/d?password=hunter2&a=b', password 'hunter2')",
      `CREATE TABLE k (n INT) TBLPROPERTIES ('db.password'="hunter2")`,
    ]) {
      await post('query', sql);
    }
    const { text } = await get('statements');
    expect(text).to.contain('fs.s3a.secret.key').and.not.to.contain('hunter2');
  });

  it('counts statements for Prometheus', async () => {
    const failed = async () =>
      Number(/^skep_statements_total\{state="failed"\} (\d+)$/m.exec((await get('/metrics')).text)[1]);
    const before = await failed();
    await post('query', 'SELEC');
    expect(await failed()).to.equal(before + 1);
  });

  it('describes its routes in OpenAPI', async () => {
    const { openapi, paths } = (await get('openapi.json')).body;
    expect(openapi).to.equal('3.1.0');
    const { requestBody, responses } = paths['/api/v1/query'].post;
    expect(requestBody.content['application/json'].schema.required).to.eql(['sql']);
    expect(responses[200].content).to.include.keys('text/csv', 'application/vnd.apache.arrow.stream');
    expect(paths['/api/v1/databases/{database}/tables/{table}/upload'].post.responses).to.have.keys('200', 'default');
  });
});

describe('an asynchronous statement that nobody reads', () => {
  const { get, post } = restClient(serverForSuite({ 'skep.rest.idle.statement.timeout': '50ms' }));

  it('is closed with its session', async () => {
    const { id } = (await post('statements', 'SELECT 1')).body;
    await eventually(async () => expect((await get('/metrics')).text).to.contain('\nskep_sessions_open 0\n'));
    expect((await get(`statements/${id}/rows`)).status).to.equal(410);
  });
});
