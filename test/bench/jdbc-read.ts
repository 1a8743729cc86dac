/** Rows per second for reading a million rows from each kind of source: `npx tsx test/bench/jdbc-read.ts`, after a build. */
import { DATABASES, using } from '../jdbc/servers.js';
import { openBackend, openSession, run } from '../support/backend.js';
import { scratchFolder } from '../support/scratch.js';

const ROWS = 1_000_000;
const TRIES = 3;

const FILLINGS = {
  PostgreSQL: `SELECT i, i % 1000, i / 100.0, DATE '2024-01-01' + i % 365, '客户 ' || i FROM generate_series(1, ${ROWS}) i`,
  MariaDB: `SELECT seq, seq % 1000, seq / 100, DATE '2024-01-01' + INTERVAL seq % 365 DAY, CONCAT('客户 ', seq) FROM seq_1_to_${ROWS}`,
  SQLite: `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT ${ROWS})
    SELECT i, i % 1000, i / 100.0, date('2024-01-01', (i % 365) || ' days'), '客户 ' || i FROM n`,
};

const WAYS = {
  'one query': {},
  'two ranges': { partitionColumn: 'id', lowerBound: 1, upperBound: ROWS, numPartitions: 2 },
};

/** From the statement to its last batch. */
async function secondsToRead(session) {
  const start = performance.now();
  const operation = await session.execute('SELECT * FROM sales');
  while ((await operation.fetch(100_000, 'next')).slices.length > 0);
  if (operation.rowsRead !== ROWS) throw new Error(`Read ${operation.rowsRead} rows`);
  await session.closeOperation(operation);
  return (performance.now() - start) / 1000;
}

const folder = scratchFolder();
const backend = await openBackend({ folder });
const session = await openSession(backend, 'spark');
for (const [name, { isInstalled, open }] of Object.entries(DATABASES)) {
  if (!isInstalled) {
    console.log(`${name} is not installed`);
    continue;
  }
  const { query, login } = await open(folder);
  const text = name === 'MariaDB' ? 'text CHARACTER SET utf8mb4' : 'text';
  await query(`CREATE TABLE sales (id bigint PRIMARY KEY, shop int, amount decimal(12,2), day date, customer ${text});
    INSERT INTO sales ${FILLINGS[name]}`);
  for (const [way, options] of Object.entries(WAYS)) {
    await run(session, `CREATE OR REPLACE TEMPORARY VIEW sales ${using({ ...login, dbtable: 'sales', ...options })}`);
    let best = Infinity;
    for (let i = 0; i < TRIES; i++) best = Math.min(best, await secondsToRead(session));
    console.log(`${name}, ${way}: ${Math.round(ROWS / best).toLocaleString('en')} rows/s`);
  }
}
console.log(`Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
await backend.close();
process.exit();
