import { basicLogin, restClient } from './rest.js';
import { decodeReply, encodeCall, rowsOfSet, ThriftClient } from './thrift-client.js';

/** One call of Thrift over HTTP. */
export async function thriftCall(rest, method, request) {
  const reply = await rest.post('/cliservice', encodeCall(method, request), { 'content-type': 'application/x-thrift' });
  if (reply.status !== 200) throw new Error(reply.body.error.message);
  const { status, ...answer } = decodeReply(reply.bytes).reply;
  if (status.statusCode) throw new Error(status.errorMessage);
  return answer;
}

async function overSocket(server, sql, options) {
  const client = await ThriftClient.connect(server.port, options);
  await client.open();
  return client.rows(sql).finally(() => client.socket.destroy());
}

/** Each gives the rows of one statement, in a session of its own. */
export const DOORS = {
  SASL: overSocket,
  async 'Thrift over HTTP'(server, statement, { user, password }) {
    const rest = restClient(server, basicLogin(user, password));
    const { sessionHandle } = await thriftCall(rest, 'OpenSession', { client_protocol: 9 });
    const { operationHandle } = await thriftCall(rest, 'ExecuteStatement', { sessionHandle, statement });
    const { results } = await thriftCall(rest, 'FetchResults', { operationHandle, orientation: 0, maxRows: 9n });
    return rowsOfSet(results);
  },
  REST: (server, sql, { user, password }) => restClient(server, basicLogin(user, password)).rows(sql),
};
