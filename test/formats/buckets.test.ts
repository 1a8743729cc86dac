import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { dataFilesIn, useWarehouse } from './support.js';

const INTEGERS = [0, 1, 2, 3, 4, 5, 6, 7, 42, 100, -1, -7, 2147483647, 'NULL'];
const STRINGS = [
  ...['a', 'b', 'c', 'ab', 'abc', 'abcd', 'hello', 'Hive', 'spark', '', '蜂巢', 'café', '42'].map(
    (text) => `'${text}'`,
  ),
  'NULL',
];

/** Where Hive 4.0.1 and Spark 3.5.7 put each key, of four buckets. */
const PLACES = [
  ['hive', 'INT', INTEGERS, '11021300311030'],
  ['hive', 'BIGINT', INTEGERS, '30310323233310'],
  ['hive', 'STRING', STRINGS, '20201012021010'],
  ['spark', 'INT', INTEGERS, '33232213131332'],
  ['spark', 'STRING', STRINGS, '21230002101032'],
];

describe('buckets', () => {
  const warehouse = useWarehouse();
  const { folderOf, hive, tableOver } = warehouse;
  const linesOf = (path) => readFileSync(path, 'utf8').split('\n').slice(0, -1);

  for (const [dialect, type, keys, places] of PLACES) {
    it(`${type} keys go where ${dialect} puts them`, async () => {
      const location = folderOf();
      const definition = `(i INT, k ${type}) ${dialect === 'spark' ? 'USING csv' : ''} CLUSTERED BY (k) INTO 4 BUCKETS`;
      const table = await tableOver(definition, {}, { dialect, location });
      await warehouse[dialect](`INSERT INTO ${table} VALUES ${keys.map((key, i) => `(${i}, ${key})`)}`);
      const found = [];
      for (const path of dataFilesIn(location)) {
        for (const line of linesOf(path)) found[parseInt(line)] = /(\d)(?:_0$|\.c000)/.exec(basename(path))[1];
      }
      expect(found.join('')).to.equal(places);
    });
  }

  it('a key is looked up in its own bucket alone', async () => {
    const location = folderOf();
    const table = await tableOver('(k INT) CLUSTERED BY (k) INTO 4 BUCKETS STORED AS PARQUET', {}, { location });
    await hive(`INSERT INTO ${table} SELECT id FROM range(8)`);
    for (const name of ['000000_0', '000001_0']) writeFileSync(join(location, name), 'spoilt');
    expect(await hive(`SELECT k FROM ${table} WHERE k IN (3, 5, 5000000000) ORDER BY k`)).to.deep.equal([['3'], ['5']]);
  });

  it('a file that was not written by bucket is always read', async () => {
    const table = await tableOver('(k INT) CLUSTERED BY (k) INTO 4 BUCKETS', { '000000_0': '3\n5\n' });
    expect(await hive(`SELECT k FROM ${table} WHERE k = 5`)).to.deep.equal([['5']]);
  });

  it('SORTED BY orders each file', async () => {
    const location = folderOf();
    const table = await tableOver('(k INT) CLUSTERED BY (k) SORTED BY (k DESC) INTO 4 BUCKETS', {}, { location });
    await hive(`INSERT INTO ${table} SELECT id FROM range(8)`);
    expect(dataFilesIn(location).map(linesOf)).to.deep.equal([['7', '6', '2'], ['4', '1', '0'], ['3'], ['5']]);
  });

  it('rows keep their order within a partition, however many threads write them', async () => {
    const location = folderOf();
    const table = await tableOver('(id BIGINT) PARTITIONED BY (p INT)', {}, { location });
    await hive(`INSERT INTO ${table} PARTITION (p) SELECT id, id % 2 FROM range(400000) ORDER BY id DESC`);
    const expected = Array.from({ length: 200_000 }, (_, i) => 399_999 - 2 * i).join();
    expect(linesOf(join(location, 'p=1', '000000_0')).join() === expected).to.equal(true);
  });
});
