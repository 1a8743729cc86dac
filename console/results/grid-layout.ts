/** Where the grid's rows and columns lie, in pixels, and which of them are in sight. */
import type { Result } from '../state/result.js';
import { clamp } from '../widgets/clamp.js';
import type { Size } from '../widgets/hooks.js';

export const ROW_HEIGHT = 28;
export const HEADER_HEIGHT = 46;

/** Of the grid's fixed-width font. */
const CHARACTER_WIDTH = 7.5;
const CELL_PADDING = 26;
/** Room for any DECIMAL, so that no number is ever cut. */
const WIDEST_COLUMN_CHARACTERS = 44;
const LONGEST_SHOWN_TYPE = 16;
/** Drawn beyond each edge, so that a quick scroll shows no gap. */
const SPARE_ROWS = 12;

const widthOf = (characters: number): number =>
  Math.ceil(clamp(characters, 3, WIDEST_COLUMN_CHARACTERS) * CHARACTER_WIDTH) + CELL_PADDING;

/** The left edge of each column, and then the right edge of the last. The row numbers come before the first. */
export function columnEdges({ columns, longest, rows }: Result): number[] {
  const edges = [widthOf(`${rows.value.length}`.length)];
  columns.forEach(({ name, type }, i) => {
    edges.push(edges[i] + widthOf(Math.max(name.length, Math.min(type.length - 1, LONGEST_SHOWN_TYPE), longest[i])));
  });
  return edges;
}

export interface Viewport extends Size {
  readonly top: number;
  readonly left: number;
}

export function rowsInSight({ top, height }: Viewport, rowCount: number): number[] {
  const first = Math.max(0, Math.floor(top / ROW_HEIGHT) - SPARE_ROWS);
  const end = Math.min(rowCount, Math.ceil((top + height) / ROW_HEIGHT) + SPARE_ROWS);
  return Array.from({ length: end - first }, (_, i) => first + i);
}

export const columnsInSight = ({ left, width }: Viewport, edges: readonly number[]): number[] =>
  [...edges.keys()].filter((i) => edges[i + 1] > left - width / 2 && edges[i] < left + width * 1.5);

export interface CellAddress {
  readonly row: number;
  readonly column: number;
}

/** The least scrolling that brings a cell out from the edges, the header and the row numbers. */
export const scrollToShow = (
  { row, column }: CellAddress,
  view: Viewport,
  edges: readonly number[],
): ScrollToOptions => ({
  top: Math.min(Math.max(view.top, HEADER_HEIGHT + (row + 1) * ROW_HEIGHT - view.height), row * ROW_HEIGHT),
  left: Math.min(Math.max(view.left, edges[column + 1] - view.width), edges[column] - edges[0]),
});
