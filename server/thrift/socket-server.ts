/** The binary transport: SASL PLAIN with framed messages, or NOSASL with bare ones, told apart by the first byte. */
import { createServer, type Server, type Socket } from 'node:net';
import type { Backend } from '../session/backend.js';
import type { Session } from '../session/session.js';
import type { Caller } from './call.js';
import { answer, decodeRequest, maxMessageSize, refusal } from './dispatcher.js';
import { ConnectionClosed, Inbox, lengthPrefix } from '../../thrift-wire/inbox.js';
import { acceptSaslPlain, SASL } from './sasl.js';
import { ProtocolError } from '../../thrift-wire/wire-reader.js';

const FIRST_BYTE_OF_MESSAGE = 0x80;
const KEEP_ALIVE_DELAY_MS = 60_000;

/** Resolves when the system has taken the bytes, so that a client that does not read gets no more. */
function send(socket: Socket, reply: Buffer, framed: boolean): Promise<unknown> {
  return new Promise((resolve) => {
    socket.cork();
    if (framed) socket.write(lengthPrefix(reply));
    socket.write(reply, resolve);
    socket.uncork();
  });
}

/** A caller whose sessions close with its socket. */
function callerOn(socket: Socket, user: string | undefined): Caller {
  const gone = new AbortController();
  let sessions: Session[] = [];
  socket.once('close', () => {
    gone.abort();
    for (const session of sessions) session.abandon();
  });
  const adopt = (session: Session): void => {
    sessions = [...sessions.filter((other) => !other.isClosed), session];
    if (socket.destroyed) session.abandon();
  };
  return { user, signal: gone.signal, adopt };
}

async function converse(socket: Socket, backend: Backend): Promise<never> {
  const inbox = new Inbox(socket, backend.settings.get(maxMessageSize));
  const [firstByte] = await inbox.peek(1);
  const framed = firstByte === SASL.start;
  if (!framed && firstByte !== FIRST_BYTE_OF_MESSAGE)
    throw new ProtocolError('The client speaks neither SASL nor Thrift');
  if (!framed && backend.logins.required) {
    const reason = 'This server needs a password, which NOSASL cannot carry: connect with SASL PLAIN';
    await send(socket, refusal(await inbox.takeBare(decodeRequest), reason), framed);
    throw new ProtocolError(reason);
  }
  const caller = callerOn(socket, framed ? await acceptSaslPlain(socket, inbox, backend.logins) : undefined);
  for (;;) {
    const request = framed ? decodeRequest(await inbox.takeFrame()) : await inbox.takeBare(decodeRequest);
    await send(socket, await answer(request, backend, caller), framed);
  }
}

export function createSocketServer(backend: Backend, warn: (line: string) => void): Server {
  return createServer({ noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_DELAY_MS }, (socket) => {
    const address = socket.remoteAddress ?? 'a client';
    socket.on('error', () => socket.destroy());
    converse(socket, backend).catch((error: unknown) => {
      if (!(error instanceof ConnectionClosed))
        warn(`Ended the connection from ${address}: ${(error as Error).message}`);
      socket.destroySoon();
    });
  });
}
