/** Who may connect. Every front door asks here, and a new source of users is one more Authenticator. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { SkepError } from '../../catalog/errors.js';

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

export type Authenticator = (credentials: Credentials) => boolean | Promise<boolean>;

/** Unsalted and quick, so it may be stored only for a password that is long and random. */
export const passwordDigest = (password: string): Buffer => createHash('sha256').update(password).digest();

/** One password, under any user name. */
export const sharedPassword =
  (digest: Buffer): Authenticator =>
  ({ password }) =>
    timingSafeEqual(passwordDigest(password), digest);

export class Logins {
  /** With no authenticator, everyone is let in under the name that they give. */
  constructor(private readonly authenticators: readonly Authenticator[] = []) {}

  get required(): boolean {
    return this.authenticators.length > 0;
  }

  /** Gives the user's name, if the client gave one. */
  async admit(credentials: Credentials | undefined): Promise<string | undefined> {
    if (!this.required) return credentials?.user || undefined;
    if (!credentials?.user) throw new SkepError('loginRefused', 'This server needs a user name and a password');
    for (const accepts of this.authenticators) if (await accepts(credentials)) return credentials.user;
    throw new SkepError('loginRefused', 'The user name or the password is wrong');
  }
}
