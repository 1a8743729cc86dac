/** Each database's own types and habits. The types are those of Spark 3.5's JDBC guide and dialects. */
import { expect } from 'chai';
import { useSource } from './support.js';

/** Each case is a column's type, a constant for it, and the type and text that Skep must give. */
async function expectTypes(source, dbtable, cases, options = {}) {
  await source.query(`CREATE TABLE ${dbtable} (${cases.map(([type], i) => `c${i} ${type}`)});
    INSERT INTO ${dbtable} VALUES (${cases.map(([, value]) => value)}), (${cases.map(() => 'NULL')})`);
  await source.view(dbtable, { dbtable, ...options });
  const { columns, rows } = await source.run(`SELECT * FROM ${dbtable} ORDER BY c0 NULLS LAST`);
  expect(columns.map((column, i) => [cases[i][0], column.split(':')[1], rows[0][i], rows[1][i]])).to.deep.equal(
    cases.map(([declared, , type, text]) => [declared, type, text, null]),
  );
}

describe('PostgreSQL as a source', () => {
  const source = useSource('PostgreSQL');

  it('maps its types, and takes them back', async () => {
    await expectTypes(source, 'kinds', [
      ['smallint', '-3', 'smallint', '-3'],
      ['boolean', 'true', 'boolean', 'true'],
      ['real', '1.1', 'float', '1.1'],
      ['float8', "'-Infinity'", 'double', '-Infinity'],
      ['numeric', '1.5', 'decimal(38,18)', '1.500000000000000000'],
      ['char(3)', "'a'", 'string', 'a  '],
      ['bytea', "'hi'", 'binary', 'hi'],
      ['jsonb', `'{"a":1}'`, 'string', '{"a": 1}'],
      ['time', "'01:02:03'", 'timestamp', '1970-01-01 01:02:03'],
      ['timestamptz', "'2024-01-01 08:00+08'", 'timestamp', '2024-01-01 00:00:00'],
      ['int[]', "'{1,NULL}'", 'array<int>', '[1,null]'],
      ['text[]', `'{"蜂,",""}'`, 'array<string>', '["蜂,",""]'],
      ['date[]', "'{}'", 'array<date>', '[]'],
    ]);
    await source.run('INSERT INTO kinds SELECT * FROM kinds');
    expect(await source.query('SELECT count(*) FROM kinds GROUP BY kinds')).to.deep.equal([['2'], ['2']]);
  });

  it('keeps an instant, and a wall-clock time, in any session zone', async () => {
    await source.query(
      "CREATE TABLE clocks AS SELECT timestamptz '2024-01-01 00:00Z' AS instant, timestamp '2024-01-01' AS wall",
    );
    await source.view('clocks', { dbtable: 'clocks' });
    const shown = ['2024-01-01 05:30:00', '2024-01-01 00:00:00'];
    const settings = [
      ['SET TIME ZONE "Asia/Kolkata"'],
      ['SET TIME ZONE "+05:30"'],
      ['SET skep.dialect=hive', 'SET hive.local.time.zone=+05:30'],
    ];
    for (const statements of settings) {
      const query = `SELECT * FROM clocks WHERE instant = TIMESTAMP '${shown[0]}' AND wall = TIMESTAMP '${shown[1]}'`;
      expect(await source.rows(...statements, `INSERT OVERWRITE TABLE clocks ${query}`, query)).to.deep.equal([shown]);
      expect(await source.query('SELECT extract(epoch FROM instant)::int, wall FROM clocks')).to.deep.equal([
        ['1704067200', shown[1]],
      ]);
      await source.view('local', { query: 'SELECT CAST(instant AS text) AS shown FROM clocks' });
      expect(await source.rows('SELECT * FROM local')).to.deep.equal([['2024-01-01 05:30:00+05:30']]);
    }
  });

  it('reads each row once from ranges across the start of summer time', async () => {
    await source.query(
      "CREATE TABLE spring AS SELECT generate_series(timestamptz '2024-03-31 00:00Z', '2024-03-31 04:00Z', '10 min') AS at",
    );
    const bounds = { lowerBound: '2024-03-31 01:00:00', upperBound: '2024-03-31 04:00:00' };
    await source.view('spring', { dbtable: 'spring', partitionColumn: 'at', numPartitions: 6, ...bounds });
    expect(await source.rows('SET TIME ZONE "Europe/Paris"', 'SELECT count(*) FROM spring')).to.deep.equal([['25']]);
  });

  it('refuses values that no Spark type holds', async () => {
    await source.query(
      `CREATE TABLE odd AS SELECT date 'infinity' AS a, date '0044-03-15 BC' AS b, 'NaN'::numeric AS c, '{{x},{y}}'::text[] AS d`,
    );
    await source.view('odd', { dbtable: 'odd' });
    for (const column of 'abcd')
      expect(await source.failure(`SELECT ${column} FROM odd`)).to.include(`${column} of the JDBC source holds`);
  });

  it('reads in a read-only transaction, in the schema that the URL names', async () => {
    await source.query('CREATE SCHEMA hidden; CREATE SEQUENCE hidden.counter');
    await source.view('next', {
      url: `${source.login.url}?currentSchema=hidden&ssl=false`,
      query: "SELECT nextval('counter') AS n",
    });
    expect(await source.failure('SELECT * FROM next')).to.include('read-only transaction');
  });
});

