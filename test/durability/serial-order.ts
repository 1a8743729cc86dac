/**
 * Sessions run random statements at once. Some serial order of them, which keeps any that ended before another began in
 * that order, must then give every outcome in a model: each table's rows as `[n, p]`, or undefined if there is none.
 */
import { isDeepStrictEqual } from 'node:util';
import { seeded } from '../differential/random.js';
import { run } from '../support/backend.js';

const TABLES = ['a', 'b', 'c'];
const PARTITIONS = ['x', 'y', 'z'];
const DONE = 'done';

const sorted = (rows) => rows.map(String).sort();

/** `effect` gives the tables that change, or the statement's answer or its kind of error. */
const statement = (sql, needed, effect) => ({
  sql,
  apply(tables) {
    if (needed.some((name) => !tables[name])) return { tables, outcome: 'tableNotFound' };
    const { outcome = DONE, ...changed } = effect(tables);
    return { tables: { ...tables, ...changed }, outcome };
  },
});

function randomStatement(random, n) {
  const t = random.pick(TABLES);
  const u = random.pick(TABLES.filter((name) => name !== t));
  const p = random.pick(PARTITIONS);
  const q = random.pick(PARTITIONS.filter((name) => name !== p));
  const values = `VALUES (${n}, '${p}'), (${n}, '${q}')`;
  const added = [p, q].map((partition) => [n, partition]);
  const outside = (rows, ...partitions) => rows.filter((row) => !partitions.includes(row[1]));
  const making = (name, effect) => (all) => (all[name] ? { outcome: 'tableExists' } : effect(all));
  const format = random.pick(['TEXTFILE', 'PARQUET']);
  const create = statement(
    `CREATE TABLE ${t} PARTITIONED BY (p) STORED AS ${format} AS SELECT * FROM ${values} AS v(n, p)`,
    [],
    making(t, () => ({ [t]: added })),
  );
  const insert = statement(`INSERT INTO ${t} ${values}`, [t], (all) => ({ [t]: [...all[t], ...added] }));
  const read = statement(`SELECT n, p FROM ${t}`, [t], (all) => ({ outcome: sorted(all[t]) }));
  const update = statement(`UPDATE ${t} SET n = n + 1000`, [t], (all) => ({
    [t]: all[t].map(([old, partition]) => [old + 1000, partition]),
  }));
  return random.pick([
    ...[create, create, create, insert, insert, read, read, read, update, update],
    statement(`INSERT OVERWRITE TABLE ${t} ${values}`, [t], (all) => ({ [t]: [...outside(all[t], p, q), ...added] })),
    statement(
      `INSERT OVERWRITE TABLE ${t} PARTITION (p = '${p}') SELECT n FROM ${u} WHERE p = '${q}'`,
      [t, u],
      (all) => ({
        [t]: [...outside(all[t], p), ...all[u].filter((row) => row[1] === q).map(([copied]) => [copied, p])],
      }),
    ),
    statement(`SELECT n, p FROM ${t} UNION ALL SELECT -n, p FROM ${u}`, [t, u], (all) => ({
      outcome: sorted([...all[t], ...all[u].map(([each, partition]) => [-each, partition])]),
    })),
    statement(`ALTER TABLE ${t} DROP IF EXISTS PARTITION (p = '${p}')`, [t], (all) => ({ [t]: outside(all[t], p) })),
    statement(`ALTER TABLE ${t} SET TBLPROPERTIES ('n' = '${n}')`, [t], () => ({})),
    statement(
      `ALTER TABLE ${t} RENAME TO ${u}`,
      [t],
      making(u, (all) => ({ [t]: undefined, [u]: all[t] })),
    ),
    statement(`DROP TABLE IF EXISTS ${t}`, [], () => ({ [t]: undefined })),
  ]);
}

/** Gives each session's calls: the statement, its `outcome`, and the ticks at which it `began` and `ended`. */
export async function concurrentHistory(backend, { seed, sessions, statementsEach, database }) {
  const random = seeded(seed);
  let [tick, n] = [0, 0];
  const scripts = Array.from({ length: sessions }, () =>
    Array.from({ length: statementsEach }, () => randomStatement(random, ++n)),
  );
  async function play(script) {
    const session = await backend.openSession({ user: 'tester', database });
    const calls = [];
    for (const each of script) {
      const began = tick++;
      const outcome = await run(session, each.sql).then(
        ({ rows }) => (each.sql.startsWith('SELECT') ? sorted(rows) : DONE),
        (error) => (/^table/.test(error.kind) ? error.kind : error.message),
      );
      calls.push({ ...each, outcome, began, ended: tick++ });
    }
    return calls;
  }
  const history = await Promise.all(scripts.map(play));
  const lastLook = TABLES.map((t) => statement(`SELECT n, p FROM ${t}`, [t], (all) => ({ outcome: sorted(all[t]) })));
  return [...history, await play(lastLook)];
}

/** Undefined if there is a serial order; otherwise the calls past which none gets. */
export function unexplainedCalls(history) {
  const tried = new Set();
  let furthest = { count: -1 };
  function search(positions, tables, count) {
    const key = JSON.stringify([positions, TABLES.map((name) => tables[name] && sorted(tables[name]))]);
    if (tried.has(key)) return false;
    tried.add(key);
    const next = history.map((calls, i) => calls[positions[i]]);
    if (count > furthest.count) furthest = { count, tables, next };
    const firstEnd = Math.min(...next.map((call) => call?.ended ?? Infinity));
    const fits = (call, i) => {
      if (!call || call.began > firstEnd) return false;
      const result = call.apply(tables);
      if (!isDeepStrictEqual(result.outcome, call.outcome)) return false;
      return search(positions.with(i, positions[i] + 1), result.tables, count + 1);
    };
    return firstEnd === Infinity || next.some(fits);
  }
  return search(Array(history.length).fill(0), {}, 0) ? undefined : JSON.stringify(furthest);
}
