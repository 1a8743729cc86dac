import { expect } from 'chai';
import { expectFailure } from '../support/failure.js';
import { serverForSuite } from '../support/server.js';
import { restAs } from './support.js';

const GUARDS =
  `skep.read.only skep.read.only.users hive.users.in.admin.role skep.scripts.enabled skep.jdbc.allowed.hosts
  skep.http.allowed.hosts hive.conf.restricted.list hive.server2.authentication hive.server2.authentication.ldap.url
  hive.server2.use.SSL hive.security.authorization.enabled hive.metastore.warehouse.dir hive.query.max.length
  hive.server2.async.exec.threads hive.server2.async.exec.wait.queue.size hive.server2.idle.session.timeout
  hive.server2.limit.connections.per.user hive.server2.thrift.max.message.size
  skep.max.sessions skep.session.max.operations skep.engine.memory.bytes skep.regex.timeout
  skep.result.rewind.total.bytes skep.rest.max.body.bytes skep.rest.max.upload.bytes team.policy.level`.split(/\s+/);

describe("a server's guards", () => {
  const server = serverForSuite({ 'hive.query.timeout.seconds': '1h', 'hive.conf.restricted.list': 'team.policy' });

  it('cannot be set by a statement, a connection or a request', async () => {
    const client = await server.connect();
    for (const key of GUARDS) {
      const value = /read\.only$|enabled$/.test(key) ? 'true' : '1';
      const refusal = `${key} can be set only when the server starts`;
      await expectFailure(client.execute(`SET hiveconf:${key}=${value}`), refusal);
      await expectFailure(client.execute('SELECT 1', { confOverlay: new Map([[key, value]]) }), refusal);
      await expectFailure(server.connect({ configuration: { [`set:hiveconf:${key}`]: value } }), refusal);
      await expectFailure(restAs(server, 'ann').rows({ sql: 'SELECT 1', settings: { [key]: value } }), refusal);
    }
  });

  it('include its timeout, which a session may only shorten', async () => {
    const client = await server.connect();
    for (const value of ['0', '-1', '2h'])
      await expectFailure(client.execute(`SET hive.query.timeout.seconds=${value}`), '1h');
    await client.execute('SET hive.query.timeout.seconds=10m');
    await client.execute('SET hive.query.timeout.seconds=20m');
    expect(await client.rows('SET hive.query.timeout.seconds')).to.eql([['hive.query.timeout.seconds=20m']]);
  });
});
