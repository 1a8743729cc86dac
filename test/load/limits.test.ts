import { expect } from 'chai';
import { DOORS } from '../support/doors.js';
import { eventually } from '../support/eventually.js';
import { expectFailure } from '../support/failure.js';
import { restClient } from '../support/rest.js';
import { serverForSuite } from '../support/server.js';
import { rowsOfSet, ThriftClient } from '../support/thrift-client.js';

const LOGIN = { user: 'ann', password: 'x' };
const NOSASL = (server, sql) => DOORS.SASL(server, sql, { sasl: false });
const ALL_DOORS = Object.entries({ ...DOORS, NOSASL });

describe('the default limits', () => {
  const server = serverForSuite();

  it('pass an INSERT of 5 MB on every door', async () => {
    const insert = `INSERT INTO t VALUES ${Array.from({ length: 500 }, (_, i) => `(${i}, '${'x'.repeat(10_500)}')`)}`;
    await DOORS.REST(server, 'CREATE TABLE t (n INT, s STRING) STORED AS PARQUET', LOGIN);
    for (const [, run] of ALL_DOORS) await run(server, insert, LOGIN);
    expect(await DOORS.REST(server, 'SELECT count(*), sum(length(s)) FROM t', LOGIN)).to.eql([[2000, 21_000_000]]);
  });
});

describe('a request past a limit is told which', () => {
  const server = serverForSuite({
    'hive.query.max.length': '1kb',
    'hive.server2.thrift.max.message.size': '100000',
    'skep.rest.max.body.bytes': '100000',
    'skep.rest.max.upload.bytes': '100000',
  });
  const ofLength = (length) => 'SELECT 1'.padEnd(length);

  for (const [door, run] of ALL_DOORS) {
    it(`by ${door}`, async () => {
      expect(await run(server, ofLength(1024), LOGIN)).to.eql([[1]]);
      await expectFailure(run(server, ofLength(1025), LOGIN), 'hive.query.max.length');
      const setting = door === 'REST' ? 'skep.rest.max.body.bytes' : 'hive.server2.thrift.max.message.size';
      await expectFailure(run(server, ofLength(20_000_000), LOGIN), setting);
    });
  }

  it('for an upload', async () => {
    const reply = await restClient(server).post(
      'databases/default/tables/t/upload?format=csv',
      'a\n'.repeat(10_000_000),
    );
    expect(reply.text).to.contain('skep.rest.max.upload.bytes');
  });

  it('for a statement that its variables make too long', async () => {
    const client = await server.connect({ configuration: { 'set:hivevar:x': ofLength(1025) } });
    await expectFailure(client.execute('${x}'), 'hive.query.max.length');
  });

  it('before it has sent more than the length of its frame', async () => {
    const client = await server.connect();
    client.socket.write(Buffer.from('7fffffff', 'hex'));
    expect((await client.receive()).exception.message).to.contain('hive.server2.thrift.max.message.size');
  });

  it('and may send little before it has logged in', async () => {
    const client = await ThriftClient.connect(server.port, { sasl: false });
    client.socket.write(Buffer.from('0100011000', 'hex'));
    await client.closed;
    expect(server.warnings.at(-1)).to.contain('larger than 65536 bytes');
  });
});

