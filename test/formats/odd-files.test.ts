import { readFileSync } from 'node:fs';
import { deflateSync, gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { failureOf } from '../support/failure.js';
import { dataFilesIn, useWarehouse } from './support.js';

const TREES = '1,ash\n2,birch\n';
const TREE_ROWS = [
  ['1', 'ash'],
  ['2', 'birch'],
];
const TREE_TABLE = "(id INT, name STRING) ROW FORMAT DELIMITED FIELDS TERMINATED BY ','";

/** Each holds TREES. The bzip2 and zstd files were made by the reference libraries, and the first has two streams. */
const COMPRESSED = {
  'rows.gz': Buffer.concat([gzipSync('1,ash\n'), gzipSync('2,birch\n')]),
  'rows.deflate': deflateSync(TREES),
  'rows.bz2': Buffer.from(
    'QlpoOTFBWSZTWRO7hxUAAAFZgAAQAAQgACBACAAgACGADALHNuLuSKcKEgJ3cOKgQlpoOTFBWSZTWSnJhpoAAAFZgAAQAAQQABhgEAAgACGRpiEMCGtVkvi7kinChIFOTDTQ',
    'base64',
  ),
  'rows.zst': Buffer.from('KLUv/QRYcQAAMSxhc2gKMixiaXJjaApnWIAG', 'base64'),
  // Hadoop's two sizes, and then a block of 14 literal bytes.
  'rows.snappy': Buffer.concat([Buffer.from('0000000e000000100e34', 'hex'), Buffer.from(TREES)]),
  'rows.lz4': Buffer.concat([Buffer.from('0000000e0000000fe0', 'hex'), Buffer.from(TREES)]),
};

describe('odd files', () => {
  const { folderOf, hive, spark, tableOver } = useWarehouse();

  async function expectBadFile(query, name, cause) {
    const error = await failureOf(hive(query));
    expect(error.kind).to.equal('badFile');
    expect(error.message).to.include(`/${name}: `).and.match(cause);
  }

  it('reads a time whose hour is no Java int as NULL', async () => {
    const lines = ['2147483648', '9'.repeat(400)].map((hour) => `2020-01-01 ${hour}:00:00\n`).join('');
    const table = await tableOver('(moment TIMESTAMP)', { times: lines });
    expect(await spark(`SELECT * FROM ${table}`)).to.deep.equal([[null], [null]]);
  });

  describe('compressed text', () => {
    it('is refused where an LZ4 block copies from before its start', async () => {
      const table = await tableOver(TREE_TABLE, { 'rows.lz4': Buffer.from('0000000600000006103109001032', 'hex') });
      await expectBadFile(`SELECT * FROM ${table}`, 'rows.lz4', /copies from before its start/);
    });

    for (const [name, bytes] of Object.entries(COMPRESSED)) {
      it(`${name} is unpacked, and refused by name when cut short`, async () => {
        expect(await hive(`SELECT * FROM ${await tableOver(TREE_TABLE, { [name]: bytes })}`)).to.deep.equal(TREE_ROWS);
        const cut = await tableOver(TREE_TABLE, { [name]: bytes.subarray(0, -6) });
        await expectBadFile(`SELECT * FROM ${cut}`, name, /truncated|ends too early/);
      });
    }
  });

  describe('binary formats', () => {
    for (const format of ['PARQUET', 'ORC', 'AVRO', 'SEQUENCEFILE', 'RCFILE']) {
      const definition = `(id BIGINT) STORED AS ${format}`;

      it(`a foreign file in a table STORED AS ${format} is named`, async () => {
        await expectBadFile(
          `SELECT * FROM ${await tableOver(definition, { notes: TREES })}`,
          'notes',
          new RegExp(`is not an? ${format}`, 'i'),
        );
      });

      it(`a truncated ${format} file is named`, async () => {
        const location = folderOf();
        await hive(`INSERT INTO ${await tableOver(definition, {}, { location })} SELECT id * id FROM range(500)`);
        const cut = readFileSync(dataFilesIn(location)[0]).subarray(0, -21);
        await expectBadFile(`SELECT * FROM ${await tableOver(definition, { cut })}`, 'cut', /truncated/);
      });
    }
  });

  it('a Parquet file with a damaged page is named among sound ones', async () => {
    const location = folderOf();
    await hive(
      `INSERT INTO ${await tableOver('(id BIGINT) STORED AS PARQUET', {}, { location })} SELECT id FROM range(500)`,
    );
    const sound = readFileSync(dataFilesIn(location)[0]);
    const table = await tableOver('(id BIGINT) STORED AS PARQUET', {
      a: sound,
      b: Buffer.from(sound).fill(0xff, 4, 12),
    });
    await expectBadFile(`SELECT sum(id) FROM ${table}`, 'b', /damaged/);
  });

  describe('files as people save them', () => {
    const CLEAN = 'id,name\n1,Zoë\n2,René\n';
    const utf16 = (text) => Buffer.from(text, 'utf16le');
    const read = (source, content, options = '') =>
      spark(
        `CREATE OR REPLACE TEMPORARY VIEW saved USING ${source} OPTIONS (path '${folderOf({ saved: content })}', header 'true', inferSchema 'true' ${options && ','} ${options})`,
        'SELECT id + 1, name FROM saved',
      );
    const ROWS = [
      ['2', 'Zoë'],
      ['3', 'René'],
    ];
    const JSON_LINES = '{"id":1,"name":"Zoë"}\n{"id":2,"name":"René"}\n';

    for (const [habit, source, content] of [
      ['a byte-order mark', 'csv', `\ufeff${CLEAN}`],
      ['UTF-16 with a mark', 'csv', utf16(`\ufeff${CLEAN}`)],
      ['big-endian UTF-16 without a mark', 'csv', utf16(CLEAN).swap16()],
      ['CRLF and blank lines', 'csv', `\r\n${CLEAN.replaceAll('\n', '\r\n\r\n')}`],
      ['JSON in UTF-16 with CRLF', 'json', utf16(`\ufeff${JSON_LINES.replaceAll('\n', '\r\n')}`)],
    ]) {
      it(`${habit} changes nothing`, async () => expect(await read(source, content)).to.deep.equal(ROWS));
    }

    for (const [habit, source, content, option] of [
      ['Windows-1252', 'csv', Buffer.from(CLEAN, 'latin1'), "encoding 'windows-1252'"],
      ['semicolons', 'csv', CLEAN.replaceAll(',', ';'), "sep ';'"],
      ['tabs', 'csv', CLEAN.replaceAll(',', '\t'), "sep '\\t'"],
      ['a title', 'csv', `Keepers\n${CLEAN}`, "skipRows '1'"],
      ['a title with commas after it', 'csv', `Keepers,\n${CLEAN}`, "skipRows '1'"],
      ["Excel's separator line", 'csv', `sep=,\n${CLEAN}`, "skipRows '1'"],
      ['rows of empty cells', 'csv', `${CLEAN},\n,\n`, "skipBlankRows 'true'"],
      ['JSON in Windows-1252', 'json', Buffer.from(JSON_LINES, 'latin1'), "encoding 'windows-1252'"],
      ['an indented JSON array', 'json', `[\n${JSON_LINES.replace('\n', ',\n')}]`, "multiLine 'true'"],
    ]) {
      it(`${habit} is refused with the option that then reads it`, async () => {
        expect((await failureOf(read(source, content))).message)
          .to.include('/saved: ')
          .and.include(option.split(' ')[0]);
        expect(await read(source, content, option)).to.deep.equal(ROWS);
      });
    }

    it('a file that Spark wrote is read as Spark reads it', async () => {
      expect(await spark(`SELECT * FROM csv.\`${folderOf({ 'part-00000.csv': 'a;b\n1;2\n' })}\``)).to.deep.equal([
        ['a;b'],
        ['1;2'],
      ]);
    });
  });
});
