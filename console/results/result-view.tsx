/** What came of the latest run: its rows, its error, or word of how it went. */
import type { JSX } from 'preact';
import { Chart } from '../chart/chart.js';
import { appendAndRun } from '../editor/editor.js';
import { FailureBox } from '../queries/failure-box.js';
import { Progress } from '../queries/progress.js';
import type { Run } from '../state/run.js';
import { Notice } from '../widgets/notice.js';
import { MODIFIER } from '../widgets/shortcuts.js';
import { counted, shortened } from '../wording.js';
import { Grid } from './grid.js';

const EXAMPLE = 'SELECT id AS n, id * id AS square FROM range(1, 13)';
const LONGEST_ECHO = 200;

const Welcome = (): JSX.Element => (
  <Notice icon="table" title="Rows appear here">
    <dl class="keys">
      <dt>
        <kbd>{MODIFIER} Enter</kbd>
      </dt>
      <dd>Run the statement at the cursor</dd>
      <dt>
        <kbd>{MODIFIER} Shift Enter</kbd>
      </dt>
      <dd>Run them all</dd>
      <dt>
        <kbd>Ctrl Space</kbd>
      </dt>
      <dd>Complete a name</dd>
    </dl>
    <button onClick={() => appendAndRun(EXAMPLE)}>Try a query</button>
  </Notice>
);

interface ResultViewProps {
  readonly run?: Run;
  readonly showsChart: boolean;
}

export function ResultView({ run, showsChart }: ResultViewProps): JSX.Element {
  if (!run) return <Welcome />;
  const { state, source, statement, result, failure } = run;
  if (result) {
    return (
      <div class="result" key={statement?.id}>
        <Grid result={result} />
        {showsChart && state === 'finished' && <Chart result={result} />}
      </div>
    );
  }
  if (state === 'failed' && failure) return <FailureBox failure={failure} />;
  const echo = <code>{shortened(source.text, LONGEST_ECHO)}</code>;
  if (state === 'running') {
    return (
      <div class="notice delayed">
        <Progress fraction={statement?.progress} />
        {echo}
      </div>
    );
  }
  if (state === 'cancelled') {
    return (
      <Notice icon="stop" title="Cancelled">
        {echo}
      </Notice>
    );
  }
  const written = statement?.modifiedRows;
  return (
    <Notice icon="check" title={written === undefined ? 'Done' : `${counted(written, 'row')} affected`}>
      {echo}
    </Notice>
  );
}
