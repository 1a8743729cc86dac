/** A quick chart of the rows that the grid holds, with the controls that choose it. */
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Result } from '../state/result.js';
import { Notice } from '../widgets/notice.js';
import { Picker } from '../widgets/picker.js';
import { counted, countText } from '../wording.js';
import { MOST_SERIES, numericColumns, plot, ROW_NUMBER, suggestChart, type ChartChoice } from './chart-data.js';
import { PlotArea } from './plot-area.js';

export function Chart({ result }: { readonly result: Result }): JSX.Element {
  const { columns } = result;
  const rows = result.rows.value;
  const [chosen, choose] = useState<ChartChoice>();
  const choice = useMemo(() => chosen ?? suggestChart(columns, rows), [chosen, columns, rows]);
  const plotted = useMemo(() => plot(columns, rows, choice), [columns, rows, choice]);
  const measures = numericColumns(columns);
  if (measures.length === 0 || rows.length === 0) {
    return (
      <section class="chart" aria-label="Chart">
        <Notice icon="chart" title="Nothing to chart">
          <p>A chart needs some rows, and a column of numbers.</p>
        </Notice>
      </section>
    );
  }

  const { kind, x, series } = choice;
  const toggle = (column: number): void => {
    const others = series.filter((other) => other !== column);
    choose({ ...choice, series: series.includes(column) ? others : [...others, column].slice(-MOST_SERIES) });
  };
  const legend = measures.filter((column) => column !== x || series.includes(column));
  return (
    <section class="chart" aria-label="Chart">
      <div class="chart-controls">
        <div class="legend">
          {legend.map((column) => (
            <button
              class={`quiet series-${series.indexOf(column)}`}
              aria-pressed={series.includes(column)}
              onClick={() => toggle(column)}
            >
              <i class="swatch" />
              {columns[column].name}
            </button>
          ))}
        </div>
        <Picker
          label="X"
          value={x}
          choices={[...columns.map(({ name }, i) => [i, name] as const), [ROW_NUMBER, 'row number']]}
          onPick={(column) => choose({ ...choice, x: column })}
        />
        <Picker<ChartChoice['kind']>
          label="Kind"
          value={kind}
          choices={[
            ['bar', 'Bar'],
            ['line', 'Line'],
          ]}
          onPick={(picked) => choose({ ...choice, kind: picked })}
        />
      </div>
      <PlotArea columns={columns} plotted={plotted} choice={choice} />
      {plotted.points.length < rows.length && (
        <p class="chart-note">{`Shows ${kind === 'bar' ? 'the first ' : ''}${countText(plotted.points.length)} of ${counted(rows.length, 'row')}`}</p>
      )}
    </section>
  );
}