describe('the limits on sessions and operations', () => {
  const server = serverForSuite({
    'skep.max.sessions': '3',
    'hive.server2.limit.connections.per.user': '2',
    'skep.session.max.operations': '2',
    'skep.result.rewind.total.bytes': '1mb',
  });
  const { post, metric } = restClient(server);

  it('hold across the doors, and free what a refusal or a lost client took', async () => {
    await expectFailure(server.connect({ configuration: { 'use:database': 'absent' } }), 'absent');
    const clients = [await server.connect(), await server.connect()];
    await expectFailure(server.connect(), 'hive.server2.limit.connections.per.user');
    clients.push(await server.connect({ user: 'other' }));
    const { status, text } = await post('query', 'SELECT 1');
    expect([status, text.includes('skep.max.sessions')]).to.eql([503, true]);
    for (const client of clients) client.socket.destroy();
    await eventually(async () => expect(await metric('skep_sessions_open')).to.equal(0));
    expect((await post('query', 'SELECT 1')).status).to.equal(200);
  });

  it('count open operations, and the rows that they keep together', async () => {
    const client = await server.connect();
    const FIRST = { orientation: 4, maxRows: 1n };
    const readThrough = async () => {
      const operationHandle = await client.execute('SELECT id FROM range(100000)');
      await client.fetch(operationHandle, { maxRows: 100_000n });
      return operationHandle;
    };
    const [kept, dropped] = [await readThrough(), await readThrough()];
    await expectFailure(client.execute('SELECT 1'), 'skep.session.max.operations');
    await expectFailure(client.fetch(dropped, FIRST), 'skep.result.rewind.total.bytes');
    await client.call('CloseOperation', { operationHandle: kept });
    expect(rowsOfSet(await client.fetch(await readThrough(), FIRST))).to.eql([[0n]]);
  });
});

describe('the timeouts', () => {
  const idleOperations = serverForSuite({ 'hive.server2.idle.operation.timeout': '200ms' });
  const idleSessions = serverForSuite({ 'hive.server2.idle.session.timeout': '200ms' });
  const server = serverForSuite({ 'skep.regex.timeout': '100ms' });

  it('close a forgotten operation, and leave its session', async () => {
    const client = await idleOperations.connect();
    const operationHandle = await client.execute('SELECT id FROM range(1000000000000)');
    await eventually(async () => expect(await restClient(idleOperations).metric('skep_operations_open')).to.equal(0));
    await expectFailure(client.fetch(operationHandle), 'Invalid OperationHandle');
    await client.execute('SELECT 1');
  });

  it('close a forgotten session', async () => {
    const { post, get, metric } = restClient(idleSessions);
    const { id } = (await post('sessions', {})).body;
    await eventually(async () => expect(await metric('skep_sessions_open')).to.equal(0));
    expect((await get(`sessions/${id}`)).status).to.equal(404);
  });

  it('stop a query that gives its first rows and then no more', async () => {
    const client = await server.connect();
    const stalling = 'SELECT id FROM range(1000000000000000) WHERE id % 999999999999999 < 500000';
    const readOn = (handle) => client.fetch(handle, { maxRows: 100_000n }).then(() => readOn(handle));
    await expectFailure(client.execute(stalling, { queryTimeout: 1n }).then(readOn), 'timed out');
  });

  it('stop a regular expression that backtracks without end', async () => {
    const client = await server.connect();
    const [text, pattern] = [`${'a'.repeat(80)}_`, '^(?=a)(a+)+$'];
    for (const call of ['rlike(%)', 'regexp_extract(%)', 'regexp_extract_all(%)', "regexp_replace(%, '')", 'split(%)'])
      await expectFailure(
        client.rows(`SELECT ${call.replace('%', () => `'${text}', '${pattern}'`)}`),
        'skep.regex.timeout',
      );
    await client.execute('SET hive.support.quoted.identifiers=none');
    await expectFailure(client.rows(`SELECT \`${pattern}\` FROM (SELECT 1 AS ${text}) t`), 'skep.regex.timeout');
  });

  it('are not needed for the pattern of a metadata call', async () => {
    const client = await server.connect();
    await client.execute(`CREATE TABLE ${'a'.repeat(100)} (n INT)`);
    expect(await client.rows('GetTables', { tableName: `${'%a'.repeat(40)}%b` })).to.eql([]);
    expect(await client.rows('GetTables', { tableName: `b|${'%a'.repeat(40)}` })).to.have.length(1);
  });
});

describe("the limit on the engine's memory", () => {
  const server = serverForSuite({ 'skep.engine.memory.bytes': '64Mb' });

  it('fails one statement', async () => {
    const client = await server.connect();
    const hungry = "SELECT size(collect_list(concat(repeat('x', 1000), id))) FROM range(300000)";
    await expectFailure(client.rows(hungry), 'skep.engine.memory.bytes');
    expect(await client.rows('SELECT 1')).to.eql([[1]]);
  });
});
