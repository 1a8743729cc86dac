import { expect } from 'chai';
import { openBackend, openSession, run } from '../support/backend.js';

const DEFINITIONS = {
  'a Hive table': String.raw`CREATE TABLE t (
      ${'`a``b c`'} INT NOT NULL COMMENT 'it\'s \\ \n 蜂 \u0024{x}', s STRUCT<${'`select`'}: ARRAY<MAP<STRING, DECIMAL(5, 2)>> COMMENT 'in'>,
      n INT DEFAULT 1 + 1, CONSTRAINT positive CHECK (n > 0), PRIMARY KEY (n) DISABLE NOVALIDATE RELY)
    COMMENT 'a; b' PARTITIONED BY (p DATE COMMENT 'day') CLUSTERED BY (n) SORTED BY (n DESC) INTO 2 BUCKETS
    ROW FORMAT DELIMITED FIELDS TERMINATED BY '\002' ESCAPED BY '\\' TBLPROPERTIES ('k\'' = 'v')`,
  'an external table': "CREATE EXTERNAL TABLE t (n INT) STORED AS ORC LOCATION 'some where'",
  'a source':
    "CREATE TABLE t (p INT, n INT) USING csv OPTIONS (sep '\\t') PARTITIONED BY (p) COMMENT 'c' LOCATION 'there'",
  'a view':
    "CREATE VIEW t (a COMMENT 'first', b) COMMENT 'c' TBLPROPERTIES ('k' = 'v') AS SELECT 1 AS x, -- one\n 'y' AS y",
};

describe('SHOW CREATE TABLE', () => {
  let backend;
  before(async () => (backend = await openBackend()));
  after(() => backend.close());

  /** Less its time, and a NOT NULL that Spark neither enforces nor prints. */
  async function descriptor() {
    const entry = await backend.catalog.metastore.entry({ database: 'default', name: 't' });
    const constraints = entry.constraints?.filter(({ kind, enforced }) => enforced || kind !== 'notNull');
    return { ...entry, createdAt: 0, constraints };
  }

  for (const dialect of ['hive', 'spark']) {
    for (const [what, definition] of Object.entries(DEFINITIONS)) {
      it(`gives a statement that makes ${what} again, in ${dialect}`, async () => {
        const session = await openSession(backend, dialect);
        const drop = `DROP ${what === 'a view' ? 'VIEW' : 'TABLE'} t`;
        const { rows } = await run(session, definition, 'SHOW CREATE TABLE t');
        const original = await descriptor();
        await run(session, drop, rows.join('\n'));
        const again = await descriptor();
        await run(session, drop);
        expect(again).to.eql(original);
      });
    }
  }
});
