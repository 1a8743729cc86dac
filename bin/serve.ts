import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { startServer, urlHost } from '../server/server.js';
import { BACKEND_FLAGS, BACKEND_USAGE, backendOptions, serverSettings } from './backend-options.js';
import { stopSignal, UsageError } from './command.js';
import { flagsFromEnvironment } from './environment.js';
import { authenticatorsFor } from './password.js';

export const usage = `Usage: skep serve [OPTIONS]

  --host ADDRESS      The address to listen on (127.0.0.1)
  --port N            The Thrift port; 0 picks a free one (10000)
  --http-port N       The HTTP port; 0 picks a free one (10001)
  --init FILE|DIR     A script, or a folder of .sql and .hql scripts, to run before the ports open; repeatable
  --auth NAME         none, or password: that of SKEP_PASSWORD, or else one made at the first start
                      (password if SKEP_PASSWORD or SKEP_PASSWORD_FILE is set, otherwise none)
${BACKEND_USAGE}

Each option may also come from a variable: --data-dir from SKEP_DATA_DIR, and so on.`;

const FLAGS = {
  ...BACKEND_FLAGS,
  host: { type: 'string' },
  port: { type: 'string' },
  'http-port': { type: 'string' },
  init: { type: 'string', multiple: true },
  auth: { type: 'string' },
} as const;

const HIGHEST_PORT = 65_535;

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new UsageError(`A port is a number from 0 to ${HIGHEST_PORT}, not '${text}'`);
}

const isLoopback = (host: string): boolean => /^(localhost|::1|127(\.\d+){3})$/.test(host);

export async function run(args: readonly string[]): Promise<void> {
  const flags = { ...flagsFromEnvironment(FLAGS), ...parseArgs({ args: [...args], options: FLAGS }).values };
  const settings = await serverSettings(flags);
  const host = flags.host ?? settings.raw('hive.server2.thrift.bind.host') ?? '127.0.0.1';
  if (host === '') throw new UsageError('The host is empty');
  const options = backendOptions(flags, settings, { local: isLoopback(host) });
  const authenticators = await authenticatorsFor(flags.auth, options.dataDirectory);
  const stop = stopSignal();
  const stopping = once(stop, 'abort');
  const { init } = flags;
  const server = await startServer({
    ...options,
    host,
    port: portNumber(flags.port ?? settings.raw('hive.server2.thrift.port') ?? '10000'),
    httpPort: portNumber(flags['http-port'] ?? settings.raw('hive.server2.thrift.http.port') ?? '10001'),
    authenticators,
    setUp: init && (async (backend) => (await import('./init-scripts.js')).runInitScripts(backend, init, stop)),
    warn: console.error,
  });
  const address = urlHost(host);
  console.log(`Skep is ready (${settings.dialect} dialect, data in ${options.dataDirectory})
  Thrift  jdbc:hive2://${address}:${server.port}/default
  HTTP    http://${address}:${server.httpPort}`);
  if (!isLoopback(host) && authenticators.length === 0)
    console.error('There is no password: anyone who can reach these ports can run SQL. See --auth.');
  await stopping;
  await server.close();
}
