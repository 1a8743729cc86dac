import Fastify, { type FastifyInstance } from 'fastify';
import type { Backend } from '../session/backend.js';
import { thriftRoutes } from './thrift-routes.js';

export async function createApp(backend: Backend): Promise<FastifyInstance> {
  const app = Fastify({ routerOptions: { ignoreTrailingSlash: true } });
  await app.register(thriftRoutes(backend));
  await app.ready();
  return app;
}
