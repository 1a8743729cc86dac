import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { SessionChoices } from './connection.js';

export interface HttpReply {
  readonly status: number;
  readonly bytes: Buffer;
}

export interface HttpRequest extends Pick<SessionChoices, 'user' | 'password'> {
  readonly method: string;
  readonly type: string;
  readonly body?: string | Buffer;
}

/** Not `fetch`, which gives up on a reply after five minutes. */
export async function httpRequest(
  url: URL,
  { method, type, body, user, password = '' }: HttpRequest,
): Promise<HttpReply> {
  const send = url.protocol === 'https:' ? secureRequest : plainRequest;
  const reply = await new Promise<IncomingMessage>((resolve, reject) => {
    send(url, { method, auth: `${user}:${password}`, headers: { 'content-type': type } }, resolve)
      .on('error', reject)
      .end(body);
  });
  return { status: reply.statusCode ?? 0, bytes: Buffer.concat((await reply.toArray()) as Buffer[]) };
}
