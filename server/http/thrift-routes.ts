/** Thrift over HTTP: a POST per call, whose sessions outlive the connection. */
import type { FastifyPluginCallback } from 'fastify';
import type { Backend } from '../session/backend.js';
import { answer, decodeRequest, maxMessageSize } from '../thrift/dispatcher.js';
import { ProtocolError } from '../thrift/wire-reader.js';

/** A page of another site cannot send this type without the browser asking first, so no other type is taken. */
const THRIFT_TYPE = 'application/x-thrift';

/** Hive's usual path, the root that drivers fall back on, and the path of dbt-spark's `http` method. */
const PATHS = ['/cliservice', '/', '/sql/protocolv1/*'];

function basicUser(authorization = ''): string | undefined {
  const credentials = /^Basic (.*)$/i.exec(authorization)?.[1];
  return credentials && Buffer.from(credentials, 'base64').toString().split(':')[0];
}

export const thriftRoutes =
  (backend: Backend): FastifyPluginCallback =>
  (app, _options, done) => {
    const bodyLimit = backend.settings.get(maxMessageSize);
    app.removeAllContentTypeParsers();
    app.addContentTypeParser(THRIFT_TYPE, { parseAs: 'buffer', bodyLimit }, (_request, body, parsed) =>
      parsed(null, body),
    );
    app.setErrorHandler((error, _request, reply) =>
      (error instanceof ProtocolError ? reply.code(400) : reply).send(error),
    );
    for (const path of PATHS) {
      app.post<{ Body?: Buffer }>(path, async ({ body = Buffer.alloc(0), headers }, reply) => {
        const gone = new AbortController();
        reply.raw.once('close', () => gone.abort());
        const caller = { user: basicUser(headers.authorization), signal: gone.signal };
        const bytes = await answer(decodeRequest(body), backend, caller);
        return reply.type(THRIFT_TYPE).send(bytes);
      });
    }
    done();
  };
