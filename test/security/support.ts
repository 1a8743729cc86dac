import { execFileSync } from 'node:child_process';
import { randomBytes, scryptSync } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { programPath } from '../support/programs.js';
import { basicLogin, restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { skipFor } from '../support/skipping.js';

export const passwordOf = (user) => `pass:${user}`;

/** A users file whose hashes are cheap, and made without Skep. A name may end in `:read-only`. */
export function writeUsers(names, path = join(scratchFolder(), 'users')) {
  const base64 = (bytes) => bytes.toString('base64').replace(/=+$/, '');
  const lineOf = (entry) => {
    const [[name, ...marks], salt] = [entry.split(':'), randomBytes(16)];
    const hash = scryptSync(passwordOf(name), salt, 32, { N: 16, r: 1, p: 1 });
    return [name, `$scrypt$ln=4,r=1,p=1$${base64(salt)}$${base64(hash)}`, ...marks].join(':');
  };
  writeFileSync(path, names.map(lineOf).join('\n'));
  return path;
}

/** The paths of a self-signed `cert` for localhost, and its `key`. */
export function makeCertificate(context, folder = scratchFolder()) {
  if (!programPath('openssl')) skipFor(context, 'openssl');
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=localhost';
  const args = [...request.split(' '), '-addext', 'subjectAltName=DNS:localhost', '-out', cert, '-keyout', key];
  execFileSync('openssl', args, { stdio: 'ignore' });
  return { cert, key };
}

export const loginOf = (user) => ({ user, password: passwordOf(user) });
export const restAs = (server, user, password = passwordOf(user)) => restClient(server, basicLogin(user, password));
