/** What every request must pass, but for the health check. */
import { isIP } from 'node:net';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Backend } from '../session/backend.js';
import type { Credentials } from '../session/logins.js';
import { HttpError } from './failures.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Absent if logins are off and the client gave no name. */
    user?: string;
  }
}

function basicCredentials(authorization = ''): Credentials | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(authorization)?.[1];
  if (encoded === undefined) return undefined;
  const [user, ...password] = Buffer.from(encoded, 'base64').toString().split(':');
  return { user, password: password.join(':') };
}

/** Another site can point a name of its own at this machine, which makes its pages look like ours. These it cannot. */
const isOwnName = (hostname: string): boolean =>
  /(^|\.)localhost$/.test(hostname) || isIP(hostname.replace(/^\[|\]$/g, '')) !== 0;

function checkOrigin({ headers: { origin, host } }: FastifyRequest, hasLogins: boolean): void {
  if (origin === undefined) return;
  const page = URL.canParse(origin) ? new URL(origin) : undefined;
  if (!page || page.host !== host?.toLowerCase())
    throw new HttpError(403, `A page of ${origin} may not use this server`);
  if (!hasLogins && !isOwnName(page.hostname)) {
    throw new HttpError(403, 'A server without a password must be opened as localhost or by its IP address');
  }
}

export function addGuards(app: FastifyInstance, { logins, settings }: Backend): void {
  app.decorateRequest('user');
  app.decorateRequest('dialect', settings.dialect);
  app.addHook('onRequest', async (request, reply) => {
    reply.raw.setHeader('x-content-type-options', 'nosniff');
    checkOrigin(request, logins.required);
    request.user = await logins.admit(basicCredentials(request.headers.authorization));
  });
}

/** Aborts when the client has gone, or has been answered. */
export function departure({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  if (raw.destroyed) gone.abort();
  raw.once('close', () => gone.abort());
  return gone.signal;
}
