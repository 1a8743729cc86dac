/** Runs child.ts under caps on memory and time, and starts it again after an input that ends it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

export const PARSERS =
  'sql-parser sql-analysis sasl thrift orc sequencefile text rcfile avro json csv parquet compression'.split(' ');

export const CAPS = {
  heapMb: 256,
  /** Buffers lie outside the heap, so the whole process has a cap too. */
  processMb: 1024,
  cpuMs: 3000,
  /** By the clock, for an input that never ends. */
  stallMs: 60_000,
  /** Stands for the setting skep.max.decompressed.bytes, whose default lies above the caps. */
  decompressedBytes: 16 * 2 ** 20,
};

const CHILD = fileURLToPath(new URL('child.ts', import.meta.url));

/** Gives the input that ended the child, if one did. */
async function runChild(plan, record) {
  const node = [process.execPath, `--max-old-space-size=${CAPS.heapMb}`, '--import=tsx', CHILD, JSON.stringify(plan)];
  const child = spawn('sh', ['-c', `ulimit -c 0; ulimit -d ${CAPS.processMb * 1024}; exec "$@"`, 'sh', ...node], {
    stdio: ['ignore', 'inherit', 'pipe', 'pipe'],
  });
  const [closed, complaints] = [once(child, 'close'), text(child.stderr)];
  let unfinished;
  const watchdog = setTimeout(() => unfinished && child.kill('SIGKILL'), CAPS.stallMs);
  for await (const line of createInterface(child.stdio[3])) {
    const message = JSON.parse(line);
    unfinished = message.outcome ? undefined : message;
    if (message.outcome) record(message);
    watchdog.refresh();
  }
  clearTimeout(watchdog);
  const [status] = await closed;
  if (!unfinished && status !== 0) throw new Error(`The fuzzer failed between inputs: ${await complaints}`);
  const why = child.killed ? 'It never ended' : `It ended the process: ${(await complaints).slice(0, 600)}`;
  return unfinished && { ...unfinished, outcome: 'failed', ms: 0, why };
}

/** Gives each parser the inputs numbered `from` up to `to`. With `save`, each input is first written to that file. */
export async function fuzz({ seed, from = 0, to, parsers = PARSERS, save, onParserDone }) {
  const counts = Object.fromEntries(parsers.map((name) => [name, { read: 0, refused: 0, failed: 0, slowestMs: 0 }]));
  const failures = [];
  const record = (result) => {
    const count = counts[result.parser];
    count[result.outcome]++;
    count.slowestMs = Math.max(count.slowestMs, result.ms);
    if (result.outcome === 'failed') failures.push(result);
    if (result.index === to - 1) onParserDone?.(result.parser, count);
  };
  for (let plan = { seed, from, to, parsers, save }, fatal; (fatal = await runChild(plan, record));) {
    record(fatal);
    plan = { ...plan, from: fatal.index + 1, parsers: parsers.slice(parsers.indexOf(fatal.parser)) };
  }
  return { counts, failures };
}

export const describeFailure = (seed, { parser, index, why }) =>
  `npm run fuzz -- --seed ${seed} --parser ${parser} --replay ${index}\n${why}`;
