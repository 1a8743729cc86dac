/** Skep and a real Spark Thrift Server, at SKEP_TEST_SPARK_PORT on loopback, on one metastore. */
import { expect } from 'chai';
import { failureOf } from '../support/failure.js';
import { sharingWith } from './support.js';

const COLUMNS =
  '(Id INT COMMENT "the key", Code VARCHAR(5), deep MAP<STRING, ARRAY<STRUCT<inNer: BIGINT>>>, Part STRING)';
const rowOf = (id, part) => `SELECT ${id}, 'c', map('k', array(named_struct('inNer', ${id}L))), '${part}'`;

const DEFINITIONS = {
  parquet: 'USING parquet PARTITIONED BY (Part)',
  orc: 'USING orc PARTITIONED BY (Part)',
  json: "USING json OPTIONS (compression 'gzip') PARTITIONED BY (Part)",
  bucketed: 'USING parquet CLUSTERED BY (Id) SORTED BY (Id) INTO 3 BUCKETS',
  serde: 'STORED AS PARQUET',
};

describe('Skep and real Spark on one metastore', () => {
  const { real: spark, skep, expectBoth } = sharingWith('SKEP_TEST_SPARK_PORT', 'spark');

  for (const [kind, definition] of Object.entries(DEFINITIONS)) {
    for (const [name, maker] of Object.entries({ spark, skep })) {
      it(`each read what the other wrote to a table that ${name} made: ${kind}`, async () => {
        const t = `${name}s_${kind}`;
        await maker(`CREATE TABLE ${t} ${COLUMNS} ${definition}`);
        await spark(`INSERT INTO ${t} ${rowOf(1, 'a/b')}`);
        await skep(`INSERT INTO ${t} ${rowOf(2, 'a/b')} UNION ALL ${rowOf(3, 'new')}`);
        await spark(`REFRESH TABLE ${t}`);
        await expectBoth(`SELECT Id, Code, deep['k'][0].inNer, Part FROM ${t}`, [
          '1,c,1,a/b',
          '2,c,2,a/b',
          '3,c,3,new',
        ]);
        await expectBoth(`SELECT Id FROM ${t} WHERE Id = 3 AND Part = 'new'`, ['3']);
        expect(await skep(`DESCRIBE ${t}`)).to.eql(await spark(`DESCRIBE ${t}`));
      });
    }
  }

  it('each follows the other through options, types that Hive lacks, new columns, renames and views', async () => {
    await spark("CREATE TABLE old (at TIMESTAMP_NTZ) USING csv OPTIONS (header 'true', sep ';')");
    await skep(
      'ALTER TABLE old RENAME TO new',
      'ALTER TABLE new ADD COLUMNS (Next INT)',
      "INSERT INTO new SELECT TIMESTAMP_NTZ '2024-03-01 10:00:00', 7",
      'CREATE VIEW skeps (Renamed) AS SELECT Next FROM new',
    );
    await spark('ALTER TABLE new RENAME TO newer', 'ALTER TABLE newer RENAME TO new');
    await spark('CREATE VIEW sparks AS SELECT hour(at) AS H FROM new');
    await expectBoth('SELECT Renamed, H FROM skeps CROSS JOIN sparks', ['7,10']);
  });

  it("Skep refuses a table whose older files Spark would fill with a column's default", async () => {
    await spark('CREATE TABLE filled (n INT) USING parquet', 'ALTER TABLE filled ADD COLUMNS (m INT DEFAULT 4)');
    expect((await failureOf(skep('SELECT m FROM filled'))).message).to.contain('DEFAULT');
    await spark('DROP TABLE filled');
  });
});
