import { readFileSync, statSync } from 'node:fs';
import { expect } from 'chai';
import { restClient } from '../support/rest.js';
import { serverForSuite } from '../support/server.js';

describe('REST catalog and upload', () => {
  const { get, post, rows } = restClient(serverForSuite({ 'skep.rest.max.upload.bytes': '100000' }));
  const upload = (table, query, content, headers) =>
    post(`databases/shop/tables/${table}/upload?${query}`, content, headers);

  before(async () => {
    await rows("CREATE DATABASE shop COMMENT 'tea'");
    await rows(
      "CREATE TABLE shop.sales (n INT COMMENT 'how many') PARTITIONED BY (day STRING) STORED AS ORC TBLPROPERTIES ('password'='x')",
    );
    await rows("INSERT INTO shop.sales VALUES (1, 'a/b'), (2, 'c'), (3, NULL)");
    await rows('CREATE VIEW shop.v AS SELECT 1 AS one');
  });

  it('lists databases, tables and columns', async () => {
    expect((await get('databases')).body.databases[1]).to.include({ name: 'shop', comment: 'tea' });
    expect((await get('databases/SHOP/tables')).body.tables).to.eql([
      { name: 'sales', kind: 'table' },
      { name: 'v', kind: 'view' },
    ]);
    const table = (await get('databases/shop/tables/Sales')).body;
    expect(table).to.deep.include({
      columns: [{ name: 'n', type: 'int', comment: 'how many' }],
      partitionColumns: [{ name: 'day', type: 'string' }],
      format: 'orc',
    });
    expect(table.properties.password).to.contain('redacted');
    expect((await get('databases/shop/tables/v')).body.viewText).to.equal('SELECT 1 AS one');
  });

  it('lists partitions and their files', async () => {
    const { partitions, total } = (await get('databases/shop/tables/sales/partitions')).body;
    expect(partitions.map(({ values }) => values)).to.have.deep.members([['a/b'], ['c'], [null]]);
    expect(total).to.equal(3);
    const [file, other] = (await get(`databases/shop/tables/sales/files?partition=${encodeURIComponent('day=a%2Fb')}`))
      .body.files;
    expect(file.path).to.contain('/day=a%2Fb/');
    expect([file.bytes, other]).to.eql([statSync(file.path).size, undefined]);
    expect((await get('databases/shop/tables/sales/files?offset=2')).body.files).to.have.length(1);
  });

  it('answers 404 to a name that is missing', async () => {
    for (const path of [
      'no/tables',
      'shop/tables/no',
      'shop/tables/no/partitions',
      'shop/tables/sales/files?partition=no',
    ]) {
      const { status, body } = await get(`databases/${path}`);
      expect(status).to.equal(404);
      expect(body.error.message).to.match(/no$/);
    }
  });

  it('lists functions and keywords', async () => {
    expect((await get('functions')).body.functions.find(({ name }) => name === 'upper').usage).to.match(/^upper\(/);
    expect((await get('keywords')).body.keywords).to.include.members(['SELECT', 'LATERAL']);
  });

  it("makes a table of a spreadsheet's CSV", async () => {
    const { body } = await upload(
      'prices',
      'format=csv',
      Buffer.from('\ufeffItem,Unit Price\r\n"a ""b"", c",1.5\r\n茶,\r\n', 'utf16le'),
    );
    expect(body.columns.map(({ type }) => type)).to.eql(['string', 'double']);
    expect(await rows('SELECT item, `unit price` FROM shop.prices ORDER BY 1')).to.eql([
      ['a "b", c', 1.5],
      ['茶', null],
    ]);
    expect((await upload('prices', 'format=csv', 'a\n1\n')).body.error.message).to.contain('exists');
  });

  it('names the option that an odd file needs, and takes it', async () => {
    expect((await upload('odd', 'format=csv', 'a;b\n1;2\n')).body.error.message).to.match(
      /^Cannot read the uploaded file: .*sep to ';'/,
    );
    expect((await upload('odd', 'format=csv&sep=;', 'a;b\n1;2\n')).body.modifiedRows).to.equal(1);
  });

  it("reads a file in its table's types, by the names of its columns", async () => {
    await rows('CREATE TABLE shop.codes (code STRING, n DECIMAL(30,2), note STRING) PARTITIONED BY (p STRING)');
    await upload('codes', 'format=csv&saveMode=append', 'P,n,code\n01,1234567890123456789.01,007\n');
    await upload('codes', 'format=json&saveMode=append', '{"code": "old", "p": "x"}\n');
    await upload('codes', 'format=csv&saveMode=overwrite&header=false', 'new,2.25,hi,x\n');
    expect(await rows('SELECT code, CAST(n AS STRING), note, p FROM shop.codes ORDER BY p')).to.eql([
      ['007', '1234567890123456789.01', null, '01'],
      ['new', '2.25', 'hi', 'x'],
    ]);
  });

  it('takes ORC and Parquet', async () => {
    for (const [table, format] of Object.entries({ sales: 'orc', odd: 'parquet' })) {
      const [{ path }] = (await get(`databases/shop/tables/${table}/files`)).body.files;
      expect((await upload(`${table}_copy`, `format=${format}`, readFileSync(path))).body.modifiedRows).to.equal(1);
    }
    expect(await rows('SELECT * FROM shop.odd_copy')).to.eql([[1, 2]]);
  });

  for (const [what, status, words, query, content, headers] of [
    ['a cell that does not fit', 400, 'seven', 'format=csv', 'n,day\n1,z\nseven,z\n'],
    ['a row with a cell too many', 400, '2,z,3', 'format=csv', 'n,day\n1,z\n2,z,3\n'],
    ['a column that the table lacks', 400, 'extra', 'format=csv', 'n,day,extra\n1,z,2\n'],
    ['a file of another format', 400, 'Parquet', 'format=parquet', 'n,day\n1,z\n'],
    ['an empty file', 400, 'empty', 'format=csv', ''],
    ['a path', 400, 'basePath', 'format=csv&basepath=/', 'n,day\n1,z\n'],
    ['a form', 415, 'form', 'format=csv', 'n\n1\n', { 'content-type': 'multipart/form-data; boundary=x' }],
    [
      'a long file',
      413,
      'skep.rest.max.upload.bytes',
      'format=csv',
      '1\n'.repeat(60_000),
      { 'transfer-encoding': 'chunked' },
    ],
  ]) {
    it(`refuses ${what}, and leaves the table as it was`, async () => {
      const reply = await upload('sales', `${query}&saveMode=overwrite`, content, headers);
      expect(reply.body.error.message).to.contain(words);
      expect(reply.status).to.equal(status);
      expect(await rows('SELECT sum(n) FROM shop.sales')).to.eql([[6]]);
    });
  }
});
