import { openBackend, openSession, resultOf, run } from '../support/backend.js';
import { failureOf } from '../support/failure.js';
import { scratchFolder } from '../support/scratch.js';
import { skipFor } from '../support/skipping.js';
import { DATABASES, using } from './servers.js';

/** Gives the suite that calls it a database, and each of its tests a session in the spark dialect. */
export function useSource(name) {
  const source = {
    using: (options) => using({ ...source.login, ...options }),
    run: (...statements) => run(source.session, ...statements),
    rows: async (...statements) => (await source.run(...statements)).rows,
    failure: async (...statements) => (await failureOf(source.run(...statements))).message,
    view: (view, options) => source.run(`CREATE OR REPLACE TEMPORARY VIEW ${view} ${source.using(options)}`),
    save: (options, query) => `INSERT OVERWRITE DIRECTORY ${source.using(options)} ${query}`,
    /** The rows, and how many each query sent to the source brought. */
    async traced(query) {
      const operation = await source.session.execute(query);
      const { rows } = await resultOf(operation);
      const log = operation.log.read(1000, 'first').join('\n');
      await source.session.closeOperation(operation);
      return { rows, log, fetched: [...log.matchAll(/Read (\d+) rows/g)].map(([, count]) => Number(count)) };
    },
  };
  before(async function () {
    if (!DATABASES[name].isInstalled) skipFor(this, `a ${name} server, which is not installed`);
    source.folder = scratchFolder();
    Object.assign(source, await DATABASES[name].open(source.folder));
    source.backend = await openBackend({ folder: source.folder });
  });
  beforeEach(async () => (source.session = await openSession(source.backend, 'spark')));
  after(() => source.backend?.close());
  return source;
}

export const forEachSource = (title, suite, names = Object.keys(DATABASES)) =>
  names.forEach((name) => describe(`${title}: ${name}`, () => suite(useSource(name), name)));

export const SERVERS = ['PostgreSQL', 'MariaDB'];
