/** Runs every function example on a real server: `npm run confirm-examples -- hive|spark PORT`. */
import { connectTo } from '../support/remote.js';
import { examplesFor, hasRows } from './examples.js';

const [dialect, port] = process.argv.slice(2);
const server = await connectTo(Number(port));
const examples = examplesFor(dialect);
let confirmed = 0;
for (const { statement, rows } of examples) {
  const answer = await server.run(statement).catch((error) => ({ error: error.message.split('\n')[0].slice(0, 200) }));
  if (answer.rows && hasRows(answer.rows, rows)) confirmed++;
  else
    console.log(
      `${statement}\n  example: ${JSON.stringify(rows)}\n  server:  ${answer.error ?? answer.rows.join(' / ')}`,
    );
}
await server.close();
console.log(`${confirmed} of ${examples.length} examples confirmed`);
process.exitCode = confirmed === examples.length ? 0 : 1;
