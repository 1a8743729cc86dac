import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { DialectName } from '../../catalog/descriptors.js';
import { SkepError } from '../../catalog/errors.js';
import type { Field } from '../../catalog/types.js';
import type { PreparedStatement } from '../commands/statement.js';
import { valuePrinter, type ValuePrinter } from '../engine/value-text.js';
import { streamOfRows } from '../engine/values.js';
import type { Settings } from '../settings/settings.js';
import type { QueryPlan } from '../sql/plan/relation.js';
import { asSkepError } from './error-report.js';
import { rewindBytes, startTimer } from './limits.js';
import { OperationLog } from './operation-log.js';
import { ResultCursor, rowCountOf, type Page, type StartingPoint } from './result-cursor.js';

export type OperationState = 'compiling' | 'running' | 'finished' | 'failed' | 'cancelled' | 'timedOut' | 'closed';

/** A query is finished once its first rows are ready, so a fetch can still make it fail. */
const NEXT_STATES: Readonly<Record<OperationState, readonly OperationState[]>> = {
  compiling: ['running', 'failed', 'cancelled', 'timedOut'],
  running: ['finished', 'failed', 'cancelled', 'timedOut'],
  finished: ['failed', 'cancelled', 'closed'],
  failed: ['closed'],
  cancelled: ['closed'],
  timedOut: ['closed'],
  closed: [],
};

export type Outcome = Exclude<OperationState, 'compiling' | 'running' | 'closed'>;

export interface ResultColumn extends Field {
  readonly print: ValuePrinter;
}

export type Preparation = (signal: AbortSignal) => Promise<PreparedStatement>;

/** 32 random bytes, in hex. Whoever knows it may use the session or operation. */
export const newHandle = (): string => randomBytes(32).toString('hex');

/** One statement or metadata call, from its compilation until its client closes it. */
export class Operation {
  readonly handle = newHandle();
  readonly log = new OperationLog();
  readonly startedAt = Date.now();
  readonly dialect: DialectName;
  /** Resolves when the columns are known, or to the error that kept them from being known. Never rejects. */
  readonly compiled: Promise<SkepError | undefined>;
  /** Resolves when the statement has finished, failed or stopped. Never rejects. */
  readonly settled: Promise<void>;

  /** Those that the statement began under, which its values are printed by, whatever the session sets later. */
  readonly settings: Settings;

  state: OperationState = 'compiling';
  /** How it ended, which closing does not change. */
  outcome?: Outcome;
  plans?: readonly QueryPlan[];
  /** The furthest that the client has read. */
  rowsRead = 0;
  /** Absent if there is no result set. */
  columns?: readonly ResultColumn[];
  modifiedRows?: number;
  endedAt?: number;
  error?: SkepError;

  private readonly controller = new AbortController();
  private cursor?: ResultCursor;
  private pendingFetches = 0;

  constructor(prepare: Preparation, settings: Settings, timeoutMs: number) {
    this.settings = settings.copy();
    this.dialect = settings.dialect;
    setMaxListeners(0, this.controller.signal);
    const timer = startTimer(timeoutMs, () => {
      this.controller.abort(new SkepError('timedOut', `Query timed out after ${timeoutMs / 1000} seconds`));
    });
    const compiling = this.compile(prepare);
    this.settled = compiling
      .then((statement) => this.run(statement))
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        clearTimeout(timer);
        this.endedAt = Date.now();
      });
    this.compiled = compiling.then(
      () => undefined,
      () => this.settled.then(() => this.error),
    );
  }

  /** The half of the handle that may be shown. */
  get queryId(): string {
    return this.handle.slice(0, 32);
  }

  get isBusy(): boolean {
    return this.endedAt === undefined || this.pendingFetches > 0;
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Resolves when it has settled, or after this long. */
  async settledWithin(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([this.settled, new Promise((resolve) => (timer = setTimeout(resolve, ms)))]);
    clearTimeout(timer);
  }

  async fetch(maxRows: number, from: StartingPoint): Promise<Page> {
    this.pendingFetches++;
    try {
      await this.settled;
      if (this.error) throw this.error;
      const page = await this.cursor?.fetch(maxRows, from);
      // A stream that is closed under its reader must not pass for one that has ended.
      if (!page || this.state === 'closed') throw new SkepError('badRequest', 'The statement is closed');
      this.rowsRead = Math.max(this.rowsRead, page.offset + rowCountOf(page));
      return page;
    } catch (error) {
      const refusedOnly = error instanceof SkepError && error.kind === 'badRequest';
      if (!refusedOnly && this.state === 'finished') await this.fail(error);
      throw this.error ?? error;
    } finally {
      this.pendingFetches--;
    }
  }

  /** Waits for the outcome, which stays a success if the statement was past the point of stopping. */
  async cancel(): Promise<void> {
    if (this.isBusy) this.controller.abort(new SkepError('cancelled', 'Query was cancelled'));
    await this.settled;
  }

  async close(): Promise<void> {
    await this.cancel();
    if (this.state !== 'closed') this.moveTo('closed');
    await this.cursor?.close();
    // The history keeps the operation, and must not keep its rows.
    this.cursor = undefined;
  }

  private moveTo(state: OperationState): void {
    if (!NEXT_STATES[this.state].includes(state)) throw new Error(`A ${this.state} operation cannot become ${state}`);
    this.state = state;
    if (state !== 'compiling' && state !== 'running' && state !== 'closed') this.outcome = state;
  }

  private async compile(prepare: Preparation): Promise<PreparedStatement> {
    this.log.add(`Compiling command(queryId=${this.queryId})`);
    const statement = await prepare(this.controller.signal);
    this.controller.signal.throwIfAborted();
    this.columns = statement.columns?.map((field) => ({ ...field, print: valuePrinter(field.type, this.settings) }));
    this.plans = statement.plans;
    this.moveTo('running');
    return statement;
  }

  private async run(statement: PreparedStatement): Promise<void> {
    const outcome = await statement.run({ signal: this.controller.signal, log: (line) => this.log.add(line) });
    this.cursor = new ResultCursor(outcome.rows ?? streamOfRows([], []), this.settings.get(rewindBytes));
    this.modifiedRows = outcome.modifiedRows;
    this.log.add(`Completed executing command; Time taken: ${(Date.now() - this.startedAt) / 1000} seconds`);
    this.moveTo('finished');
  }

  private async fail(cause: unknown): Promise<void> {
    const { signal } = this.controller;
    this.error = asSkepError(signal.aborted ? signal.reason : cause);
    const { kind, message } = this.error;
    this.log.add(message, 'ERROR');
    this.moveTo(kind === 'cancelled' || (kind === 'timedOut' && this.state !== 'finished') ? kind : 'failed');
    await this.cursor?.close();
  }
}
