/** The running and the latest statements of every client, kept fresh while they show. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { failureOf } from '../api/request.js';
import type { Statement } from '../api/shapes.js';
import { cancelStatement, listStatements, statementStatus } from '../api/statements.js';
import { appendStatement } from '../editor/editor.js';
import { useLoaded } from '../widgets/hooks.js';
import { Icon } from '../widgets/icon.js';
import { Notice } from '../widgets/notice.js';
import { counted, durationText } from '../wording.js';
import { FailureBox } from './failure-box.js';
import { Plan } from './plan.js';
import { Progress } from './progress.js';

const POLL_MS = 750;
const STATE_WORDS = {
  running: 'Running',
  finished: 'Finished',
  failed: 'Failed',
  cancelled: 'Cancelled',
  timedOut: 'Timed out',
};

interface QueryProps {
  readonly statement: Statement;
}

function QueryDetail({ statement: { id, error, state } }: QueryProps): JSX.Element {
  // The list has only the start of a long statement.
  const { value: whole, problem } = useLoaded(() => statementStatus(id), [id]);
  if (problem) return <FailureBox failure={{ message: problem }} />;
  return (
    <div class="query-detail">
      <pre>{whole?.sql}</pre>
      <button disabled={!whole} onClick={() => whole && appendStatement(whole.sql)}>
        Add to the editor
      </button>
      {error && state !== 'cancelled' ? <FailureBox failure={error} /> : <Plan statementId={id} />}
    </div>
  );
}

function Query({ statement }: QueryProps): JSX.Element {
  const { id, state, sql, user, database, startedAt, elapsedMs, progress, rowsRead, modifiedRows } = statement;
  const [isOpen, setOpen] = useState(false);
  const [problem, setProblem] = useState<string>();
  const started = new Date(startedAt);
  const rowCount = modifiedRows ?? (rowsRead || undefined);
  const cancel = (): void => void cancelStatement(id).catch((error: unknown) => setProblem(failureOf(error).message));
  return (
    <li>
      <div class="query">
        <button class="summary" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          <Icon name="chevron" />
          <span class={`status ${state}`}>{STATE_WORDS[state]}</span>
          <code>{sql}</code>
          <span class="origin">{`${user} · ${database}`}</span>
          <time title={started.toLocaleString()}>{started.toLocaleTimeString(undefined, { hourCycle: 'h23' })}</time>
          <span class="figure">{durationText(elapsedMs)}</span>
        </button>
        <span class="outcome">
          {state === 'running' ? (
            <>
              <Progress fraction={progress} />
              <button class="danger" onClick={cancel}>
                Cancel
              </button>
            </>
          ) : (
            rowCount !== undefined && counted(rowCount, 'row')
          )}
        </span>
      </div>
      {problem && <FailureBox failure={{ message: problem }} />}
      {isOpen && <QueryDetail statement={statement} />}
    </li>
  );
}

export function QueryList(): JSX.Element {
  const [polls, setPolls] = useState(0);
  const loaded = useLoaded(listStatements, [polls]);
  // Counted from each reply, so that polls cannot pile up on a slow server.
  useEffect(() => {
    const timer = setTimeout(() => setPolls((count) => count + 1), POLL_MS);
    return () => clearTimeout(timer);
  }, [loaded]);

  if (loaded.problem) return <FailureBox failure={{ message: loaded.problem }} />;
  if (loaded.value?.length === 0) {
    return (
      <Notice icon="history" title="No queries yet">
        <p>Statements from every client show here while they run, and after.</p>
      </Notice>
    );
  }
  const runningFirst = loaded.value?.toSorted((a, b) => Number(b.state === 'running') - Number(a.state === 'running'));
  return (
    <ol class="queries" aria-label="Queries">
      {runningFirst?.map((statement) => (
        <Query key={statement.id} statement={statement} />
      ))}
    </ol>
  );
}
