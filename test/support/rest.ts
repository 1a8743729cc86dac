/** Calls to the REST API of a `serverForSuite`. */
import { once } from 'node:events';
import { request } from 'node:http';

/** Fails on its last row, long after the first have gone out. */
export const FAILS_LATE = "SELECT id, if(id < 399999, '', raise_error('the last row')) AS s FROM range(400000)";

export const basicLogin = (user, password = 'x') => ({
  authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
});

/** `always` are headers for every call. */
export function restClient(server, always = {}) {
  /** Gives `status`, `headers`, `bytes`, `text`, whether the reply was `complete`, and `body` if it is whole JSON. */
  async function call(method, path, body, headers = {}) {
    const outgoing = request({
      host: '127.0.0.1',
      port: server.httpPort,
      path: path.startsWith('/') ? path : `/api/v1/${path}`,
      method,
      headers: { ...always, ...headers },
    });
    outgoing.end(typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body);
    const [reply] = await once(outgoing, 'response');
    const chunks = [];
    reply.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
    await new Promise((resolve) => reply.once('close', resolve));
    const bytes = Buffer.concat(chunks);
    const text = bytes.toString();
    const isJson = reply.complete && reply.headers['content-type']?.startsWith('application/json');
    const { statusCode: status, complete } = reply;
    return { status, headers: reply.headers, bytes, text, complete, body: isJson ? JSON.parse(text) : undefined };
  }

  const post = (path, body, headers) => call('POST', path, body, headers);

  /** The rows of a statement that must succeed. */
  async function rows(body) {
    const reply = await post('query', body);
    if (reply.status !== 200) throw new Error(reply.text);
    return reply.body.rows;
  }

  /** The value of one of the server's metrics. */
  const metric = async (name) => Number(new RegExp(`^${name} (.*)`, 'm').exec((await call('GET', '/metrics')).text)[1]);

  return { call, post, rows, metric, get: (path, headers) => call('GET', path, undefined, headers) };
}
