/** The server's side of Thrift's SASL handshake, for the PLAIN mechanism. */
import type { Socket } from 'node:net';
import { lengthPrefix, type Inbox } from './inbox.js';
import { ProtocolError } from './wire-reader.js';

export const SASL = { start: 1, ok: 2, bad: 3, complete: 5 } as const;

export function saslMessage(status: number, text: string): Buffer {
  const payload = Buffer.from(text);
  return Buffer.concat([Buffer.of(status), lengthPrefix(payload), payload]);
}

async function receive(inbox: Inbox): Promise<{ status: number; text: string }> {
  const [status] = await inbox.take(1);
  return { status, text: (await inbox.takeFrame()).toString() };
}

/** Gives the user's name. Any password is accepted, as by a HiveServer2 whose authentication is NONE. */
export async function acceptSaslPlain(socket: Socket, inbox: Inbox): Promise<string> {
  const refusal = (reason: string): ProtocolError => {
    socket.write(saslMessage(SASL.bad, reason));
    return new ProtocolError(reason);
  };
  const mechanism = (await receive(inbox)).text;
  if (mechanism !== 'PLAIN') throw refusal(`Unsupported mechanism type ${mechanism.slice(0, 20)}: Skep offers PLAIN`);
  // Java sends its credentials as COMPLETE, and the other languages as OK.
  const { status, text } = await receive(inbox);
  const parts = text.split('\0');
  if ((status !== SASL.ok && status !== SASL.complete) || parts.length !== 3)
    throw refusal('Malformed PLAIN credentials');
  socket.write(saslMessage(SASL.complete, ''));
  return parts[1];
}
