/**
 * Shows that a real server reads Skep's tables as it reads its own, and that Skep does the same the other way.
 *
 *     npm run interop -- hive|spark PORT [TABLE...]
 *
 * The server must listen on loopback, run in UTC, and see this machine's temporary folder.
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { openBackend, openSession, run } from '../support/backend.js';
import { scratchFolder } from '../support/scratch.js';
import { rowsOfSet, ThriftClient } from '../support/thrift-client.js';
import { casesFor, SEED_COLUMNS } from './cases.js';
import { seedText } from './seed.js';

const [dialect, port, ...only] = process.argv.slice(2);
if (!['hive', 'spark'].includes(dialect) || !Number(port)) {
  console.error('Usage: npm run interop -- hive|spark PORT [TABLE...]');
  process.exit(2);
}

const folder = scratchFolder();
const database = `interop_${process.pid}`;
const backend = await openBackend({ folder });
const session = await openSession(backend, dialect);
const client = await ThriftClient.connect(Number(port));
await client.open();

async function real(statement) {
  const operationHandle = await client.execute(statement);
  const rows = [];
  while (operationHandle.hasResultSet) {
    const page = rowsOfSet(await client.fetch(operationHandle));
    if (page.length === 0) break;
    rows.push(...page);
  }
  await client.call('CloseOperation', { operationHandle });
  return rows;
}

const skep = async (statement) => (await run(session, statement)).rows;

async function onBoth(...statements) {
  for (const statement of statements) for (const server of [real, skep]) await server(statement);
}

/** Fails unless the server gives the same rows, and some, for both forms of a query. */
async function compare(server, reference, query) {
  const linesOf = async (statement) =>
    (await server(statement)).map((row) => inspect(row, { breakLength: Infinity, compact: true })).sort();
  const [expected, actual] = [await linesOf(reference), await linesOf(query)];
  const at = expected.findIndex((line, i) => line !== actual[i]);
  if (expected.length > 0 && expected.length === actual.length && at < 0) return;
  const counts = `${actual.length} rows for ${expected.length}`;
  throw new Error(`${server.name}: ${query}\n    ${counts}\n    expected ${expected[at]}\n    found    ${actual[at]}`);
}

async function check({ name, definition, insert, queries, repair, source, settings = [] }) {
  const [theirs, ours] = [`${name}_real`, `${name}_skep`];
  const located = (table) => definition.replace(/(?= TBLPROPERTIES)|$/, ` LOCATION 'file://${join(folder, table)}'`);
  for (const table of [theirs, ours]) {
    mkdirSync(join(folder, table));
    await onBoth(`CREATE EXTERNAL TABLE ${table} ${located(table)}`);
  }
  await onBoth('SET hive.exec.compress.output=false', ...settings);
  await real(`INSERT INTO ${theirs} ${insert}`);
  await skep(`INSERT INTO ${ours} ${insert}`);
  if (repair) await Promise.all([real(`MSCK REPAIR TABLE ${ours}`), skep(`MSCK REPAIR TABLE ${theirs}`)]);
  if (dialect === 'spark') await real(`REFRESH TABLE ${ours}`);
  for (const server of [real, skep]) {
    for (const query of queries) await compare(server, query.replace('$', theirs), query.replace('$', ours));
    const inferred = (table) => `DESCRIBE QUERY SELECT * FROM ${source}.\`${join(folder, table)}\``;
    if (source) await compare(server, inferred(theirs), inferred(ours));
  }
}

mkdirSync(join(folder, 'seed'));
writeFileSync(join(folder, 'seed', 'rows'), seedText());
await onBoth(
  `CREATE DATABASE ${database}`,
  `USE ${database}`,
  'SET hive.exec.dynamic.partition.mode=nonstrict',
  'SET hive.msck.path.validation=ignore',
  `CREATE EXTERNAL TABLE seed (${SEED_COLUMNS}) LOCATION 'file://${join(folder, 'seed')}'`,
);
// Spark otherwise refuses to write a day before 1582 at all.
for (const format of dialect === 'spark' ? ['parquet', 'avro'] : [])
  await real(`SET spark.sql.${format}.datetimeRebaseModeInWrite=CORRECTED`);

const cases = casesFor(dialect).filter(({ name }) => only.length === 0 || only.includes(name));
let passed = 0;
for (const one of cases) {
  try {
    await check(one);
    passed++;
    console.log(`ok   ${one.name}`);
  } catch (error) {
    console.log(`FAIL ${one.name}: ${error.message.slice(0, 1500)}`);
  }
}
await real(`DROP DATABASE ${database} CASCADE`);
await client.call('CloseSession');
await backend.close();
console.log(`${passed} of ${cases.length} tables are read alike from ${dialect}'s files and from Skep's`);
process.exit(passed === cases.length && passed > 0 ? 0 : 1);
