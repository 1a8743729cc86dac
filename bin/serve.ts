import { parseArgs } from 'node:util';
import { startServer } from '../server/server.js';
import { BACKEND_FLAGS, BACKEND_USAGE, backendOptions, serverSettings } from './backend-options.js';
import { UsageError } from './command.js';

export const usage = `Usage: skep serve [OPTIONS]

  --host ADDRESS      The address to listen on (127.0.0.1)
  --port N            The Thrift port; 0 picks a free one (10000)
  --http-port N       The HTTP port; 0 picks a free one (10001)
${BACKEND_USAGE}`;

const FLAGS = {
  ...BACKEND_FLAGS,
  host: { type: 'string' },
  port: { type: 'string' },
  'http-port': { type: 'string' },
} as const;

const HIGHEST_PORT = 65_535;

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new UsageError(`A port is a number from 0 to ${HIGHEST_PORT}, not '${text}'`);
}

const isLoopback = (host: string): boolean => /^(localhost|::1|127(\.\d+){3})$/.test(host);

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Resolves at the first signal. A second one then ends the process at once. */
function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      for (const signal of STOP_SIGNALS) process.off(signal, stop);
      resolve();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
}

export async function run(args: readonly string[]): Promise<void> {
  const { values: flags } = parseArgs({ args: [...args], options: FLAGS });
  const settings = await serverSettings(flags);
  const host = flags.host ?? settings.raw('hive.server2.thrift.bind.host') ?? '127.0.0.1';
  if (host === '') throw new UsageError('The host is empty');
  const options = backendOptions(flags, settings, { local: isLoopback(host) });
  const stopping = stopRequested();
  const server = await startServer({
    ...options,
    host,
    port: portNumber(flags.port ?? settings.raw('hive.server2.thrift.port') ?? '10000'),
    httpPort: portNumber(flags['http-port'] ?? settings.raw('hive.server2.thrift.http.port') ?? '10001'),
    warn: console.error,
  });
  const address = host.includes(':') ? `[${host}]` : host;
  console.log(`Skep is ready (${settings.dialect} dialect, data in ${options.dataDirectory})
  Thrift  jdbc:hive2://${address}:${server.port}/default
  HTTP    http://${address}:${server.httpPort}`);
  if (!isLoopback(host)) console.error('Skep has no logins: anyone who can reach these ports can run SQL.');
  await stopping;
  await server.close();
}
