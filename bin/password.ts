/** The server's one password: given in the environment, or made at the first start. */
import { randomBytes } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { passwordDigest, sharedPassword, type Authenticator } from '../server/session/logins.js';
import { UsageError } from './command.js';

const DIGEST_FILE = 'password.sha256';

export async function givenPassword(): Promise<string | undefined> {
  const { SKEP_PASSWORD: password, SKEP_PASSWORD_FILE: path } = process.env;
  if (!path) return password || undefined;
  if (password) throw new UsageError('Set SKEP_PASSWORD or SKEP_PASSWORD_FILE, not both');
  const saved = (await readFile(path, 'utf8')).replace(/\r?\n$/, '');
  if (saved === '') throw new Error(`The password file ${path} is empty`);
  return saved;
}

async function madePassword(dataDirectory: string): Promise<Buffer> {
  const path = join(dataDirectory, DIGEST_FILE);
  const password = randomBytes(16).toString('hex');
  await mkdir(dataDirectory, { recursive: true });
  try {
    await writeFile(path, `${passwordDigest(password).toString('hex')}\n`, { flag: 'wx', mode: 0o600 });
    console.log(`The password, for any user name, is ${password}\nIt is shown only now. For a new one, delete ${path}`);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  const digest = (await readFile(path, 'utf8')).trim();
  if (!/^[\da-f]{64}$/.test(digest)) throw new Error(`${path} is damaged: delete it, and Skep makes a new password`);
  return Buffer.from(digest, 'hex');
}

/** `auth` is the value of --auth. */
export async function authenticatorsFor(auth: string | undefined, dataDirectory: string): Promise<Authenticator[]> {
  if (auth !== undefined && auth !== 'none' && auth !== 'password')
    throw new UsageError(`--auth takes none or password, not '${auth}'`);
  const given = await givenPassword();
  if (given !== undefined && auth === 'none')
    throw new UsageError('A password is set, and --auth or SKEP_AUTH is none: drop one of them');
  if (given !== undefined) return [sharedPassword(passwordDigest(given))];
  return auth === 'password' ? [sharedPassword(await madePassword(dataDirectory))] : [];
}
