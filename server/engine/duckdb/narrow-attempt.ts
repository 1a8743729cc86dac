import { SkepError } from '../../../catalog/errors.js';
import { narrowColumns } from '../../sql/emit/narrow-decimals.js';
import type { Sql } from '../../sql/emit/sql.js';
import type { BatchStream } from '../batch.js';
import type { ComputedRows } from './user-code/computed-rows.js';

/** Starts the query with its sums of decimals in 64 bits. If a value is too large for that, starts it again in 128. */
export async function narrowIfItFits(
  rows: ComputedRows,
  start: (query: Sql) => Promise<BatchStream>,
): Promise<BatchStream> {
  const narrow = narrowColumns(rows.root);
  try {
    if (narrow.size > 0) return await start(await rows.render(rows.root, narrow));
  } catch (error) {
    if (!(error instanceof SkepError && error.kind === 'badValue')) throw error;
  }
  return start(await rows.render());
}
