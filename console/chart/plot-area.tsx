/** Draws the points, and shows the exact values of the one under the pointer. */
import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { Column } from '../api/shapes.js';
import { NullMark } from '../results/cell-detail.js';
import { useSize, type Size } from '../widgets/hooks.js';
import { shortened } from '../wording.js';
import { labelWidth, positionAxis, valueAxis, type Axis } from './axes.js';
import type { ChartChoice, Plotted, Point } from './chart-data.js';
import { Bars, Line } from './marks.js';

const MARGIN = { top: 12, right: 24, bottom: 34, left: 26 };
const LONGEST_READOUT_LABEL = 60;

interface PlotProps {
  readonly columns: readonly Column[];
  readonly plotted: Plotted;
  readonly choice: ChartChoice;
}

function draw({ plotted, choice }: PlotProps, { width, height }: Size): { x: Axis; picture: JSX.Element } {
  const [bottom, right] = [height - MARGIN.bottom, width - MARGIN.right];
  const y = valueAxis(plotted, choice, [bottom, MARGIN.top]);
  const left = MARGIN.left + labelWidth(y);
  const x = positionAxis(plotted, [left, right]);
  const Marks = choice.kind === 'bar' ? Bars : Line;
  const picture = (
    <svg role="img" aria-label={`A ${choice.kind} chart of the rows`} width={width} height={height}>
      {y.ticks.map(({ value, label }) => (
        <g class={value === 0 ? 'tick zero' : 'tick'} transform={`translate(0 ${Math.round(y.at(value)) + 0.5})`}>
          <line x1={left} x2={right} />
          <text x={left - 8} dy="0.32em" text-anchor="end">
            {label}
          </text>
        </g>
      ))}
      {x.ticks.map(({ value, label }) => (
        <text x={x.at(value)} y={bottom + 19} text-anchor="middle">
          {label}
        </text>
      ))}
      {choice.series.map((column, index) => (
        <g class={`series-${index}`}>
          <Marks points={plotted.points} column={column} index={index} count={choice.series.length} x={x} y={y} />
        </g>
      ))}
    </svg>
  );
  return { x, picture };
}

export function PlotArea(props: PlotProps): JSX.Element {
  const { columns, plotted, choice } = props;
  const area = useRef<HTMLDivElement>(null);
  const size = useSize(area);
  const [pointerX, setPointerX] = useState<number>();
  const { x, picture } = useMemo(() => draw(props, size), [plotted, choice, size]);
  const distanceOf = ({ position }: Point): number => Math.abs(x.at(position) - (pointerX ?? 0));
  const nearest =
    pointerX === undefined || plotted.points.length === 0
      ? undefined
      : plotted.points.reduce((best, point) => (distanceOf(point) < distanceOf(best) ? point : best));
  return (
    <div
      class="plot"
      ref={area}
      onPointerMove={({ clientX, currentTarget }) => setPointerX(clientX - currentTarget.getBoundingClientRect().left)}
      onPointerLeave={() => setPointerX(undefined)}
    >
      {size.width > 0 && picture}
      {nearest && (
        <div class="crosshair" style={{ left: `${x.at(nearest.position)}px`, bottom: `${MARGIN.bottom}px` }}>
          <div role="tooltip" class={x.at(nearest.position) > size.width / 2 ? 'to-left' : undefined}>
            <b>{shortened(nearest.label, LONGEST_READOUT_LABEL)}</b>
            {choice.series.map((column, index) => (
              <p class={`series-${index}`}>
                <i class="swatch" />
                {columns[column].name} <code>{nearest.row[column] ?? <NullMark />}</code>
              </p>
            ))}
          </div>
        </div>
      )}
    </div>
  );
}
