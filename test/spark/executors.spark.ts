/** Needs a server with two executor processes on this machine, whose process id is SKEP_TEST_SPARK_PID. It kills one. */
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { run } from '../support/backend.js';
import { eventually } from '../support/eventually.js';
import { failureOf } from '../support/failure.js';
import { skipFor } from '../support/skipping.js';
import { sparkForSuite } from './support.js';

const [ROWS, PARTITIONS] = [2_000_000, 5];

function executorsOf(serverPid) {
  const processes = execFileSync('ps', ['-eo', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  return processes
    .filter(([, parent, ...args]) => parent === serverPid && args.join().includes('ExecutorBackend'))
    .map(([pid]) => Number(pid));
}

describe("Spark's executors", () => {
  const spark = sparkForSuite();

  it('are free again after a timeout', async () => {
    const session = await spark.open('spark');
    const endless = 'SELECT max(id % 7) FROM range(1000000000000000)';
    await run(session, 'SELECT count(*) FROM range(100)');
    expect((await failureOf(run(session, 'SET hive.query.timeout.seconds=5', endless))).kind).to.equal('timedOut');
    expect((await run(session, 'SET hive.query.timeout.seconds=60', 'SELECT count(*) FROM range(100)')).rows).to.eql([
      ['100'],
    ]);
  });

  it('finish a partitioned INSERT when one of two is killed, and DuckDB reads each row once', async function () {
    const serverPid = process.env.SKEP_TEST_SPARK_PID ?? skipFor(this, 'SKEP_TEST_SPARK_PID');
    const session = await spark.open('spark');
    const executors = await eventually(() => {
      expect(executorsOf(serverPid)).to.have.length(2);
      return executorsOf(serverPid);
    });
    await run(session, 'CREATE TABLE survivor (id BIGINT, digest STRING) PARTITIONED BY (p INT) STORED AS PARQUET');
    let isDone = false;
    const insert = run(
      session,
      `INSERT INTO survivor SELECT id, md5(CAST(id AS STRING)), id % ${PARTITIONS} FROM range(${ROWS})`,
    ).finally(() => (isDone = true));
    const attemptsWriting = () =>
      new Set(
        readdirSync(spark.folder, { recursive: true }).flatMap(
          (name) => /(attempt_\w+)\/.*part-/.exec(name)?.[1] ?? [],
        ),
      );
    for (;;) {
      expect(isDone, 'the INSERT ended before both executors were writing').to.equal(false);
      if ((await eventually(attemptsWriting)).size >= 2) break;
      await setTimeout(20);
    }
    process.kill(executors[0], 'SIGKILL');
    await insert;

    const { rows } = await run(
      await spark.open('duckdb'),
      'SELECT p, count(*), count(DISTINCT id), min(id), max(id), count_if(digest = md5(CAST(id AS STRING)) AND id % 5 = p) FROM survivor GROUP BY p ORDER BY p',
    );
    const each = ROWS / PARTITIONS;
    expect(rows).to.eql(
      Array.from({ length: PARTITIONS }, (_, p) => [p, each, each, p, ROWS - PARTITIONS + p, each].map(String)),
    );
  });
});
