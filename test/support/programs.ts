/** Other projects' servers, as child processes on loopback. */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

export function programPath(name) {
  const root = '/usr/lib/postgresql';
  const versions = existsSync(root) ? readdirSync(root).map((version) => join(root, version, 'bin')) : [];
  const folders = [...versions, '/usr/sbin', ...process.env.PATH.split(':')];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A folder to run a server in, never as root. Both go when the tests end. */
export function newHome() {
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const user = process.getuid() === 0 ? { uid: id('-u'), gid: id('-g') } : {};
  const folder = mkdtempSync(join(tmpdir(), 'skep-server-'));
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder };
  let server;
  process.on('exit', () => {
    server?.child.kill(server.stopSignal);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  return {
    folder,
    run: (program, args) => promisify(execFile)(programPath(program), args, options),
    async serve(program, args, stopSignal, connect) {
      const child = spawn(programPath(program), args, { ...options, stdio: 'ignore' });
      server = { child, stopSignal };
      for (; child.exitCode === null; await sleep(50)) {
        const client = await connect().catch(() => undefined);
        if (client) return client;
      }
      throw new Error(`${program} ended with ${child.exitCode}`);
    },
  };
}
