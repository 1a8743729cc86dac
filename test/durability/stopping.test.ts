import { expect } from 'chai';
import { openBackend, openSession, resultOf, run } from '../support/backend.js';
import { killServers, serve } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { failureOf } from '../support/failure.js';
import { restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { ENDLESS } from '../support/server.js';
import { ThriftClient } from '../support/thrift-client.js';

const LONG_WAIT = { 'hive.server2.graceful.stop.timeout': '1h' };

describe('a server that is told to stop', () => {
  afterEach(killServers);

  it('begins nothing after SIGTERM, goes on serving what has begun, and ends with it', async () => {
    const server = await serve(['--hiveconf', Object.entries(LONG_WAIT)[0].join('=')], { cwd: scratchFolder() });
    const client = await ThriftClient.connect(server.port, {});
    await client.open();
    const unread = await client.execute('SELECT id FROM range(5)');
    const running = await client.execute(ENDLESS, { runAsync: true });
    server.child.kill('SIGTERM');
    await eventually(async () => expect((await restClient(server).get('/health')).status).to.equal(503));
    expect((await failureOf(client.execute('SELECT 1'))).message).to.contain('The server is stopping');
    expect((await client.fetch(unread)).columns[0].i64Val.values).to.have.length(5);
    await client.call('CloseOperation', { operationHandle: unread });
    await client.call('CancelOperation', { operationHandle: running });
    expect(await server.ended).to.include({ code: 0, stderr: '' });
  });

  it('waits for a write, and for its client to learn the outcome', async () => {
    const backend = await openBackend({ settings: LONG_WAIT });
    const session = await openSession(backend);
    await run(session, 'CREATE TABLE t (n INT)');
    const letItRun = await backend.catalog.locks.acquire(['default.t'], []);
    const writing = await session.execute('INSERT INTO t VALUES (1)', { background: true });
    const stopped = backend.drain().then(() => backend.close());
    await writing.settledWithin(200);
    letItRun();
    await resultOf(writing);
    expect(writing).to.include({ state: 'finished', modifiedRows: 1 });
    await session.closeOperation(writing);
    await stopped;
  });
});
