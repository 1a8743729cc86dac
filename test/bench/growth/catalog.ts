/** Many partitions, and many tables. */
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { numbers, quantile, timesOf, withServer } from './server.js';

async function tableOverFolders(client, folder, name, count) {
  for (const day of numbers(count)) {
    mkdirSync(join(folder, name, `day=${day}`), { recursive: true });
    writeFileSync(join(folder, name, `day=${day}`, '000000_0'), `${day}\n`);
  }
  await client.rows(`CREATE EXTERNAL TABLE ${name} (id INT) PARTITIONED BY (day INT) LOCATION '${join(folder, name)}'`);
}

export const partitions = (share, record) =>
  withServer({ 'hive.exec.max.dynamic.partitions': 2000 }, async ({ client, folder, measure }) => {
    const count = 20_000 * share;
    await tableOverFolders(client, folder, 'many', count);
    await tableOverFolders(client, folder, 'few', 20);
    await client.rows('MSCK REPAIR TABLE few');
    await record('MSCK REPAIR of 20,000 partitions', measure, () => client.rows('MSCK REPAIR TABLE many'));

    for (const [how, condition] of [
      ['by equality', (day) => `day = ${day}`],
      ['by a range', (day) => `day >= ${day} AND day < ${day + 1}`],
    ]) {
      const median = async (table) => {
        const query = async (i) =>
          assert.equal(await client.value(`SELECT sum(id) FROM ${table} WHERE ${condition(i % 20)}`), i % 20);
        return quantile(await timesOf(60, query), 0.5);
      };
      await median('few');
      await record(`One of 20,000 partitions, ${how}`, measure, async () => {
        const [seconds, few] = [await median('many'), await median('few')];
        return { seconds, note: `${(seconds / few).toFixed(2)} × one of 20` };
      });
    }

    await client.rows('CREATE TABLE spread (id BIGINT, day INT) USING parquet PARTITIONED BY (day)');
    await record('Insert into 2,000 partitions', measure, () =>
      client.rows(`INSERT INTO spread SELECT id, id % ${count / 10} FROM range(${count * 10})`),
    );
    assert.equal(await client.value('SELECT count(DISTINCT day) FROM spread'), count / 10);
  });

export const tables = (share, record) =>
  withServer({}, async ({ client, measure }) => {
    const count = 5000 * share;
    const columns = numbers(10).map((i) => `c${i} ${i % 2 ? 'STRING' : 'INT'}`);
    await record('CREATE 5,000 tables', measure, async () => {
      for (const i of numbers(count)) await client.rows(`CREATE TABLE t${i} (${columns}) STORED AS PARQUET`);
    });
    for (const [name, list, expected] of [
      ['SHOW TABLES', async () => (await client.rows('SHOW TABLES')).length, count],
      ['GetTables', () => client.countOf('GetTables', {}), count],
      ['GetColumns', () => client.countOf('GetColumns', {}), count * columns.length],
    ]) {
      await record(`${name} of 5,000 tables`, measure, async () => ({
        seconds: quantile(await timesOf(5, async () => assert.equal(await list(), expected)), 0.5),
      }));
    }
  });
