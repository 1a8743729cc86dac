import { expect } from 'chai';
import { serverForSuite } from '../support/server.js';

const pick = (rows, ...indexes) => rows.map((row) => indexes.map((i) => String(row[i])).join(' '));

describe('metadata calls', () => {
  const server = serverForSuite();
  let client;

  before(async () => {
    client = await server.connect();
    for (const statement of [
      'CREATE DATABASE shop',
      'USE shop',
      'CREATE TABLE a_b (id INT, CONSTRAINT pk PRIMARY KEY (id) DISABLE NOVALIDATE)',
      `CREATE TABLE axb (ref INT COMMENT 'of a_b', price DECIMAL(10,2), tags ARRAY<STRING>,
        CONSTRAINT fk FOREIGN KEY (ref) REFERENCES a_b (id) DISABLE NOVALIDATE) PARTITIONED BY (day DATE)`,
      'CREATE VIEW v AS SELECT id FROM a_b',
    ]) {
      await client.execute(statement);
    }
  });

  const MATCHES = { a_b: 'a_b axb', 'a\\_b': 'a_b', 'A%': 'a_b axb', '.*': 'a_b axb v', 'v|axb': 'axb v', '(': '' };
  for (const [tableName, names] of Object.entries(MATCHES)) {
    it(`lists the tables like ${tableName}`, async () => {
      expect(pick(await client.rows('GetTables', { schemaName: 'shop', tableName }), 2).join(' ')).to.equal(names);
    });
  }

  it('lists databases, and tables by type', async () => {
    expect(pick(await client.rows('GetSchemas', { schemaName: '' }), 0)).to.eql(['default', 'shop']);
    expect(pick(await client.rows('GetTables', { tableTypes: [' view'] }), 1, 2, 3)).to.eql(['shop v VIEW']);
  });

  it('lists columns, the partition columns last', async () => {
    expect(pick(await client.rows('GetColumns', { tableName: 'axb' }), 3, 4, 5, 6, 8, 11, 16)).to.eql([
      'ref 4 INT 10 0 of a_b 1',
      'price 3 DECIMAL 10 2 null 2',
      'tags 2003 array<string> null null null 3',
      'day 91 DATE 10 null null 4',
    ]);
  });

  it("lists a session's temporary tables to that session alone", async () => {
    const owner = await server.connect();
    await owner.execute('CREATE TEMPORARY TABLE mine (n INT)');
    expect(pick(await owner.rows('GetColumns', { schemaName: 'default' }), 2, 3)).to.eql(['mine n']);
    expect(await client.rows('GetTables', { schemaName: 'default' })).to.eql([]);
  });

  it('lists keys', async () => {
    const primary = await client.rows('GetPrimaryKeys', { schemaName: 'shop', tableName: 'A_B' });
    expect(pick(primary, 2, 3, 4, 5)).to.eql(['a_b id 1 pk']);
    const foreign = await client.rows('GetCrossReference', { parentSchemaName: 'shop', parentTableName: 'a_b' });
    expect(pick(foreign, 2, 3, 6, 7, 8, 11, 12)).to.eql(['a_b id axb ref 1 fk pk']);
  });

  it('lists types and functions', async () => {
    expect(pick(await client.rows('GetTypeInfo'), 0, 1, 2)).to.include.members([
      'INT 4 10',
      'DECIMAL 3 38',
      'MAP 2000 null',
    ]);
    expect(pick(await client.rows('GetFunctions', { functionName: 'coalesce|explode' }), 2, 4)).to.eql([
      'coalesce 1',
      'explode 2',
    ]);
  });
});
