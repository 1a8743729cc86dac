/** `npm run load -- [--sessions N] [--statements N] [--seed N]`, on Linux. Fails on a wrong answer or a leak. */
import { parseArgs } from 'node:util';
import { runLoad } from './load.js';

const ROUNDS = 10;
/** Caches and heaps grow to their size in the first half. The second may pass its peak by this share. */
const MEMORY_SLACK = 0.15;

const defaults = { sessions: '200', statements: '100000', seed: '1' };
const options = Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: 'string' }]));
const given = Object.entries({ ...defaults, ...parseArgs({ options }).values });

const startedAt = Date.now();
const seconds = () => Math.round((Date.now() - startedAt) / 1000);
const { wrong, samples, ...counts } = await runLoad({
  ...Object.fromEntries(given.map(([name, text]) => [name, Number(text)])),
  rounds: ROUNDS,
  onRound({ statements, wrong, samples }) {
    const { megabytes, handles } = samples.at(-1);
    console.log(
      `${seconds()} s: ${statements} statements, ${wrong.length} wrong, ${megabytes} MiB, ${handles} handles`,
    );
  },
});

const peak = (key, some) => Math.max(...some.map((sample) => sample[key]));
const [early, late] = [samples.slice(0, ROUNDS / 2), samples.slice(ROUNDS / 2)];
const faults = [
  ...wrong,
  ...(peak('megabytes', late) > peak('megabytes', early) * (1 + MEMORY_SLACK) ? ['Memory is not level'] : []),
  ...(peak('handles', late) > peak('handles', early) ? ['File handles are not level'] : []),
];
for (const fault of faults.slice(0, 20)) console.log(fault);
const totals = Object.entries(counts).map(([name, count]) => `${count} ${name}`);
console.log(`${totals.join(', ')}, ${faults.length} faults, in ${seconds()} s`);
process.exitCode = faults.length > 0 ? 1 : 0;
