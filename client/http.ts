/** Not `fetch`, which gives up on a reply after five minutes and cannot be told which certificates to trust. */
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { ConnectionOptions } from 'node:tls';

export type Trust = Pick<ConnectionOptions, 'ca' | 'rejectUnauthorized'>;

export interface HttpRequest {
  readonly method: string;
  readonly type: string;
  readonly body?: string | Buffer;
  readonly user: string;
  readonly password?: string;
  readonly trust?: Trust;
  readonly signal?: AbortSignal;
}

/** Resolves when the reply's headers are there. */
export function sendRequest(url: URL, request: HttpRequest): Promise<IncomingMessage> {
  const { method, type, body, user, password = '', trust, signal } = request;
  const send = url.protocol === 'https:' ? secureRequest : plainRequest;
  const options = { method, auth: `${user}:${password}`, headers: { 'content-type': type }, signal, ...trust };
  return new Promise((resolve, reject) => send(url, options, resolve).on('error', reject).end(body));
}

export async function httpRequest(url: URL, request: HttpRequest): Promise<{ status: number; bytes: Buffer }> {
  const reply = await sendRequest(url, request);
  return { status: reply.statusCode ?? 0, bytes: Buffer.concat((await reply.toArray()) as Buffer[]) };
}
