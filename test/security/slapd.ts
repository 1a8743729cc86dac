/** A real OpenLDAP on loopback, with the users ann and bee, of whom ann is in the group analysts. */
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'ldapts';
import { freePort, newHome, programPath } from '../support/programs.js';
import { skipFor } from '../support/skipping.js';
import { makeCertificate, passwordOf } from './support.js';

export const BASE = 'dc=skep,dc=test';

// As some directories do, it takes a name without a password for an anonymous bind.
const CONFIGURATION = `include /etc/ldap/schema/core.schema
modulepath /usr/lib/ldap
moduleload back_mdb
allow bind_anon_dn
TLSCertificateFile cert.pem
TLSCertificateKeyFile key.pem
database mdb
suffix "${BASE}"
directory data
`;

const person = (name) => `dn: uid=${name},ou=people,${BASE}
objectClass: person
objectClass: uidObject
cn: ${name}
sn: ${name}
userPassword:: ${Buffer.from(passwordOf(name)).toString('base64')}`;

const group = (name, member) => `dn: cn=${name},ou=groups,${BASE}
objectClass: groupOfNames
member: uid=${member},ou=people,${BASE}`;

const ENTRIES = [
  `dn: ${BASE}\nobjectClass: dcObject\nobjectClass: organization\no: Skep`,
  ...['people', 'groups'].map((name) => `dn: ou=${name},${BASE}\nobjectClass: organizationalUnit`),
  ...['ann', 'bee'].map(person),
  group('analysts', 'ann'),
  group('visitors', 'bee'),
];

/** Gives its `url`, its `secureUrl`, and the path of its `cert`. */
export async function startSlapd(context) {
  if (!programPath('slapd')) skipFor(context, "Debian's slapd");
  const home = newHome();
  const { cert, key } = makeCertificate(context, home.folder);
  chmodSync(key, 0o644);
  mkdirSync(join(home.folder, 'data'));
  chmodSync(join(home.folder, 'data'), 0o777);
  writeFileSync(join(home.folder, 'slapd.conf'), CONFIGURATION);
  writeFileSync(join(home.folder, 'entries.ldif'), `${ENTRIES.join('\n\n')}\n`);
  await home.run('slapadd', ['-f', 'slapd.conf', '-l', 'entries.ldif']);
  const [url, secureUrl] = [`ldap://127.0.0.1:${await freePort()}`, `ldaps://localhost:${await freePort()}`];
  await home.serve('slapd', ['-d', '0', '-f', 'slapd.conf', '-h', `${url} ${secureUrl}`], 'SIGKILL', async () => {
    const client = new Client({ url });
    await client.bind('', '').finally(() => client.unbind());
    return client;
  });
  return { url, secureUrl, cert };
}
