import { expect } from 'chai';
import fc from 'fast-check';
import { forEachSource } from './support.js';

const NAME_TYPES = {
  PostgreSQL: 'varchar(20) COLLATE "und-x-icu"',
  MariaDB: 'varchar(20) CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci',
  SQLite: 'varchar(20) COLLATE NOCASE',
};

const PEOPLE = [
  ['-5', 'ann', '1.50', '1999-12-31', '1999-12-31 23:59:59.000001'],
  ['1', 'Ann', '-0.01', '2024-02-29', '2024-02-29 08:00:00'],
  ['2', 'ann ', '12345678.90', '2024-03-01', '2024-03-01 00:00:00'],
  ['3', 'Änn', null, null, null],
  ['4', '张三🐝', '0.00', '2024-03-02', '2024-03-02 12:30:00.5'],
  ['500', null, '7.00', '2024-03-03', '2024-03-03 01:00:00'],
  [null, 'o\'\n"x', '7.00', '2030-01-01', '2030-01-01 01:00:00'],
];

forEachSource('reading a JDBC source', (source, name) => {
  before(async () => {
    const values = PEOPLE.map(
      (row) => `(${row.map((cell) => (cell === null ? 'NULL' : `'${cell.replace("'", "''")}'`))})`,
    );
    const time = name === 'MariaDB' ? 'datetime(6)' : 'timestamp';
    await source.query(`CREATE TABLE people (id bigint, name ${NAME_TYPES[name]}, pay decimal(10,2), born date, seen ${time});
      INSERT INTO people VALUES ${values}`);
  });
  beforeEach(() => source.view('people', { dbtable: 'people' }));
  const ids = ({ rows }) => rows.map(([id]) => id);

  it('gives Chinese text, decimals, dates and NULLs as they are, in both dialects', async () => {
    for (const dialect of ['spark', 'hive']) {
      const { columns, rows } = await source.run(
        `SET skep.dialect=${dialect}`,
        'SELECT id, name, pay, born, seen FROM people ORDER BY id NULLS LAST',
      );
      expect(columns).to.deep.equal(['id:bigint', 'name:string', 'pay:decimal(10,2)', 'born:date', 'seen:timestamp']);
      expect(rows).to.deep.equal(PEOPLE);
    }
  });

  it('pushes down filters whose answer is ours, whatever the collation', async () => {
    const expected = {
      "name = 'ann'": ['-5'],
      "name IN ('Ann', '张三🐝')": ['1', '4'],
      "name != 'ann' AND id > 0": ['1', '2', '3', '4'],
      "name < 'a'": ['1'],
      "NOT (name = 'ann' OR 2 <= id)": ['1'],
      "name = 'o\\'\\n\"x'": [null],
      "name = '\\\\\\' OR 1=1 -- '": [],
      'id IS NULL OR id BETWEEN 4 AND 499': ['4', null],
    };
    for (const [condition, wanted] of Object.entries(expected)) {
      const traced = await source.traced(`SELECT id FROM people WHERE ${condition} ORDER BY id NULLS LAST`);
      expect([ids(traced), traced.fetched], condition).to.deep.equal([wanted, [wanted.length]]);
      expect(traced.log).not.to.include('pay');
    }
  });

  it('filters decimals, dates and times, which SQLite compares in its own way', async () => {
    for (const condition of ['pay = 1.5', "born < DATE '2000-01-01'", "seen = '1999-12-31 23:59:59.000001'"]) {
      const traced = await source.traced(`SELECT id FROM people WHERE ${condition}`);
      expect([ids(traced), traced.fetched], condition).to.deep.equal([['-5'], [name === 'SQLite' ? 7 : 1]]);
    }
  });

  it('keeps the same rows whether or not a filter is pushed down', async () => {
    const constants = {
      id: ['1', '3.5', '500L', "'2'", 'NULL'],
      name: ["'ann'", "'ANN '", "'Änn'", "'张'", "''"],
      pay: ['7', '1.505', '-0.01', '1e0'],
      born: ["DATE '2024-03-01'", "'2024-02-29'", "TIMESTAMP '2024-03-01 01:00:00'"],
      seen: ["TIMESTAMP '2024-03-02 12:30:00.5'", "DATE '2024-03-01'"],
    };
    const operator = fc.constantFrom('=', '!=', '<', '<=', '>', '>=', '<=>', 'IN', 'NOT IN');
    const comparison = fc.oneof(
      ...Object.entries(constants).map(([column, values]) =>
        fc.tuple(operator, fc.constantFrom(...values)).map(([op, value]) => `${column} ${op} (${value})`),
      ),
    );
    const condition = fc.tuple(fc.constantFrom('', 'NOT'), comparison, fc.constantFrom('AND', 'OR'), comparison);
    await source.run('CREATE TABLE copied USING parquet AS SELECT * FROM people');
    for (const [not, ...parts] of fc.sample(condition, { seed: 7, numRuns: 15 })) {
      const from = (table) => source.rows(`SELECT id FROM ${table} WHERE ${not} (${parts.join(' ')}) ORDER BY id`);
      expect(await from('people'), `${not} ${parts}`).to.deep.equal(await from('copied'));
    }
  });

  it('pushes down a limit only when every filter goes with it', async () => {
    const fetched = async (rest) => (await source.traced(`SELECT id FROM people ${rest}`)).fetched;
    expect(await fetched('WHERE id > 0 LIMIT 2 OFFSET 1')).to.deep.equal([3]);
    expect(await fetched('ORDER BY id LIMIT 1')).to.deep.equal([7]);
    expect(await fetched('WHERE rand() < 2 LIMIT 1')).to.deep.equal([7]);
    expect(await source.rows('SELECT id FROM people WHERE length(name) = 3 AND id % 2 = 0 LIMIT 1')).to.deep.equal([
      ['4'],
    ]);
    await source.view('people', { dbtable: 'people', pushDownPredicate: false, pushDownLimit: false });
    expect(await fetched('WHERE id = 1')).to.deep.equal([7]);
    expect(await fetched('LIMIT 1')).to.deep.equal([7]);
  });

  it('keeps NULLs and the rows beyond the bounds when it reads ranges', async () => {
    const ranges = [
      ['id', 0, 6, [3, 2, 2]],
      ['born', '2024-03-01', '2024-03-04', [4, 1, 2]],
      ['seen', '2024-03-01 00:00:00', '2024-03-04 00:00:00', [4, 1, 2]],
      ['id', 2, 2, [7]],
    ];
    for (const [partitionColumn, lowerBound, upperBound, counts] of ranges) {
      await source.view('parts', { dbtable: 'people', partitionColumn, lowerBound, upperBound, numPartitions: 3 });
      const { rows, fetched } = await source.traced('SELECT * FROM parts ORDER BY id NULLS LAST');
      expect(rows).to.deep.equal(PEOPLE);
      expect(fetched).to.have.members(counts);
    }
  });

  it('reads each predicate, and applies a filter to the whole of each', async () => {
    await source.view('parts', { dbtable: 'people', predicates: JSON.stringify(['id < 2 OR id = 500', 'id = 3']) });
    const traced = await source.traced('SELECT id FROM parts WHERE id > 0 ORDER BY id');
    expect(ids(traced)).to.deep.equal(['1', '3', '500']);
    expect(traced.fetched).to.have.members([2, 1]);
  });

  it('reads a query or a subquery, with a custom schema', async () => {
    await source.view('total', {
      query: 'SELECT count(*) AS n, max(id) AS top FROM people;',
      customSchema: 'top STRING',
    });
    expect(await source.run('SELECT * FROM total')).to.deep.equal({
      columns: ['n:bigint', 'top:string'],
      rows: [['7', '500']],
    });
    await source.view('named', { query: "SELECT name AS 名字 FROM people WHERE name LIKE '张%'" });
    expect(await source.rows('SELECT `名字` FROM named')).to.deep.equal([['张三🐝']]);
    await source.view('some', { dbtable: '(WITH p AS (SELECT id FROM people) SELECT id FROM p WHERE id > 3) AS t' });
    expect(await source.rows('SELECT count(*) FROM some')).to.deep.equal([['2']]);
  });

  it('fails on a value that its column cannot hold, and never rounds it', async () => {
    for (const type of ['INT', 'DECIMAL(10,1)']) {
      await source.view('narrow', { dbtable: 'people', customSchema: `pay ${type}` });
      expect(await source.failure('SELECT pay FROM narrow WHERE id = 1')).to.include(
        "pay of the JDBC source holds '-0.01'",
      );
    }
  });

  it('refuses SQL in options that is not one read', async () => {
    const refused = [
      { query: 'DELETE FROM people' },
      { query: 'SELECT 1; DELETE FROM people' },
      { query: 'SELECT id INTO stolen FROM people' },
      { query: 'SELECT id FROM people FOR UPDATE' },
      { query: 'SELECT 1 /*! , 2 */' },
      { query: 'WITH d AS (DELETE FROM people RETURNING id) SELECT * FROM d' },
      { dbtable: 'people; DROP TABLE people' },
      { dbtable: 'people', predicates: '["1 = 1) OR (1 = 1"]' },
      { dbtable: 'people', predicates: '["id = 1 LIMIT 1"]' },
    ];
    for (const options of refused) {
      expect(await source.failure(`CREATE TABLE bad ${source.using(options)}`), JSON.stringify(options)).to.include(
        'read-only',
      );
    }
    expect(await source.query('SELECT count(*) FROM people')).to.deep.equal([['7']]);
  });

  it('reads many rows and wide ones', async () => {
    await source.run(
      source.save({ dbtable: 'wide' }, "SELECT id, repeat('蜂', IF(id = 7, 2000000, 3)) AS body FROM range(5000)"),
    );
    await source.view('wide', { dbtable: 'wide' });
    expect(await source.rows('SELECT count(*), sum(id), sum(length(body)) FROM wide')).to.deep.equal([
      ['5000', '12497500', '2014997'],
    ]);
  });

  it('leaves the source alone when its table is dropped, and refuses what needs files', async () => {
    await source.run(
      `CREATE TABLE kept ${source.using({ dbtable: 'people' })}`,
      'ALTER TABLE kept RENAME TO moved',
      'CACHE TABLE moved',
      'ANALYZE TABLES COMPUTE STATISTICS',
    );
    expect(await source.rows('SELECT count(*) FROM moved')).to.deep.equal([['7']]);
    for (const statement of [
      'TRUNCATE TABLE moved',
      'DELETE FROM moved',
      "ALTER TABLE moved SET SERDEPROPERTIES ('url' = 'x')",
    ]) {
      expect(await source.failure(statement)).to.include('on a table USING jdbc');
    }
    await source.run('DROP TABLE moved');
    expect(await source.query('SELECT count(*) FROM people')).to.deep.equal([['7']]);
  });
});
