#!/usr/bin/env node
// Every running query holds one of libuv's threads, and there are four unless this is set before their first use.
// This file is CommonJS because loading an ES module is such a use.
process.env.UV_THREADPOOL_SIZE ??= '64';
import('../dist/main.js');
