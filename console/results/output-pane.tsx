/** The lower half of the page: the result, its plan, and every client's queries. */
import { signal } from '@preact/signals';
import type { JSX } from 'preact';
import { Plan } from '../queries/plan.js';
import { QueryList } from '../queries/query-list.js';
import { remembered } from '../state/preferences.js';
import { run, runCount, type Run } from '../state/run.js';
import { Icon } from '../widgets/icon.js';
import { Notice } from '../widgets/notice.js';
import { counted, durationText } from '../wording.js';
import { DownloadButton } from './download-button.js';
import { ResultView } from './result-view.js';

const TABS = ['Result', 'Plan', 'Queries'] as const;
const TAB_STEPS: Readonly<Partial<Record<string, number>>> = { ArrowLeft: -1, ArrowRight: 1 };

const tab = signal<(typeof TABS)[number]>('Result');
const showsChart = remembered<boolean>('chart', false);
runCount.subscribe(() => void (tab.value = 'Result'));

function onTabKey(event: KeyboardEvent): void {
  const step = TAB_STEPS[event.key];
  if (!step) return;
  tab.value = TABS[(TABS.indexOf(tab.value) + step + TABS.length) % TABS.length];
  document.getElementById(`tab-${tab.value}`)?.focus();
}

const STATE_WORDS = { running: 'Running', finished: 'Done', failed: 'Failed', cancelled: 'Cancelled' };

function outcomeText({ state, result }: Run): string {
  if (!result) return STATE_WORDS[state];
  const rows = counted(result.rows.value.length, 'row');
  return { loading: `${rows} so far`, partial: `First ${rows}; CSV has all`, whole: rows }[result.extent.value];
}

const Status = ({ run }: { readonly run: Run }): JSX.Element => (
  <span class={`status ${run.state}`} role="status" aria-busy={run.state === 'running'}>
    <b>{outcomeText(run)}</b>
    {run.steps > 1 && <span>{`statement ${run.step} of ${run.steps}`}</span>}
    <span>{durationText(run.elapsedMs)}</span>
  </span>
);

export function OutputPane(): JSX.Element {
  const { statement, result } = run.value ?? {};
  return (
    <section class="output-pane" aria-label="Output">
      <div class="bar">
        <div role="tablist" onKeyDown={onTabKey}>
          {TABS.map((name) => (
            <button
              id={`tab-${name}`}
              role="tab"
              aria-selected={tab.value === name}
              tabIndex={tab.value === name ? 0 : -1}
              onClick={() => (tab.value = name)}
            >
              {name}
            </button>
          ))}
        </div>
        <span class="spacer" />
        {run.value && <Status run={run.value} />}
        {result && (
          <span class="actions" hidden={tab.value !== 'Result'}>
            <button aria-pressed={showsChart.value} onClick={() => (showsChart.value = !showsChart.value)}>
              <Icon name="chart" /> Chart
            </button>
            <DownloadButton key={statement?.id} result={result} />
          </span>
        )}
      </div>
      <div role="tabpanel" aria-labelledby="tab-Result" hidden={tab.value !== 'Result'}>
        <ResultView run={run.value} showsChart={showsChart.value} />
      </div>
      {tab.value !== 'Result' && (
        <div role="tabpanel" aria-labelledby={`tab-${tab.value}`}>
          {tab.value === 'Queries' ? (
            <QueryList />
          ) : statement ? (
            <Plan key={statement.id} statementId={statement.id} />
          ) : (
            <Notice icon="plan" title="Run a query to see its plan" />
          )}
        </div>
      )}
    </section>
  );
}
