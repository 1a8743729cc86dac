/** Chooses what to draw, and turns rows into points. Each row is one point: nothing is summed. */
import type { Column, Row } from '../api/shapes.js';
import { isDatetime, isNumeric } from '../column-types.js';

const MOST_BARS = 100;
/** As many as there are colours. */
export const MOST_SERIES = 6;
/** In place of a column along the X axis. */
export const ROW_NUMBER = -1;

export interface ChartChoice {
  readonly kind: 'bar' | 'line';
  readonly x: number;
  readonly series: readonly number[];
}

export const numericColumns = (columns: readonly Column[]): number[] =>
  [...columns.keys()].filter((i) => isNumeric(columns[i]));

/** Undefined for NULL, NaN and the infinities, which have no place on an axis. */
export function numberOf(value: string | null): number | undefined {
  const number = Number(value ?? NaN);
  return Number.isFinite(number) ? number : undefined;
}

/** The first label or date along X, with the first measure and those that would show on its scale. */
export function suggestChart(columns: readonly Column[], rows: readonly Row[]): ChartChoice {
  const label = columns.findIndex((column) => !isNumeric(column));
  const x = label >= 0 ? label : columns.length > 1 ? 0 : ROW_NUMBER;
  const sample = rows.slice(0, MOST_BARS);
  const peakOf = (column: number): number => Math.max(...sample.map((row) => Math.abs(numberOf(row[column]) ?? 0)));
  const measures = numericColumns(columns).filter((column) => column !== x);
  const isAlike = (column: number): boolean => Math.abs(Math.log10(peakOf(column) / peakOf(measures[0]))) < 1;
  return {
    kind: rows.length > MOST_BARS || (x >= 0 && isDatetime(columns[x])) ? 'line' : 'bar',
    x,
    series: measures.filter((column, i) => i === 0 || isAlike(column)).slice(0, MOST_SERIES),
  };
}

export interface Point {
  readonly position: number;
  readonly label: string;
  readonly row: Row;
}

export interface Plotted {
  /** What the positions are: places in the result, numbers, or milliseconds since 1970. */
  readonly axis: 'order' | 'number' | 'time';
  /** From left to right. */
  readonly points: readonly Point[];
}

/** The server prints local times. Read and labelled as UTC, they show as they were printed. */
const timeOf = (value: string | null): number | undefined =>
  numberOf(`${Date.parse(value?.includes(' ') ? `${value.replace(' ', 'T')}Z` : (value ?? ''))}`);

export function plot(columns: readonly Column[], rows: readonly Row[], { kind, x }: ChartChoice): Plotted {
  const column = x === ROW_NUMBER ? undefined : columns[x];
  const points = (kind === 'bar' ? rows.slice(0, MOST_BARS) : rows).map((row, position) => {
    return { position, label: column ? (row[x] ?? 'NULL') : `${position + 1}`, row };
  });
  if (kind === 'bar' || !column || !(isNumeric(column) || isDatetime(column))) return { axis: 'order', points };
  const [axis, positionOf] = isNumeric(column) ? (['number', numberOf] as const) : (['time', timeOf] as const);
  const placed = points.flatMap((point) => {
    const position = positionOf(point.row[x]);
    return position === undefined ? [] : [{ ...point, position }];
  });
  return { axis, points: placed.sort((a, b) => a.position - b.position) };
}
