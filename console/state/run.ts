/** Runs the editor's statements in turn, and tells the views how the latest one stands. */
import { computed, signal } from '@preact/signals';
import { refreshCatalog } from '../api/catalog.js';
import { ApiError, failureOf, type Failure } from '../api/request.js';
import type { Statement } from '../api/shapes.js';
import { cancelStatement, closeStatement, startStatement, statementStatus } from '../api/statements.js';
import { Result } from './result.js';
import { currentSession, refreshSession } from './session.js';

const POLL_MS = 250;

export interface Source {
  readonly text: string;
  /** Where it stands in the editor, if it comes from there. */
  readonly start?: number;
}

export interface Run {
  readonly state: 'running' | 'finished' | 'failed' | 'cancelled';
  readonly source: Source;
  /** Its place in the script, from 1. */
  readonly step: number;
  readonly steps: number;
  readonly elapsedMs: number;
  readonly statement?: Statement;
  readonly result?: Result;
  readonly failure?: Failure;
}

export const run = signal<Run | undefined>(undefined);
/** Also true between the statements of a script. */
export const isBusy = signal(false);
export const runCount = signal(0);
export const failedRun = computed(() => (run.value?.state === 'failed' ? run.value : undefined));

let stopping = new AbortController();

export const stopRun = (): void => stopping.abort();

type Report = (change: Partial<Run>) => void;

async function awaitEnd(started: Statement, report: Report): Promise<Statement> {
  let statement = started;
  while (statement.state === 'running') {
    report({ statement });
    statement = await statementStatus(statement.id, POLL_MS);
  }
  report({ statement });
  if (statement.error) throw new ApiError(statement.error);
  return statement;
}

/** Spark answers a command with no rows, in one column of this name. "0 rows" would misreport an INSERT. */
const isEmptyReceipt = ({ columns, rows }: Result): boolean =>
  rows.value.length === 0 && columns.length === 1 && columns[0].name === 'Result';

async function loadRows(result: Result, stop: AbortSignal, report: Report): Promise<void> {
  for (;;) {
    await result.loadPage();
    if (!isEmptyReceipt(result)) report({ result });
    if (result.extent.value !== 'loading') return;
    // Never before the first page: a write that has been committed must not show as cancelled.
    stop.throwIfAborted();
  }
}

/** Whether the statement succeeded. One that a cancel reaches too late still does. */
async function execute(source: Source, stop: AbortSignal, report: Report): Promise<boolean> {
  let started: Statement | undefined;
  // If this fails, so does the next poll.
  const cancel = (): void => void (started && cancelStatement(started.id).catch(() => undefined));
  try {
    const { id } = await currentSession();
    stop.throwIfAborted();
    started = await startStatement(id, source.text);
    if (stop.aborted) cancel();
    stop.addEventListener('abort', cancel);
    const { columns } = await awaitEnd(started, report);
    if (columns) await loadRows(new Result(started.id, columns), stop, report);
    else closeStatement(started.id);
    report({ state: 'finished' });
    return true;
  } catch (error) {
    const latest = started && (await statementStatus(started.id).catch(() => undefined));
    const wasCancelled = error === stop.reason || latest?.state === 'cancelled';
    // Rows that came before a failure must not pass for the answer.
    report({ state: wasCancelled ? 'cancelled' : 'failed', failure: failureOf(error), result: undefined });
    if (started) closeStatement(started.id);
    return false;
  } finally {
    stop.removeEventListener('abort', cancel);
  }
}

/** Stops at the first statement that fails. */
export async function runScript(sources: readonly Source[]): Promise<void> {
  if (isBusy.value || sources.length === 0) return;
  isBusy.value = true;
  runCount.value++;
  stopping = new AbortController();
  const startedAt = performance.now();
  for (const [index, source] of sources.entries()) {
    if (run.value?.result?.extent.value === 'partial') run.value.result.close();
    let current: Run = { state: 'running', source, step: index + 1, steps: sources.length, elapsedMs: 0 };
    const report: Report = (change) => {
      run.value = current = { ...current, ...change, elapsedMs: performance.now() - startedAt };
    };
    report({});
    if (!(await execute(source, stopping.signal, report))) break;
  }
  await refreshSession();
  refreshCatalog();
  isBusy.value = false;
}
