/** The scales and ticks of a chart. */
import { scaleLinear, scaleUtc } from 'd3-scale';
import { shortened } from '../wording.js';
import { numberOf, type ChartChoice, type Plotted } from './chart-data.js';

const LABEL_CHARACTER_WIDTH = 6.4;
const LONGEST_LABEL = 16;
const LABEL_GAP = 10;
const PIXELS_PER_X_TICK = 100;
const PIXELS_PER_Y_TICK = 56;

export interface Axis {
  /** From a value to a pixel. */
  at(value: number): number;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
}

type Span = readonly [number, number];

function numberTicks(values: readonly number[]): Axis['ticks'] {
  const peak = Math.max(...values.map(Math.abs));
  const notation = peak >= 1e15 ? 'scientific' : peak >= 1e4 ? 'compact' : 'standard';
  const format = new Intl.NumberFormat('en-US', { notation, maximumSignificantDigits: 12 });
  return values.map((value) => ({ value, label: format.format(value) }));
}

export const labelWidth = (axis: Axis): number =>
  Math.max(0, ...axis.ticks.map(({ label }) => label.length)) * LABEL_CHARACTER_WIDTH;

/** It always holds zero, so that lengths can be compared. */
export function valueAxis({ points }: Plotted, { series }: ChartChoice, [bottom, top]: Span): Axis {
  let [least, most] = [0, 0];
  for (const { row } of points) {
    for (const column of series) {
      const value = numberOf(row[column]) ?? 0;
      [least, most] = [Math.min(least, value), Math.max(most, value)];
    }
  }
  const count = Math.max(2, (bottom - top) / PIXELS_PER_Y_TICK);
  const at = scaleLinear([least, most === least ? 1 : most], [bottom, top]).nice(count);
  return { at, ticks: numberTicks(at.ticks(count)) };
}

function orderAxis({ points }: Plotted, [left, right]: Span): Axis {
  const longest = points.reduce((length, { label }) => Math.max(length, label.length), 1);
  const needed = Math.min(longest, LONGEST_LABEL) * LABEL_CHARACTER_WIDTH + LABEL_GAP;
  const every = Math.ceil((needed * points.length) / Math.max(1, right - left));
  const ticks = points
    .filter((_, i) => i % every === 0)
    .map(({ position, label }) => ({ value: position, label: shortened(label, LONGEST_LABEL) }));
  return { at: scaleLinear([-0.5, points.length - 0.5], [left, right]), ticks };
}

export function positionAxis(plotted: Plotted, span: Span): Axis {
  const { axis, points } = plotted;
  if (axis === 'order' || points.length === 0) return orderAxis(plotted, span);
  const domain = [points[0].position, points[points.length - 1].position];
  const count = Math.max(2, (span[1] - span[0]) / PIXELS_PER_X_TICK);
  if (axis === 'number') {
    const at = scaleLinear(domain, span);
    return { at, ticks: numberTicks(at.ticks(count)) };
  }
  const at = scaleUtc(domain, span);
  return { at, ticks: at.ticks(count).map((date) => ({ value: date.getTime(), label: at.tickFormat()(date) })) };
}
