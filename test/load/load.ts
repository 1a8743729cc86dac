/** Many sessions at once against a server in a process of its own, in rounds, between which it must come to rest. */
import { readdirSync } from 'node:fs';
import { globalAgent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { seeded } from '../differential/random.js';
import { serve } from '../support/command.js';
import { eventually } from '../support/eventually.js';
import { restClient } from '../support/rest.js';
import { scratchFolder } from '../support/scratch.js';
import { SET_UP, User } from './user.js';

async function atRest(server) {
  const { metric } = restClient(server);
  await eventually(async () => {
    for (const gauge of ['sessions_open', 'operations_open', 'statements_running', 'statements_queued'])
      expect(await metric(`skep_${gauge}`), gauge).to.equal(0);
  });
  const megabytes = Math.round((await metric('process_resident_memory_bytes')) / 2 ** 20);
  return { megabytes, handles: await fewestHandles(server) };
}

/** Without this process's idle HTTP connections, which are the client's to close. */
async function fewestHandles({ child }) {
  globalAgent.destroy();
  const counts = [];
  for (let i = 0; i < 5; i++) counts.push(await sleep(40).then(() => readdirSync(`/proc/${child.pid}/fd`).length));
  return Math.min(...counts);
}

/** Gives the counts, the `wrong` answers, and a sample of memory and file handles for each of the `rounds`. */
export async function runLoad({ sessions, statements, rounds, seed, flags = [], onRound = () => {} }) {
  const server = await serve(flags, { cwd: scratchFolder() });
  const tally = { statements: 0, sessions: 0, writes: 0, cancels: 0, drops: 0, wrong: [], samples: [] };
  try {
    for (const sql of SET_UP) await restClient(server).rows(sql);
    const users = Array.from({ length: sessions }, (_, i) => new User(server, i, seeded(seed * 1000 + i), tally));
    const steps = Math.ceil(statements / sessions / rounds);
    for (let round = 0; round < rounds; round++) {
      await Promise.all(users.map((user) => user.connect()));
      await Promise.all(
        users.map(async (user) => {
          for (let i = 0; i < steps; i++) await user.step();
        }),
      );
      await Promise.all(users.map((user) => user.door.close()));
      tally.samples.push(await atRest(server));
      onRound(tally);
    }
  } finally {
    server.child.kill('SIGTERM');
  }
  const { code, stderr } = await server.ended;
  if (code !== 0 || stderr !== '') tally.wrong.push(`The server ended with ${code}, and wrote: ${stderr}`);
  return tally;
}
