/** Large statements, and many clients. */
import assert from 'node:assert/strict';
import { Client, numbers, quantile, timesOf, withServer } from './server.js';

export const statements = (share, record) =>
  withServer({}, async ({ client, measure }) => {
    const expecting = (expected, sql) => async () => assert.equal(await client.value(sql), expected);
    await client.rows('CREATE TABLE listed (id INT, name STRING, price DECIMAL(9,2), day DATE) STORED AS PARQUET');
    await client.rows("INSERT INTO listed VALUES (-1, '', 0, NULL)");

    const rows = numbers(100_000 * share).map((i) => `(${i}, 'customer ${i}', ${i}.25, DATE '2024-02-29')`);
    await record('5 MB INSERT of VALUES', measure, () => client.rows(`INSERT INTO listed VALUES ${rows}`));
    await expecting(rows.length + 1, 'SELECT count(*) FROM listed')();

    const columns = numbers(2000 * share);
    await record('2,000 columns: CREATE, INSERT, SELECT', measure, async () => {
      await client.rows(`CREATE TABLE wide (${columns.map((i) => `c${i} INT`)}) STORED AS PARQUET`);
      await client.rows(`INSERT INTO wide VALUES (${columns})`);
      assert.deepEqual(await client.rows('SELECT * FROM wide'), [columns]);
    });

    const items = numbers(10_000 * share).map((i) => i * 3);
    await record(
      'IN list of 10,000',
      measure,
      expecting(items.length, `SELECT count(*) FROM listed WHERE id IN (${items})`),
    );

    const depth = 200 * share;
    const chain = numbers(depth).map((i) => `t${i + 1} AS (SELECT id + 1 AS id FROM t${i})`);
    const first = 't0 AS (SELECT id FROM listed WHERE id = 0)';
    await record('200 nested CTEs', measure, expecting(depth, `WITH ${first}, ${chain} SELECT id FROM t${depth}`));
  });

const QUERIES_EACH = 60;
const LONG_QUERY = 'SELECT max(md5(CAST(id AS STRING))) FROM range(100000000000)';

export const clients = (share, record) =>
  withServer({}, async ({ client, port, measure }) => {
    await client.rows('CREATE TABLE small USING parquet AS SELECT id, id % 10 AS kind FROM range(1000)');
    const connect = (count) => Promise.all(numbers(count).map(() => Client.connect(port)));
    const [slow, quick] = [await connect(2), await connect(Math.round(32 * share))];
    const running = await Promise.all(slow.map(({ thrift }) => thrift.execute(LONG_QUERY, { runAsync: true })));
    const smallQuery = (sender) => async (i) =>
      assert.equal(await sender.value(`SELECT count(*) FROM small WHERE kind = ${i % 10}`), 100);

    await record('32 clients beside two long queries', measure, async () => {
      const start = performance.now();
      const times = (await Promise.all(quick.map((sender) => timesOf(QUERIES_EACH, smallQuery(sender))))).flat();
      const rate = (1000 * times.length) / (performance.now() - start);
      return { note: `${Math.round(rate)} queries/s, 99th percentile ${Math.round(1000 * quantile(times, 0.99))} ms` };
    });
    for (const [i, operationHandle] of running.entries()) {
      const { operationCompleted } = await slow[i].thrift.call('GetOperationStatus', { operationHandle });
      assert.equal(operationCompleted, 0n, 'A long query ended early');
    }
    for (const each of [...slow, ...quick]) each.close();
  });
