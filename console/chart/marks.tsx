/** The bars or the line of one column. */
import type { JSX } from 'preact';
import type { Axis } from './axes.js';
import { numberOf, type Point } from './chart-data.js';

/** The part of its slot that a row's bars fill. */
const BAR_SHARE = 0.72;
const WIDEST_BAR = 56;
const MOST_DOTS = 60;

export interface MarksProps {
  readonly points: readonly Point[];
  readonly column: number;
  /** Which of how many series this is. */
  readonly index: number;
  readonly count: number;
  readonly x: Axis;
  readonly y: Axis;
}

export function Bars({ points, column, index, count, x, y }: MarksProps): JSX.Element {
  const pitch = Math.min(((x.at(1) - x.at(0)) * BAR_SHARE) / count, WIDEST_BAR);
  const width = pitch > 6 ? pitch - 1.5 : pitch;
  const bars = points.map(({ position, row }) => {
    const value = numberOf(row[column]);
    if (value === undefined) return undefined;
    const left = x.at(position) + (index - count / 2) * pitch;
    const [end, zero] = [y.at(value), y.at(0)];
    return <rect class="mark" x={left} y={Math.min(end, zero)} width={width} height={Math.abs(end - zero)} rx={2} />;
  });
  return <>{bars}</>;
}

/** A missing value leaves a gap. */
export function Line({ points, column, x, y }: MarksProps): JSX.Element {
  const places = points.map(({ position, row }) => {
    const value = numberOf(row[column]);
    return value === undefined ? undefined : `${x.at(position).toFixed(1)} ${y.at(value).toFixed(1)}`;
  });
  const line = places.map((place, i) => place && `${places[i - 1] ? 'L' : 'M'}${place}`);
  // A stroke of no length draws a dot, without which a value between two gaps would not show.
  const hasDot = (i: number): boolean => points.length <= MOST_DOTS || (!places[i - 1] && !places[i + 1]);
  const dots = places.map((place, i) => (place && hasDot(i) ? `M${place}h0` : ''));
  return (
    <>
      <path class="line" d={line.join('')} />
      <path class="dots" d={dots.join('')} />
    </>
  );
}
