#!/usr/bin/env node
// Every running query holds one of libuv's threads, and there are four unless this is set before their first use.
// This file is CommonJS because loading an ES module is such a use.
process.env.UV_THREADPOOL_SIZE ??= '64';

// Buffers count toward the heap's limit. With V8's own margin, a large result costs a full collection every 8 MB.
// It waits until the start is over, since a changed flag makes V8 reject all cached code, and Node's own too.
setTimeout(() => require('node:v8').setFlagsFromString('--heap-growing-percent=200'), 1000).unref();

require('./bundle.js').run();
