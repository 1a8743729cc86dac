import { expect } from 'chai';
import { examplesFor, hasRows } from '../functions/examples.js';
import { run } from '../support/backend.js';
import { isRefusal, REFUSED_EXAMPLES, sparkForSuite } from './support.js';

/** Examples of one value run together, since a job costs far more than an expression. */
const BATCH_SIZE = 25;

describe('on Spark, the examples of functions', () => {
  const spark = sparkForSuite();

  async function missesOf(session, batch) {
    const statement =
      batch.length === 1
        ? batch[0].statement
        : `SELECT ${batch.map((each) => each.statement.slice('SELECT '.length)).join(', ')}`;
    try {
      const { rows } = await run(session, statement);
      const rowsOf = (i) => (batch.length === 1 ? rows : rows.map((row) => [row[i]]));
      return batch.flatMap((each, i) =>
        hasRows(rowsOf(i), each.rows) ? [] : `${each.statement} gave ${JSON.stringify(rowsOf(i))}`,
      );
    } catch (error) {
      if (batch.length === 1)
        return isRefusal(error) && REFUSED_EXAMPLES.test(statement) ? [] : [`${statement}: ${error.message}`];
      const half = batch.length >> 1;
      return [...(await missesOf(session, batch.slice(0, half))), ...(await missesOf(session, batch.slice(half)))];
    }
  }

  for (const dialect of ['hive', 'spark']) {
    it(`hold in the ${dialect} dialect`, async () => {
      const session = await spark.open('spark', dialect);
      const isValue = ({ statement, rows }) =>
        rows.flat().length === 1 && !/ FROM |^SELECT \w*(explode|inline|tuple|window)/.test(statement);
      const examples = examplesFor(dialect);
      const batches = examples.filter((each) => !isValue(each)).map((each) => [each]);
      for (const values = examples.filter(isValue); values.length > 0;) batches.push(values.splice(0, BATCH_SIZE));
      const misses = [];
      for (const batch of batches) misses.push(...(await missesOf(session, batch)));
      expect(misses).to.eql([], misses.join('\n'));
    });
  }
});
