import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { killServers, serve as startServing, skep } from '../support/command.js';
import { basicLogin, restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { ENDLESS } from '../support/server.js';
import { ThriftClient } from '../support/thrift-client.js';

describe('skep serve', () => {
  afterEach(killServers);

  const serve = (cwd, ...flags) => startServing(flags, { cwd });

  async function connect({ port }) {
    const client = await ThriftClient.connect(port);
    await client.open();
    return client;
  }

  async function expectRefusal(server, code, ...parts) {
    const ended = await (await server).ended;
    expect(ended.stderr).to.match(/^skep: .*\n$/);
    for (const part of parts) expect(ended.stderr).to.contain(part);
    expect(ended.code).to.equal(code);
  }

  it('stops cleanly on SIGTERM in the middle of a query, and finds its tables again', async () => {
    const folder = scratchFolder();
    const first = await serve(folder, '--hiveconf', 'hive.server2.graceful.stop.timeout=200ms');
    const client = await connect(first);
    await client.execute('CREATE TABLE t AS SELECT 7 AS n');
    await client.execute(ENDLESS, { runAsync: true });
    first.child.kill('SIGTERM');
    expect(await first.ended).to.include({ code: 0, stderr: '' });
    expect(await (await connect(await serve(folder))).rows('SELECT n FROM t')).to.eql([[7]]);
  });

  it("answers beside more slow queries than libuv's default pool has threads", async () => {
    const client = await connect(await serve(scratchFolder()));
    for (let i = 0; i < 6; i++) await client.execute(ENDLESS, { runAsync: true });
    expect(await client.rows('SELECT 1')).to.eql([[1]]);
  });

  it('says in one line that its port or its data directory is taken', async () => {
    const folder = scratchFolder();
    const { port } = await serve(folder);
    await expectRefusal(serve(scratchFolder(), '--http-port', String(port)), 1, `:${port}`, 'in use');
    await expectRefusal(serve(folder), 1, join(folder, 'skep-data'));
  });

  it('names an option that it cannot use', async () => {
    const folder = scratchFolder();
    await expectRefusal(serve(folder, '--prot', '1'), 2, '--prot');
    await expectRefusal(serve(folder, '--port', '70000'), 2, '70000');
    await expectRefusal(serve(folder, '--dialect', 'pig'), 1, 'hive or spark');
    await expectRefusal(serve(folder, '--conf', 'absent.xml'), 1, 'absent.xml');
    await expectRefusal(serve(folder, '--hiveconf', 'hive.server2.authentication=KERBEROS'), 1, 'KERBEROS');
  });

  it('reads hive-site.xml under the flags, and keeps its passwords from clients', async () => {
    const folder = scratchFolder();
    const properties = Object.entries({
      base: folder,
      'hive.metastore.warehouse.dir': 'file://${base}/a&amp;b',
      'my.key': 'from the file',
      'javax.jdo.option.ConnectionPassword': 'hidden',
    }).map(([name, value]) => `<property><name>${name}</name><value>${value}</value></property>`);
    writeFileSync(
      join(folder, 'site.xml'),
      `<?xml version="1.0"?>\n<configuration>${properties.join('\n')}</configuration>`,
    );
    const client = await connect(await serve(folder, '--conf', 'site.xml', '--hiveconf', 'my.key=a=b'));
    await client.execute('CREATE TABLE t (n INT)');
    expect(existsSync(join(folder, 'a&b/t'))).to.equal(true);
    expect(await client.rows('SET my.key')).to.eql([['my.key=a=b']]);
    expect(String(await client.rows('SET'))).not.to.contain('hidden');
  });

  it('runs its set-up scripts in order before it answers, and does not start if one fails', async () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'init'));
    writeFileSync(join(folder, 'init/2.sql'), 'CREATE TABLE t (n INT);');
    writeFileSync(join(folder, 'init/10.hql'), 'INSERT INTO t VALUES (7)');
    writeFileSync(join(folder, 'init/notes.txt'), 'not SQL');
    writeFileSync(join(folder, 'bad.sql'), 'SELECT 1;\nSELECT * FROM nowhere;');
    await expectRefusal(serve(folder, '--init', 'bad.sql'), 1, 'bad.sql:2:15', 'nowhere');
    await expectRefusal(serve(folder, '--init', 'absent'), 1, 'absent');
    expect(await restClient(await serve(folder, '--init', 'init')).rows('SELECT n FROM t')).to.eql([[7]]);
  });

  it('takes options from SKEP_* variables, under its flags', async () => {
    const env = {
      SKEP_DIALECT: 'spark',
      SKEP_HIVECONF: 'a=1; b=2',
      SKEP_PORT: '70000',
      SKEP_DATA_DIR: scratchFolder(),
    };
    const { rows } = restClient(await startServing([], { env }));
    expect(await rows('SET b')).to.eql([['b', '2']]);
    expect(existsSync(join(env.SKEP_DATA_DIR, 'metastore.db'))).to.equal(true);
  });

  it('makes a password at its first start, shows it once, and lets a shell on its data directory in', async () => {
    const folder = scratchFolder();
    const first = await serve(folder, '--auth', 'password');
    const [password] = /\b[\da-f]{32}\b/.exec(first.output.stdout);
    first.child.kill('SIGTERM');
    await first.ended;
    const second = await serve(folder, '--auth', 'password');
    expect(second.output.stdout).not.to.contain('password');
    const url = `http://127.0.0.1:${second.httpPort}`;
    const select = (flags, env) => skep(['sql', '-e', 'SELECT 1', ...flags], { cwd: folder, env });
    expect((await select(['--url', url])).stderr).to.contain('password is wrong');
    expect((await select(['--url', url], { SKEP_PASSWORD: password })).stdout).to.equal('1\n');
    expect((await select([])).stdout).to.equal('1\n');
  });

  it('takes its password from a file, and refuses one that it would not use', async () => {
    const cwd = scratchFolder();
    const env = { SKEP_PASSWORD_FILE: join(cwd, 'secret') };
    writeFileSync(env.SKEP_PASSWORD_FILE, 'open sesame\n');
    await expectRefusal(startServing(['--auth', 'none'], { cwd, env }), 2, 'none');
    const { get, post } = restClient(await startServing([], { cwd, env }));
    expect((await get('server')).status).to.equal(401);
    const login = basicLogin('a', 'open sesame');
    expect((await get('server', login)).status).to.equal(200);
    expect((await post('query', 'SELECT * FROM text.`secret`', login)).status).to.equal(403);
  });
});
