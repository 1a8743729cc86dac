import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import { SkepError } from '../errors.js';
import { workerPath } from '../package-root.js';
import type { Outcome } from './formats.worker.js';
import type { TaskName, TaskRequest, TaskResult } from './tasks.js';

const IDLE_MS = 30_000;

/** How many tasks one statement runs at a time. */
export const TASKS_PER_STATEMENT = availableParallelism();

/** The threads that decode and encode files. They start when needed, and end when idle. */
export class FormatWorkers {
  private pool?: Promise<Piscina>;

  /** Aborting ends the thread, so not even a runaway regular expression outlives its statement. */
  async run<Name extends TaskName>(
    name: Name,
    request: TaskRequest<Name>,
    signal: AbortSignal,
  ): Promise<TaskResult<Name>> {
    const pool = await (this.pool ??= this.start());
    const transferList = Object.values(request).filter((value) => value instanceof MessagePort);
    let outcome: Outcome;
    try {
      outcome = (await pool.run({ name, request }, { signal, transferList })) as Outcome;
    } catch (error) {
      signal.throwIfAborted();
      const subject = 'path' in request ? request.path : 'a file';
      throw new SkepError('internal', `The work on ${subject} failed: ${(error as Error).message}`, undefined, {
        cause: error,
      });
    }
    if ('kind' in outcome) throw new SkepError(outcome.kind, outcome.message);
    return outcome.result as TaskResult<Name>;
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private async start(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    return new Piscina({
      filename: pathToFileURL(workerPath('formats')).href,
      minThreads: 0,
      // Twice a statement's share, so that one large file does not hold up every small one.
      maxThreads: Math.max(4, TASKS_PER_STATEMENT * 2),
      idleTimeout: IDLE_MS,
      execArgv: [],
      recordTiming: false,
      atomics: 'disabled',
      // Rows are decoded a batch at a time, and a small young generation would copy each of them many times.
      resourceLimits: { maxYoungGenerationSizeMb: 96 },
    });
  }
}
