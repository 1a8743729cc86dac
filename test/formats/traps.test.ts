/** What DuckDB would get wrong if it were simply pointed at a table's folder. */
import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { dataFilesIn, useWarehouse } from './support.js';

const COMMAS = "ROW FORMAT DELIMITED FIELDS TERMINATED BY ','";

describe('traps in reading files with DuckDB', () => {
  const { folderOf, hive, spark, tableOver } = useWarehouse();

  async function parquetOf(query) {
    const folder = folderOf();
    await spark(`INSERT OVERWRITE DIRECTORY '${folder}' USING parquet ${query}`);
    return dataFilesIn(folder)[0];
  }

  it('a partition named NULL holds that word', async () => {
    folderOf({ rows: '1\n' }, 'words/p=NULL');
    const table = await tableOver('(n INT) PARTITIONED BY (p STRING)', {}, { location: folderOf({}, 'words') });
    expect(await hive(`MSCK REPAIR TABLE ${table}`, `SELECT p, p IS NULL FROM ${table}`)).to.deep.equal([
      ['NULL', 'false'],
    ]);
  });

  it("partition folders are named by Hive's rules", async () => {
    const location = folderOf();
    const table = await tableOver('(n INT) PARTITIONED BY (p STRING) STORED AS PARQUET', {}, { location });
    await hive(`INSERT INTO ${table} PARTITION (p) VALUES (1, 'a b'), (2, ''), (3, 'x/y'), (4, NULL)`);
    expect(readdirSync(location).sort()).to.deep.equal(['p=__HIVE_DEFAULT_PARTITION__', 'p=a b', 'p=x%2Fy']);
  });

  it('a folder named like a partition above the table changes no column', async () => {
    const location = folderOf({}, 'c0=7/n=8/table');
    copyFileSync(await parquetOf('SELECT 1 AS n'), join(location, 'rows'));
    expect(await hive(`SELECT * FROM ${await tableOver('(n INT) STORED AS PARQUET', {}, { location })}`)).to.deep.equal(
      [['1']],
    );
  });

  it('only the files of the wanted partitions are opened', async () => {
    for (const day of [1, 3]) folderOf({ rows: 'no Parquet' }, `days/day=${day}`);
    copyFileSync(await parquetOf('SELECT 5 AS n'), join(folderOf({}, 'days/day=2'), 'rows'));
    const table = await tableOver(
      '(n INT) PARTITIONED BY (day INT) STORED AS PARQUET',
      {},
      { location: folderOf({}, 'days') },
    );
    await hive(`MSCK REPAIR TABLE ${table}`);
    for (const condition of ['day = 2', 'day IN (2, 4)', 'day % 2 = 0', 'day > 1 AND day < 3']) {
      expect(await hive(`SELECT * FROM ${table} WHERE ${condition}`), condition).to.deep.equal([['5', '2']]);
    }
  });

  it("glob characters in a file's name stay text", async () => {
    const table = await tableOver('(n INT)', { 'a*': '1\n', ab: '2\n', 'a[b]': '3\n', "a?'": '4\n' });
    expect(await hive(`SELECT n FROM ${table} ORDER BY n`)).to.deep.equal([['1'], ['2'], ['3'], ['4']]);
  });

  it("each Parquet file keeps its own types, not the first file's", async () => {
    const [a, b] = [
      readFileSync(await parquetOf('SELECT 1.5 AS x')),
      readFileSync(await parquetOf('SELECT 1.26 AS x')),
    ];
    const table = await tableOver('(x DECIMAL(6,2)) STORED AS PARQUET', { a, b });
    expect(await hive(`SELECT x FROM ${table}`)).to.deep.equal([['1.50'], ['1.26']]);
  });

  it('a Parquet file that is overwritten within the same second is read anew', async () => {
    const location = folderOf();
    const table = await tableOver('(n INT) STORED AS PARQUET', {}, { location });
    for (const n of [1, 2, 3]) {
      writeFileSync(join(location, 'rows'), readFileSync(await parquetOf(`SELECT ${n} AS n`)));
      utimesSync(join(location, 'rows'), 1e9, 1e9 + n / 10);
      expect(await hive(`SELECT n FROM ${table} WHERE n = ${n}`)).to.deep.equal([[String(n)]]);
    }
  });

  it('zero keeps its sign in a Parquet column that would get a dictionary', async () => {
    const path = await parquetOf("SELECT array(CAST(if(id % 2 = 0, '0.0', '-0.0') AS DOUBLE)) AS a FROM range(100)");
    expect(await spark(`SELECT a FROM parquet.\`${path}\` LIMIT 2`)).to.deep.equal([['[0.0]'], ['[-0.0]']]);
  });

  it('blank lines and lines with a bad byte are rows', async () => {
    const table = await tableOver(`(n INT, s STRING) ${COMMAS}`, {
      a: '1,a\n\n3,c\n',
      b: Buffer.from('4,caf\xe9\n', 'latin1'),
    });
    expect(await hive(`SELECT * FROM ${table}`)).to.deep.equal([
      ['1', 'a'],
      [null, null],
      ['3', 'c'],
      ['4', 'caf\ufffd'],
    ]);
  });

  it('JsonSerDe matches keys in any letter case, in a large file too', async () => {
    const table = await tableOver('(userid INT) STORED AS JSONFILE', {
      small: '{"userId":7}\n',
      large: '{"userId":1}\n'.repeat(30_000),
    });
    expect(await hive(`SELECT sum(userid) FROM ${table}`)).to.deep.equal([['30007']]);
  });
});
