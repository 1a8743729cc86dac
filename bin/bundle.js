// The command's bundle, and V8's code for it. Node 20 caches no code itself, and compiling is a third of the start.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '..', 'dist', 'command.cjs');
const CACHE = `${BUNDLE}.cache`;

/** Given the cache of another version of V8, it compiles the text as usual. */
const compile = (cachedData) =>
  new Script(`(function (require, moduleUrl) {${readFileSync(BUNDLE, 'utf8')}\n})`, { filename: BUNDLE, cachedData });

const load = () => compile(existsSync(CACHE) ? readFileSync(CACHE) : undefined);

const run = () => load().runInThisContext()(require, pathToFileURL(BUNDLE).href);

function writeCache() {
  const { setFlagsFromString } = require('node:v8');
  // Or the cache would lack each function until its first call.
  setFlagsFromString('--no-lazy');
  const script = compile();
  setFlagsFromString('--lazy');
  writeFileSync(CACHE, script.createCachedData());
}

module.exports = { BUNDLE, load, run, writeCache };
