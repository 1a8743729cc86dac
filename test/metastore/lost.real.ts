/** A real metastore is lost, or Skep is killed, before and after each call that changes something. */
import { join } from 'node:path';
import { expect } from 'chai';
import { treeOf } from '../catalog/support.js';
import { concurrentHistory, unexplainedCalls } from '../durability/serial-order.js';
import { openBackend, openSession, run } from '../support/backend.js';
import { killServers, serve } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { failureOf } from '../support/failure.js';
import { restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { backendOn, needed, newDatabaseName, rawApi, relayTo } from './support.js';

const SET_UP = [
  'CREATE TABLE t (n INT, p STRING) USING parquet PARTITIONED BY (p)',
  "INSERT INTO t VALUES (1, 'a'), (2, 'b')",
];
const WRITES = {
  'an overwrite that adds, replaces and drops partitions': "INSERT OVERWRITE TABLE $.t VALUES (3, 'a'), (4, 'c')",
  'a table that replaces another':
    'CREATE OR REPLACE TABLE $.t USING delta PARTITIONED BY (p) AS SELECT * FROM $.t WHERE n = 1',
  'a rename': 'ALTER TABLE $.t RENAME TO u',
  'a drop of a database': 'DROP DATABASE $ CASCADE',
};

const isChange = (method) => /^(create|alter|add|drop)_/.test(method);

/** Says yes at the moment of this number, counting one before each changing call and one after it. */
const atMoment = (number) => (method) => isChange(method) && number-- === 0;

describe('with a real Hive Metastore', () => {
  let relay, folder, backend, session, database;
  const api = rawApi();

  async function start() {
    backend = await backendOn(relay.uri, folder);
    session = await openSession(backend);
  }

  async function stateNow() {
    const tables = await api.tables(database);
    const partitions = tables[0] ? await api.partitions(tables[0], await api.partitionNames(tables[0])) : [];
    return {
      tables: tables.map(({ name, tableType, storage }) => [name, tableType, storage.location, storage.inputFormat]),
      partitions: partitions.map(({ values, storage, parameters }) => [
        values,
        storage.location,
        parameters.get('numRows'),
      ]),
      files: treeOf(join(folder, 'data/warehouse', `${database}.db`)),
    };
  }

  const expectOldRows = async () =>
    expect((await run(session, `SELECT n, p FROM ${database}.t ORDER BY n`)).rows).to.eql([
      ['1', 'a'],
      ['2', 'b'],
    ]);

  beforeEach(async () => {
    [relay, folder, database] = [await relayTo(needed('SKEP_TEST_METASTORE')), scratchFolder(), newDatabaseName()];
    await start();
    await run(session, `CREATE DATABASE ${database}`, `USE ${database}`, ...SET_UP);
  });
  afterEach(async () => {
    killServers();
    Object.assign(relay, { isDown: false, watch: undefined });
    await run(session, `DROP DATABASE IF EXISTS ${database} CASCADE`).finally(() => backend.close());
    relay.close();
  });

  for (const [name, template] of Object.entries(WRITES)) {
    it(`a statement that loses it fails by its address, and leaves all as it was: ${name}`, async () => {
      const before = await stateNow();
      for (let moment = 0; ; moment++) {
        relay.watch = atMoment(moment);
        const error = await run(session, template.replaceAll('$', database)).then(
          () => undefined,
          (thrown) => thrown,
        );
        if (!relay.isDown) return expect([error, moment > 3], `${moment} moments`).to.eql([undefined, true]);
        expect(error?.message).to.contain(`Lost the Hive Metastore at ${relay.uri}`);
        expect((await failureOf(expectOldRows())).message).to.contain(relay.uri);
        Object.assign(relay, { isDown: false, watch: undefined });
        await expectOldRows();
        expect(await stateNow(), `moment ${moment}`).to.eql(before);
      }
    });

    it(`a server that is killed takes its statement back as it starts: ${name}`, async () => {
      const before = await stateNow();
      for (let moment = 1, isKilled = true; isKilled; moment += 2) {
        await backend.close();
        const flags = ['--data-dir', 'data', '--hiveconf', `hive.metastore.uris=${relay.uri}`];
        const server = await serve(flags, { cwd: folder });
        const isNow = atMoment(moment);
        relay.watch = (method) => isNow(method) && server.child.kill('SIGKILL');
        const reply = await restClient(server)
          .post('query', template.replaceAll('$', database))
          .catch(() => undefined);
        server.child.kill('SIGKILL');
        await server.ended;
        isKilled = !reply;
        if (isKilled) expect((await failureOf(openBackend({ folder }))).message).to.contain(relay.uri);
        else expect([reply.status, moment > 3], reply.text).to.eql([200, true]);
        Object.assign(relay, { isDown: false, watch: undefined });
        await start();
        if (isKilled) expect(await stateNow(), `moment ${moment}`).to.eql(before);
        else expect((await api.tables(database)).length).to.equal(template.startsWith('DROP') ? 0 : 1);
      }
    });
  }

  it('what was half done is taken back once it returns, with no statement, though Skep restarted meanwhile', async () => {
    const before = await stateNow();
    relay.watch = atMoment(3);
    await failureOf(run(session, 'ALTER TABLE t RENAME TO u'));
    await backend.close();
    await start();
    expect(await stateNow()).not.to.eql(before);
    Object.assign(relay, { isDown: false, watch: undefined });
    await eventually(async () => expect(await stateNow()).to.eql(before));
  });

  it("taking back spares another program's later change", async () => {
    relay.watch = atMoment(1);
    await failureOf(run(session, "ALTER TABLE t SET TBLPROPERTIES ('by' = 'skep')"));
    const table = await api.table({ database, name: 't' });
    const parameters = new Map([...table.parameters, ['by', 'other'], ['transient_lastDdlTime', '5']]);
    await api.alterTable(table, { ...table, parameters }, false);
    Object.assign(relay, { isDown: false, watch: undefined });
    expect((await run(session, "SHOW TBLPROPERTIES t ('by')")).rows).to.eql([['by', 'other']]);
  });

  it('a query for some partitions has it search, and fetches no other', async () => {
    const { client } = backend.catalog.metastore;
    const fetched = [];
    const call = client.call.bind(client);
    client.call = (made) => (made.method === 'get_partitions_by_names' && fetched.push(...made.args[2][1]), call(made));
    relay.calls.length = 0;
    expect((await run(session, "SELECT n FROM t WHERE p = 'b'")).rows).to.eql([['2']]);
    expect(relay.calls).to.include('get_partition_names_ps').and.not.to.include('get_partition_names');
    expect(fetched).to.eql(['p=b']);
  });

  it('concurrent writers, readers and DDL behave as some serial order would', async () => {
    const history = await concurrentHistory(backend, { seed: 1, sessions: 4, statementsEach: 20, database });
    expect(unexplainedCalls(history)).to.equal(undefined);
  });
});
