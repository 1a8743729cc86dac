import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { killServers, serve, SKEP, skep, start } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { FAILS_LATE, restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { ENDLESS, serverForSuite } from '../support/server.js';

describe('skep sql', () => {
  const server = serverForSuite();
  const cwd = scratchFolder();
  const sql = (flags, options) => skep(['sql', ...flags], { cwd, ...options });
  const rest = () => ['--url', `http://127.0.0.1:${server.httpPort}`];
  const thrift = (options = '') => ['--url', `jdbc:hive2://127.0.0.1:${server.port}/default${options}`];
  afterEach(killServers);

  const VALUES = `SELECT 9007199254740993 AS n, 1.0E7 AS x, '茶,\\t' AS s, NULL AS z, array(1) AS a`;

  for (const [way, flags] of Object.entries({ 'in its own process': () => [], 'by REST': rest, 'by Thrift': thrift })) {
    describe(way, () => {
      it('runs a script with its variables and settings, up to the first failure', async () => {
        const script = `-- start\nCREATE TEMPORARY TABLE t AS SELECT \${v} AS v; SELECT * FROM t; SET k; ${VALUES};\n  SELECT nope; SELECT 2`;
        const { code, stdout, stderr } = await sql([
          ...flags(),
          '--hivevar',
          'v=5',
          '--hiveconf',
          'k=a=b',
          '--format',
          'csv',
          '-e',
          script,
        ]);
        expect(stdout).to.equal('v\n5\nset\nk=a=b\nn,x,s,z,a\n9007199254740993,1.0E7,"茶,\t",,[1]\n');
        expect(stderr).to.match(/^skep: -e:3:\d+: .*nope.*\(SQLSTATE 42000\)\n$/);
        expect(code).to.equal(1);
      });

      it('prints JSON with every digit, and fails if a late row does', async () => {
        const { code, stdout, stderr } = await sql([...flags(), '--format', 'json', '-e', VALUES, '-e', FAILS_LATE]);
        const array = flags === thrift ? '"[1]"' : '[1]';
        expect(stdout.split('\n')[0]).to.equal(`[{"n":9007199254740993,"x":1.0E7,"s":"茶,\\t","z":null,"a":${array}}]`);
        expect(stdout).to.contain('{"id":20000,"s":""},\n{"id":20001,');
        expect(stderr).to.contain('the last row');
        expect(code).to.equal(1);
      });

      it('cancels its statement on SIGINT', async () => {
        const shell = start(process.execPath, [SKEP, 'sql', ...flags(), '-e', `SELECT 1; ${ENDLESS}; SELECT 2`], {
          cwd,
        });
        await eventually(() => expect(shell.output.stdout).to.equal('1\n'));
        shell.child.kill('SIGINT');
        expect(await shell.ended).to.include({ code: 130, stdout: '1\n' });
        expect((await restClient(server).get('/metrics')).text).to.contain('\nskep_statements_running 0\n');
      });
    });
  }

  it('prints tsv into a pipe, and a table whose cells cannot steer the terminal', async () => {
    expect((await sql([], { input: VALUES })).stdout).to.equal('9007199254740993\t1.0E7\t茶,\\t\tNULL\t[1]\n');
    const { stdout } = await sql([
      '--format',
      'table',
      '--dialect',
      'spark',
      '-e',
      "USE default; SELECT 7 AS num, '茶\\n\\u001b' AS s",
    ]);
    expect(stdout.split('\n')).to.eql([
      '+-----+------+',
      '| num | s    |',
      '+-----+------+',
      '|   7 | 茶   |',
      '|     | \\x1b |',
      '+-----+------+',
      '',
    ]);
  });

  it('runs scripts as editors save them, after -i and through SOURCE', async () => {
    const text = "\ufeff-- it's; a comment\r\nSELECT 'é;\r\n', ${n}; /* ; */\r\n";
    const saved = [
      Buffer.from(text),
      Buffer.from(text, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
      Buffer.from(text.slice(1), 'utf16le'),
    ];
    saved.forEach((bytes, i) => writeFileSync(join(cwd, `${i}.sql`), bytes));
    writeFileSync(join(cwd, 'first.sql'), 'SET hivevar:n=1; SELECT 0');
    writeFileSync(join(cwd, 'main.sql'), 'source 1.sql; SOURCE 2.sql; source 3.sql; quit; SELECT 9');
    expect(await sql(['-i', 'first.sql', '-f', '0.sql', '-f', 'main.sql'])).to.eql({
      code: 0,
      stdout: 'é;\\n\t1\n'.repeat(4),
      stderr: '',
    });
  });

  it("takes a JDBC URL's transport, settings and variables", async () => {
    const { stdout } = await sql([
      ...thrift(';auth=noSasl;user=ann?skep.dialect=spark#v=3'),
      '-e',
      'SELECT current_user(), ${v}, CAST(true AS STRING)',
    ]);
    expect(stdout).to.equal('ann\t3\ttrue\n');
  });

  it('goes to the server that holds its data directory', async () => {
    const holder = await serve([], { cwd });
    await restClient(holder).rows('CREATE DATABASE held');
    expect((await sql(['--database', 'held', '-e', 'SELECT current_database()'])).stdout).to.equal('held\n');
    expect((await sql(['--warehouse', 'elsewhere', '-e', 'SELECT 1'])).stderr).to.contain('--warehouse cannot apply');
    holder.child.kill('SIGKILL');
    await holder.ended;
    const other = start(process.execPath, [SKEP, 'sql', '-e', `SELECT 1; ${ENDLESS}`], { cwd });
    await eventually(() => expect(other.output.stdout).to.equal('1\n'));
    const refused = await sql(['-e', 'SELECT 1']);
    other.child.kill('SIGKILL');
    await other.ended;
    expect(refused.stderr).to.contain('Another Skep is using');
  });

  it('stops quietly when its reader has had enough', async () => {
    const shell = start(process.execPath, [SKEP, 'sql', '-e', 'SELECT id FROM range(1000000000000)'], { cwd });
    shell.child.stdout.once('data', () => shell.child.stdout.destroy());
    expect(await shell.ended).to.include({ code: 141, stderr: '' });
  });

  it('names in one line what it cannot use', async () => {
    writeFileSync(join(cwd, 'latin.sql'), "SELECT 'é'", 'latin1');
    const refusals = [
      [['-f', 'absent.sql'], 'absent.sql'],
      [['-f', 'latin.sql'], 'UTF-8'],
      [['--format', 'xml'], 'xml'],
      [['--hivevar', 'x'], 'key=value'],
      [['--url', 'ftp://x'], 'jdbc:hive2://'],
      [thrift(';principal=hive/x'), 'principal'],
      [['--url', `http://127.0.0.1:${server.port}`], `127.0.0.1:${server.port}`],
      [['--url', `jdbc:hive2://127.0.0.1:${server.httpPort}`], 'not a Thrift port'],
    ];
    for (const [flags, words] of refusals) {
      const { code, stderr } = await sql(flags);
      expect(stderr)
        .to.match(/^skep: .*\n$/)
        .and.to.contain(words);
      expect(code).to.be.oneOf([1, 2]);
    }
  });
});
