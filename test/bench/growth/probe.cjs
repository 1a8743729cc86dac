// Loaded into the server before its own code. Answers each message with the worst that it saw since the one before.
const { monitorEventLoopDelay } = require('node:perf_hooks');
const { setInterval, setTimeout } = require('node:timers');
const { isMainThread } = require('node:worker_threads');

if (isMainThread && process.send) {
  const delays = monitorEventLoopDelay({ resolution: 2 });
  let peakBytes = 0;
  const sample = () => (peakBytes = Math.max(peakBytes, process.memoryUsage.rss()));
  delays.enable();
  setInterval(sample, 20).unref();
  process.on('message', () =>
    // A stall is recorded by the timer that follows it.
    setTimeout(() => {
      process.send({ stallMs: delays.max / 1e6, megabytes: sample() / 2 ** 20 });
      delays.reset();
      peakBytes = 0;
    }, 5),
  );
  process.channel.unref();
}
