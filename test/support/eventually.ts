import { setTimeout } from 'node:timers/promises';

const PATIENCE_MS = 30_000;

/** Tries `check` until it stops throwing, and gives what it then returns. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
