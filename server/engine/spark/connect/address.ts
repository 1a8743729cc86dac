/** Spark Connect's connection string: `sc://host:port/;name=value;...`. */

export interface SparkAddress {
  /** `host:port`, which holds no secret. */
  readonly authority: string;
  readonly usesTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  /** Sent with every call: the token, and each parameter that has no meaning of its own. */
  readonly headers: Readonly<Record<string, string>>;
}

const CONNECTION_STRING = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/((?:;[\w.-]+=[^;]+)*);?)?$/i;
const DEFAULT_PORT = 15002;

function parametersOf(text: string): Record<string, string> | undefined {
  try {
    const pairs = [...text.matchAll(/;([^=]+)=([^;]+)/g)];
    return Object.fromEntries(pairs.map(([, name, value]) => [name.toLowerCase(), decodeURIComponent(value)]));
  } catch {
    return undefined;
  }
}

/** Undefined for text that is no such string, or that would send a token without TLS. */
export function parseAddress(text: string): SparkAddress | undefined {
  const [, host, port = DEFAULT_PORT, rest = ''] = CONNECTION_STRING.exec(text) ?? [];
  const parameters: Partial<Record<string, string>> | undefined = parametersOf(rest);
  if (!host || !parameters || Number(port) < 1 || Number(port) > 65_535) return undefined;
  // Skep keeps sessions of its own, one for each set of settings.
  const { token, use_ssl: ssl, user_id = 'skep', user_agent = 'skep', session_id: _, ...others } = parameters;
  if (ssl !== undefined && !(token ? /^true$/i : /^(true|false)$/i).test(ssl)) return undefined;
  const headers = { ...others, ...(token && { authorization: `Bearer ${token}` }) } as Record<string, string>;
  if (!Object.values(headers).every((value) => /^[ -~]+$/.test(value))) return undefined;
  const usesTls = token !== undefined || ssl?.toLowerCase() === 'true';
  return { authority: `${host}:${port}`, usesTls, userId: user_id, userAgent: user_agent, headers };
}
