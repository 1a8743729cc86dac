/** One call to the REST API, with its failures as one kind of error. */

export interface Failure {
  readonly message: string;
  readonly sqlState?: string;
  /** Within the statement: lines from 1, columns from 0. */
  readonly line?: number;
  readonly column?: number;
}

export class ApiError extends Error {
  constructor(
    readonly failure: Failure,
    readonly status?: number,
  ) {
    super(failure.message);
  }
}

export const failureOf = (error: unknown): Failure =>
  error instanceof ApiError ? error.failure : { message: error instanceof Error ? error.message : String(error) };

export const isNotFound = (error: unknown): boolean => error instanceof ApiError && error.status === 404;

/** Beside the page, which a proxy may serve under a prefix. `fetch` refuses an address with a password in it. */
const API = new URL('api/v1/', location.origin + location.pathname);

interface RequestOptions {
  readonly method?: 'POST' | 'DELETE';
  readonly query?: Readonly<Record<string, string | number | undefined>>;
  readonly body?: object;
}

export async function request<Reply>(path: readonly string[], options: RequestOptions = {}): Promise<Reply> {
  const { method, query = {}, body } = options;
  const url = new URL(path.map(encodeURIComponent).join('/'), API);
  for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, `${value}`);
  const headers = { accept: 'application/json', ...(body && { 'content-type': 'application/json' }) };
  // What frees something on the server must go out even as the page closes.
  const keepalive = method === 'DELETE';
  const response = await fetch(url, { method, headers, keepalive, body: body && JSON.stringify(body) }).catch(() => {
    throw new ApiError({ message: `The server at ${location.host} does not answer` });
  });
  if (response.status === 204) return undefined as Reply;
  const reply = (await response.json().catch(() => ({
    error: { message: `The server's reply (HTTP ${response.status}) was cut short, or is not Skep's` },
  }))) as Reply & { readonly error?: Failure; readonly id?: string };
  // A statement that failed has an error too, but to ask about it is a success.
  if (response.ok && (!reply.error || reply.id)) return reply;
  throw new ApiError(reply.error ?? { message: `HTTP ${response.status}` }, response.status);
}