describe('MariaDB as a source', () => {
  const source = useSource('MariaDB');

  it('maps its types, and takes them back', async () => {
    const url = `${source.login.url.replace('mysql', 'mariadb')}?useUnicode=true&characterEncoding=UTF-8&useSSL=false`;
    const cases = [
      ['tinyint', '-3', 'tinyint', '-3'],
      ['tinyint(1)', '1', 'boolean', 'true'],
      ['smallint', '7', 'int', '7'],
      ['int unsigned', '4294967295', 'bigint', '4294967295'],
      ['bigint unsigned', '18446744073709551615', 'decimal(20,0)', '18446744073709551615'],
      ['decimal(5,2) unsigned', '1.5', 'decimal(5,2)', '1.50'],
      ['bit(1)', '0', 'boolean', 'false'],
      ['bit(9)', '300', 'bigint', '300'],
      ['double', '1.7976931348623157e308', 'double', '1.7976931348623157E308'],
      ['varchar(5) CHARACTER SET gbk', "'蜂蜜'", 'string', '蜂蜜'],
      ["enum('b','a')", "'a'", 'string', 'a'],
      ['json', `'{"a":1.0}'`, 'string', '{"a":1.0}'],
      ['blob', "'hi'", 'binary', 'hi'],
      ['year', '2024', 'date', '2024-01-01'],
      ['time', "'01:02:03'", 'timestamp', '1970-01-01 01:02:03'],
      ['timestamp NULL', "'2024-01-01 08:00:00'", 'timestamp', '2024-01-01 08:00:00'],
    ];
    await expectTypes(source, 'kinds', cases, { url });
    await source.run("INSERT INTO kinds SELECT * FROM kinds WHERE c9 = '蜂蜜' AND c10 < 'b' AND c1 AND NOT c6");
    expect(
      await source.query('SELECT count(*) FROM (SELECT DISTINCT * FROM kinds) d UNION ALL SELECT count(*) FROM kinds'),
    ).to.deep.equal([['2'], ['3']]);
  });

  it('does not pretend to verify the identity of an address', async () => {
    expect(
      await source.failure(`CREATE TABLE t ${source.using({ dbtable: 't', sslMode: 'VERIFY_IDENTITY' })}`),
    ).to.include('by its IP address');
  });

  it('heeds serverTimezone and zeroDateTimeBehavior', async () => {
    await source.query(
      "CREATE TABLE zeros (seen datetime); INSERT INTO zeros VALUES ('0000-00-00'), ('2024-01-01 08:00')",
    );
    await source.view('zeros', { dbtable: 'zeros' });
    expect(await source.failure('SELECT * FROM zeros')).to.include("holds '0000-00-00 00:00:00'");
    await source.view('zeros', {
      dbtable: 'zeros',
      url: `${source.login.url}?serverTimezone=GMT%2B8&zeroDateTimeBehavior=convertToNull`,
    });
    expect(await source.rows('SELECT * FROM zeros ORDER BY 1')).to.deep.equal([[null], ['2024-01-01 00:00:00']]);
  });

  it('refuses a write that would be cut, could not be undone, or would cascade', async () => {
    await source.query(`CREATE TABLE parent (id varchar(2) PRIMARY KEY); CREATE TABLE plain (id int) ENGINE = MyISAM;
      CREATE TABLE child (id varchar(2), FOREIGN KEY (id) REFERENCES parent (id) ON DELETE CASCADE)`);
    const failure = (dbtable, saveMode) => source.failure(source.save({ dbtable, saveMode }, "SELECT '123' AS id"));
    expect(await failure('parent', 'append')).to.include('Data too long');
    expect(await failure('shop.`plain`', 'append')).to.include('MyISAM');
    expect(await failure('parent', 'overwrite')).to.include('a foreign key of child');
  });
});

describe('SQLite as a source', () => {
  const source = useSource('SQLite');

  it('maps declared types, and looks at the values where there is none', () =>
    expectTypes(source, 'kinds', [
      ['INTEGER', '9007199254740993', 'bigint', '9007199254740993'],
      ['BOOLEAN', '1', 'boolean', 'true'],
      ['DATETIME', "'2024-01-01T08:00'", 'timestamp', '2024-01-01 08:00:00'],
      ['BLOB', "'hi'", 'binary', 'hi'],
      ['', '1.5', 'double', '1.5'],
    ]));

  it('reads each row once from ranges of a decimal that is kept as text', async () => {
    await source.run(source.save({ dbtable: 'long' }, 'SELECT CAST(id AS DECIMAL(30,2)) AS n FROM range(15)'));
    await source.view('long', {
      dbtable: 'long',
      partitionColumn: 'n',
      lowerBound: 0,
      upperBound: 15,
      numPartitions: 3,
    });
    expect((await source.traced('SELECT n FROM long')).fetched).to.deep.equal([5, 5, 5]);
  });

  it('fails on a value of another type than its column, and on digits that it would drop', async () => {
    await source.query(
      "CREATE TABLE mixed (a INTEGER, b INTEGER, c DECIMAL(30,2)); INSERT INTO mixed VALUES (1.5, x'12', 0)",
    );
    await source.view('mixed', { dbtable: 'mixed' });
    expect(await source.failure('SELECT a FROM mixed')).to.include("holds '1.5'");
    expect(await source.failure('SELECT b FROM mixed')).to.include("holds 'X'12''");
    expect(await source.failure('INSERT INTO mixed VALUES (1, 1, 1234567890123456.78)')).to.include('all the digits');
  });
});
