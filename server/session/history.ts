/** The statements of every front door: those that run, the latest that have ended, and totals for monitoring. */
import type { Operation } from './operation.js';

const ENDED_KEPT = 200;
/** Of a longer statement, the history keeps this many characters and no plan. */
export const LONGEST_KEPT_SQL = 100_000;
const DURATION_BOUNDS_SECONDS = [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300];

export interface StatementRecord {
  readonly operation: Operation;
  /** Without its secrets. */
  readonly sql: string;
  readonly user: string;
  /** Who logged in, which is the user unless an admin acts for them. */
  readonly owner: string;
  readonly database: string;
}

export class History {
  /** How many statements came to each end, by the time of their first rows. */
  readonly outcomes = { finished: 0, failed: 0, cancelled: 0, timedOut: 0 };
  /** Each bound counts the statements that took no longer. */
  readonly durations = DURATION_BOUNDS_SECONDS.map((seconds) => ({ seconds, count: 0 }));
  totalSeconds = 0;

  private readonly records = new Map<string, StatementRecord>();
  private readonly ended: string[] = [];

  add(record: StatementRecord): void {
    const { operation } = record;
    this.records.set(operation.queryId, record);
    void operation.settled.then(() => {
      this.count(operation);
      if (this.ended.push(operation.queryId) > ENDED_KEPT) this.records.delete(this.ended.shift() as string);
    });
  }

  get running(): number {
    return this.records.size - this.ended.length;
  }

  find(queryId: string): StatementRecord | undefined {
    return this.records.get(queryId);
  }

  newestFirst(): StatementRecord[] {
    return [...this.records.values()].reverse();
  }

  private count({ outcome, startedAt, endedAt = startedAt }: Operation): void {
    const seconds = (endedAt - startedAt) / 1000;
    if (outcome) this.outcomes[outcome]++;
    this.totalSeconds += seconds;
    for (const bucket of this.durations) if (seconds <= bucket.seconds) bucket.count++;
  }
}
