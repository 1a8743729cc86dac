/** One client of the load run. It works out every answer for itself, and notes each that the server gets wrong. */
import { isDeepStrictEqual } from 'node:util';
import { ENDLESS } from '../support/server.js';
import { DOORS } from './sessions.js';

const ITEMS = 5000;
const GROUPS = 7;

export const SET_UP = [
  `CREATE TABLE items STORED AS PARQUET AS SELECT id, concat('item ', id * 3) AS name FROM range(${ITEMS})`,
  `CREATE TABLE events PARTITIONED BY (g) AS SELECT id, id % ${GROUPS} AS g FROM range(${ITEMS})`,
];

const upTo = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

export class User {
  /** `tally` gets the counts, and `tally.wrong` a line for each wrong answer. */
  constructor(server, number, random, tally) {
    Object.assign(this, { server, number, random, tally, table: `own_${number}` });
  }

  async connect() {
    this.door = await DOORS[this.number % DOORS.length](this.server);
    this.tally.sessions++;
    this.mark = undefined;
  }

  /** Each step runs one statement. */
  step() {
    const steps = [
      [30, this.lookUp],
      [20, this.compute],
      [15, this.aggregate],
      [12, this.readMark],
      [3, this.setMark],
      [8, this.readOwn],
      [3, this.writeOwn],
      [3, this.readPages],
      [3, this.fail],
      [1, this.cancelQuery],
      [1, this.cancelWrite],
      [1, this.vanish],
    ];
    let pick = this.below(100);
    this.tally.statements++;
    return steps.find(([share]) => (pick -= share) < 0)[1].call(this);
  }

  below(bound) {
    return this.random.below(bound);
  }

  note(sql, actual, expected) {
    if (isDeepStrictEqual(actual, expected)) return;
    const shown = (value) => JSON.stringify(value).slice(0, 300);
    this.tally.wrong.push(`${sql}: ${shown(actual)}, not ${shown(expected)}`);
  }

  async check(sql, rows) {
    const expected = rows.map((row) => row.map(String));
    this.note(sql, await this.door.run(sql).catch((error) => error.message), expected);
  }

  lookUp() {
    const id = this.below(ITEMS);
    return this.check(`SELECT name FROM items WHERE id = ${id}`, [[`item ${id * 3}`]]);
  }

  compute() {
    const count = 1 + this.below(3000);
    return this.check(`SELECT count(*), sum(id) FROM range(${count})`, [[count, sum(upTo(count))]]);
  }

  aggregate() {
    const [group, bound] = [this.below(GROUPS), GROUPS + this.below(ITEMS - GROUPS)];
    const ids = upTo(bound).filter((id) => id % GROUPS === group);
    return this.check(`SELECT sum(id) FROM events WHERE g = ${group} AND id < ${bound}`, [[sum(ids)]]);
  }

  readPages() {
    const from = this.below(ITEMS / 2);
    const rows = upTo(ITEMS - from).map((i) => [from + i, `item ${(from + i) * 3}`]);
    return this.check(`SELECT id, name FROM items WHERE id >= ${from} ORDER BY id`, rows);
  }

  setMark() {
    this.mark = `${this.number}-${this.below(1e6)}`;
    return this.check(`SET hivevar:mark=${this.mark}`, []);
  }

  readMark() {
    return this.mark ? this.check("SELECT '${mark}'", [[this.mark]]) : this.setMark();
  }

  readOwn() {
    return this.own === undefined ? this.writeOwn() : this.check(`SELECT n FROM ${this.table}`, [[this.own]]);
  }

  writeOwn() {
    const verb = this.own === undefined ? `CREATE TABLE ${this.table} AS` : `INSERT OVERWRITE TABLE ${this.table}`;
    this.own = this.below(1e6);
    this.tally.writes++;
    return this.check(`${verb} SELECT ${this.own} AS n`, []);
  }

  async fail() {
    const reason = `fault ${this.number}-${this.below(1e6)}`;
    const sql = `SELECT raise_error('${reason}')`;
    const outcome = await this.door.run(sql).then(String, (error) => error.message);
    this.note(sql, outcome.includes(reason) ? reason : outcome, reason);
  }

  async cancelQuery() {
    this.tally.cancels++;
    this.note(ENDLESS, await this.door.runAndCancel(ENDLESS, this.below(10)), 'cancelled');
  }

  /** It may end either way, and the table must agree with what was reported. */
  async cancelWrite() {
    if (this.own === undefined) return this.writeOwn();
    const value = this.below(1e6);
    const sql = `INSERT OVERWRITE TABLE ${this.table} SELECT ${value}`;
    this.tally.cancels++;
    const outcome = await this.door.runAndCancel(sql, this.below(2) * this.below(1000));
    if (outcome === 'finished') this.own = value;
    else this.note(sql, outcome, 'cancelled');
  }

  /** Before the first row, or with rows left unread. */
  async vanish() {
    this.tally.drops++;
    await this.door.vanishDuring(this.below(2) ? ENDLESS : 'SELECT id FROM range(1000000000000)', this.below(20));
    await this.connect();
  }
}
