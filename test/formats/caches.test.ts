import { readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { useWarehouse } from './support.js';

const JSON_TABLE = '(n INT) STORED AS JSONFILE';

/** Changes a file so that no listing can tell. */
function changeUnseen(path, content) {
  const { mtime } = statSync(path);
  writeFileSync(path, content);
  utimesSync(path, mtime, mtime);
}

describe('decoded files', () => {
  const { folderOf, hive, tableOver, decodedFolder } = useWarehouse({ 'skep.decoded.cache.bytes': '200000' });

  it('serve until their source changes', async () => {
    const location = folderOf({ rows: '{"n":1}\n' });
    const path = join(location, 'rows');
    utimesSync(path, 1e9, 1e9);
    const query = `SELECT n FROM ${await tableOver(JSON_TABLE, {}, { location })}`;
    expect(await hive(query)).to.deep.equal([['1']]);
    changeUnseen(path, '{"n":2}\n');
    expect(await hive(query)).to.deep.equal([['1']]);
    utimesSync(path, 1e9, 1e9 + 0.001);
    expect(await hive(query)).to.deep.equal([['2']]);
  });

  it('outlast the limit only while a query reads them', async () => {
    const files = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`rows${n}`, `{"n":${n}}\n`]));
    expect(await hive(`SELECT sum(n) FROM ${await tableOver(JSON_TABLE, files)}`)).to.deep.equal([['45']]);
    // The smallest file counts as 64 KiB.
    expect(readdirSync(decodedFolder)).to.have.length(3);
  });
});

describe('CACHE TABLE', () => {
  const { folderOf, spark, tableOver } = useWarehouse();

  it('answers from memory until UNCACHE', async () => {
    const location = folderOf({ rows: '1\n' });
    utimesSync(join(location, 'rows'), 1e9, 1e9);
    const table = await tableOver('(n INT)', {}, { location });
    await spark(`CACHE TABLE ${table}`);
    changeUnseen(join(location, 'rows'), '2\n');
    expect(await spark(`SELECT n FROM ${table}`)).to.deep.equal([['1']]);
    expect(await spark(`UNCACHE TABLE ${table}`, `SELECT n FROM ${table}`)).to.deep.equal([['2']]);
  });

  it('follows every write and change of definition', async () => {
    await spark(
      'CREATE TABLE c (n INT) PARTITIONED BY (p INT)',
      'INSERT INTO c PARTITION (p=1) VALUES (1)',
      'CACHE TABLE c',
    );
    for (const [change, rows] of [
      [
        'INSERT INTO c PARTITION (p=2) VALUES (2)',
        [
          ['1', '1'],
          ['2', '2'],
        ],
      ],
      [
        'INSERT OVERWRITE c PARTITION (p=1) VALUES (3)',
        [
          ['3', '1'],
          ['2', '2'],
        ],
      ],
      ['ALTER TABLE c DROP PARTITION (p=2)', [['3', '1']]],
      ['ALTER TABLE c ADD COLUMNS (s STRING)', [['3', null, '1']]],
      ['TRUNCATE TABLE c', []],
    ]) {
      expect(await spark(change, 'SELECT * FROM c ORDER BY p'), change).to.deep.equal(rows);
    }
  });
});
