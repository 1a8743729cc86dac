import { expect } from 'chai';
import { examplesFor } from '../functions/examples.js';
import { openBackend, openSession, run } from '../support/backend.js';
import { isRefusal, REFUSED_EXAMPLES } from './support.js';

describe('the SQL for Spark', () => {
  let backend;
  before(
    async () =>
      (backend = await openBackend({ settings: { 'skep.engine': 'spark', 'skep.spark.url': 'sc://127.0.0.1:1' } })),
  );
  after(() => backend.close());

  for (const dialect of ['hive', 'spark']) {
    it(`has a form for each function that the docs do not list as refused, in the ${dialect} dialect`, async () => {
      const session = await openSession(backend, dialect);
      const failures = [];
      for (const { statement } of examplesFor(dialect)) {
        await run(session, `EXPLAIN ${statement}`).catch((error) => {
          if (!isRefusal(error) || !REFUSED_EXAMPLES.test(statement)) failures.push(`${statement}: ${error.message}`);
        });
      }
      expect(failures).to.eql([]);
    });
  }

  const printed = async (query) => (await run(await openSession(backend), `EXPLAIN EXTENDED ${query}`)).rows.at(-1)[0];

  it('keeps text as text', async () => {
    expect(await printed(String.raw`SELECT concat('a\') --\\', '$', '{env:HOME}\0')`)).to.contain(
      String.raw`'a\') --\\\u0024{env:HOME}\u0000'`,
    );
    expect(await printed("SELECT named_struct('a`b', id) FROM range(1)")).to.contain('struct<`a``b`:bigint>');
  });

  it('evaluates once what a form uses twice, if it may change', async () => {
    expect((await printed('SELECT sqrt(rand() - 0.5)')).match(/rand\(/g)).to.have.length(1);
  });

  it('grows with the depth of calls, and not with its power', async () => {
    const nested = (depth) => `SELECT ${'sqrt('.repeat(depth)}id${')'.repeat(depth)} FROM range(1)`;
    expect((await printed(nested(24))).length).to.be.below(3 * (await printed(nested(12))).length);
  });
});
