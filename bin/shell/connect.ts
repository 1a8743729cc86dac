/** Finds the session that the shell's options ask for. Each kind of connection is loaded only if it is used. */
import { SkepError } from '../../catalog/errors.js';
import { readServerNote } from '../../server/session/server-note.js';
import { backendOptions, dataDirectoryOf, serverSettings, type BackendFlags } from '../backend-options.js';
import { UsageError } from '../command.js';
import type { Connection, SessionChoices } from './connection.js';

async function dial(url: string, choices: SessionChoices): Promise<Connection> {
  if (url.startsWith('jdbc:hive2:')) return (await import('./thrift-connection.js')).thriftConnection(url, choices);
  if (!/^https?:/.test(url) || !URL.canParse(url))
    throw new UsageError('--url takes a jdbc:hive2:// or an http:// URL');
  const server = new URL(url);
  const user = decodeURIComponent(server.username) || choices.user;
  const password = decodeURIComponent(server.password) || choices.password;
  return (await import('./rest-connection.js')).restConnection(server, { ...choices, user, password });
}

export async function connectByUrl(url: string, choices: SessionChoices): Promise<Connection> {
  try {
    return await dial(url, choices);
  } catch (error) {
    if (error instanceof UsageError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    const reason =
      code === 'ECONNREFUSED'
        ? 'nothing listens there'
        : code?.startsWith('HPE_')
          ? 'that is not an HTTP port'
          : message || code;
    const address = /\/\/(?:[^/;?#]*@)?([^/;?#]*)/.exec(url)?.[1];
    throw new Error(`Cannot connect to ${address}: ${reason}`, { cause: error });
  }
}

async function openHere(flags: BackendFlags, choices: SessionChoices): Promise<Connection> {
  const [{ Backend }, { embeddedConnection }] = await Promise.all([
    import('../../server/session/backend.js'),
    import('./embedded-connection.js'),
  ]);
  const backend = await Backend.open(backendOptions(flags, await serverSettings(flags), { local: true }));
  try {
    // The settings are the back end's already, where those that only a server may set are allowed.
    return {
      ...(await embeddedConnection(backend, { ...choices, settings: new Map() })),
      close: () => backend.close(),
    };
  } catch (error) {
    await backend.close();
    throw error;
  }
}

/** Opens the data directory or, if a server holds it, connects to that server after calling `onServer`. */
export async function connectToDirectory(
  flags: BackendFlags,
  choices: SessionChoices,
  onServer: () => void,
): Promise<Connection> {
  try {
    return await openHere(flags, choices);
  } catch (error) {
    const isHeld = error instanceof SkepError && error.kind === 'dataDirectoryHeld';
    const note = isHeld && (await readServerNote(dataDirectoryOf(flags)));
    if (!note) throw error;
    onServer();
    return connectByUrl(note.url, { ...choices, password: note.password });
  }
}
