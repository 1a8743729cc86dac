// Loaded into the server before its own code. Answers each message with the worst that it saw since the one before.
const { existsSync, readFileSync } = require('node:fs');
const { performance } = require('node:perf_hooks');
const { setInterval } = require('node:timers');
const { isMainThread } = require('node:worker_threads');

const TICK_MS = 5;
const SCHEDULING = '/proc/thread-self/schedstat';

/** How long this thread has been ready to run while others had every core. Only Linux tells. */
const msWithoutCore = existsSync(SCHEDULING) ? () => readFileSync(SCHEDULING, 'latin1').split(' ')[1] / 1e6 : () => 0;

if (isMainThread && process.send) {
  const reading = () => ({ at: performance.now(), waited: msWithoutCore() });
  const nothing = { delayMs: 0, stallMs: 0, megabytes: 0 };
  let [last, worst] = [reading(), nothing];
  setInterval(() => {
    const now = reading();
    worst = {
      delayMs: Math.max(worst.delayMs, now.at - last.at),
      stallMs: Math.max(worst.stallMs, now.at - last.at - (now.waited - last.waited)),
      megabytes: Math.max(worst.megabytes, process.memoryUsage.rss() / 2 ** 20),
    };
    last = now;
  }, TICK_MS).unref();
  process.on('message', () =>
    // A stall is recorded by the tick that follows it.
    setTimeout(() => {
      process.send(worst);
      worst = nothing;
    }, 2 * TICK_MS),
  );
  process.channel.unref();
}
