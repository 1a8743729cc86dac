/** A large result, by Thrift and by Arrow. */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, createWriteStream, mkdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import duckdb from '@duckdb/node-bindings';
import { RecordBatchReader } from 'apache-arrow';
import { timesOf, withServer } from './server.js';

const COLUMNS = `range AS id, (range % 100000)::INTEGER AS quantity, range / 7 AS price, 'k' || range % 1000 AS code,
  'the comment of row number ' || range AS remark`;
const QUERY = 'SELECT * FROM result';
/** A slow reader rests this long before its first page, and then for 10 ms after every 20,000 rows or megabyte. */
const FIRST_PAUSE_MS = 2000;

async function arrowResponse(httpPort) {
  const headers = { accept: 'application/vnd.apache.arrow.stream' };
  const call = request(`http://127.0.0.1:${httpPort}/api/v1/query`, { method: 'POST', headers }).end(QUERY);
  return (await once(call, 'response'))[0];
}

async function* slowly(chunks) {
  let bytes = 0;
  for await (const chunk of chunks) {
    yield chunk;
    if ((bytes += chunk.length) > 2 ** 20) await sleep(10, (bytes = 0));
  }
}

async function fetchOnBareEngine(connection, path) {
  const result = await duckdb.execute_prepared_streaming(
    await duckdb.prepare(connection, `FROM read_parquet('${path}')`),
  );
  for (let chunk; (chunk = await duckdb.fetch_chunk(result)) && duckdb.data_chunk_get_size(chunk) > 0;);
}

/** The best at any size, since a long run of the bare engine can slow as it waits for its chunks to be collected. */
let bareRowsPerSecond = 0;

export const results = (share, record) =>
  withServer({}, async ({ client, httpPort, folder, measure }) => {
    const rowCount = 10_000_000 * share;
    const [table, copy] = ['result', 'result.arrows'].map((name) => join(folder, name));
    const file = join(table, '000000_0');
    const database = await duckdb.open(':memory:');
    const connection = await duckdb.connect(database);
    mkdirSync(table);
    await duckdb.query(connection, `COPY (SELECT ${COLUMNS} FROM range(${rowCount})) TO '${file}' (FORMAT parquet)`);
    await client.rows(`CREATE TABLE result USING parquet LOCATION '${table}'`);

    await record('10M rows by Thrift to a slow reader', measure, async () => {
      const operation = await client.thrift.execute(QUERY);
      let read = 0;
      await sleep(FIRST_PAUSE_MS);
      await client.read(operation, (_, rows) => sleep(rows / 2000, (read += rows)));
      assert.equal(read, rowCount);
    });

    await record('10M rows by Arrow to a slow reader', measure, async () => {
      const response = await arrowResponse(httpPort);
      await sleep(FIRST_PAUSE_MS);
      await pipeline(response, slowly, createWriteStream(copy));
    });
    let read = 0;
    for await (const batch of await RecordBatchReader.from(createReadStream(copy))) read += batch.numRows;
    assert.equal(read, rowCount);

    const bare = Math.min(...(await timesOf(3, () => fetchOnBareEngine(connection, file))));
    bareRowsPerSecond = Math.max(bareRowsPerSecond, rowCount / bare);
    duckdb.disconnect_sync(connection);
    duckdb.close_sync(database);
    await record('10M rows by Arrow to a quick reader', measure, async () => {
      const seconds = Math.min(
        ...(await timesOf(3, async () => once((await arrowResponse(httpPort)).resume(), 'end'))),
      );
      return { seconds, note: `${(rowCount / seconds / bareRowsPerSecond).toFixed(2)} of the bare engine's rate` };
    });
  });
