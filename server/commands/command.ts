/** What each family of statements makes of a tree. */
import type { Field } from '../../catalog/types.js';
import type { Row } from '../../catalog/values.js';
import { streamOfRows } from '../engine/values.js';
import type { QueryPlan } from '../sql/plan/relation.js';
import type { Context } from './context.js';
import type { Run } from './run.js';
import type { Outcome } from './statement.js';

export interface Command {
  /** Absent if it has no rows to give. */
  readonly columns?: readonly Field[];
  /** The queries that it runs, for EXPLAIN. */
  readonly plans?: readonly QueryPlan[];
  /** What it adds to `run.changes` is committed when it returns. */
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most commands have nothing to return
  run(run: Run): Promise<Outcome | void> | void;
}

export const NOTHING_TO_DO: Command = { run: () => undefined };

/** A statement that answers with rows made here rather than by the engine. */
export const answer = (
  columns: readonly Field[],
  rows: (run: Run) => Promise<readonly Row[]> | readonly Row[],
): Command => ({
  columns,
  run: async (run) => ({ rows: streamOfRows(columns, await rows(run)) }),
});

export const textRows = ({ rules }: Context, text: string): Row[] =>
  (rules.rowPerLine ? text.split('\n') : [`${text}\n`]).map((line) => [line]);
