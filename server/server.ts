/** A running Skep: the back end, and the two ports in front of it. */
import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { SkepError } from '../catalog/errors.js';
import { createHttpServer } from './http/http-server.js';
import { Backend, type BackendOptions } from './session/backend.js';
import { createSocketServer } from './thrift/socket-server.js';

export interface ServerOptions extends BackendOptions {
  readonly host: string;
  /** 0 picks a free port. */
  readonly port: number;
  readonly httpPort: number;
  /** Takes a line for the server's log. */
  readonly warn: (line: string) => void;
}

export interface RunningServer {
  readonly port: number;
  readonly httpPort: number;
  /** Ends the connections, stops their statements, and frees the data directory. */
  close(): Promise<void>;
}

const LISTEN_FAILURES: Readonly<Partial<Record<string, string>>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'this user may not open that port',
  EADDRNOTAVAIL: 'that address is not one of this machine',
  ENOTFOUND: 'that host is not known',
};

interface Listener {
  readonly port: number;
  close(): void;
}

async function listen(server: Server, host: string, port: number): Promise<Listener> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new SkepError('invalidSetting', `Cannot listen on ${host}:${port}: ${LISTEN_FAILURES[code] ?? message}`);
  }
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const backend = await Backend.open(options);
  const listeners: Listener[] = [];
  const close = async (): Promise<void> => {
    for (const listener of listeners) listener.close();
    await backend.close();
  };
  try {
    listeners.push(await listen(createSocketServer(backend, options.warn), options.host, options.port));
    listeners.push(await listen(createHttpServer(backend), options.host, options.httpPort));
  } catch (error) {
    await close();
    throw error;
  }
  return { port: listeners[0].port, httpPort: listeners[1].port, close };
}
