import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { packageRoot } from '../../catalog/package-root.js';
import { scratchFolder } from '../support/scratch.js';
import { ENDLESS } from '../support/server.js';
import { ThriftClient } from '../support/thrift-client.js';

describe('skep serve', () => {
  const children = [];
  afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

  /** Resolves when the command has printed its ports, or has ended. */
  async function serve(cwd, ...flags) {
    const args = [join(packageRoot(), 'bin/skep.js'), 'serve', '--port', '0', '--http-port', '0', ...flags];
    const child = spawn(process.execPath, args, { cwd });
    children.push(child);
    let stderr = '';
    child.stderr.on('data', (chunk) => (stderr += chunk));
    const ended = once(child, 'close').then(([code]) => ({ code, stderr }));
    const [banner] = await Promise.race([once(child.stdout, 'data'), ended.then(() => [''])]);
    return { child, ended, port: Number(/hive2:\/\/.*:(\d+)/.exec(banner)?.[1]) };
  }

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
    const first = await serve(folder);
    const client = await connect(first);
    await client.execute('CREATE TABLE t AS SELECT 7 AS n');
    await client.execute(ENDLESS, { runAsync: true });
    first.child.kill('SIGTERM');
    expect(await first.ended).to.eql({ code: 0, stderr: '' });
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
});
