/** The rows of one query: those that the page holds, and the way to the rest. */
import { signal } from '@preact/signals';
import { ApiError } from '../api/request.js';
import type { Column, Page, Row } from '../api/shapes.js';
import { closeStatement, statementRows, statementStatus } from '../api/statements.js';

const MOST_ROWS = 100_000;
/** Bounds the memory that wide rows take. Each cell counts for some characters beyond its own. */
const MOST_CHARACTERS = 200_000_000;
const CELL_OVERHEAD = 24;
/** The grid's mark for NULL, in characters. */
const NULL_WIDTH = 6;
/** Small, so that the first rows show at once. */
const FIRST_PAGE_ROWS = 500;
const PAGE_ROWS = 8000;

/** East Asian characters take the room of two. */
const widthOf = (text: string): number =>
  text.length + (text.slice(0, 100).match(/[\u2e80-\ud7ff\uff01-\uff60]/g)?.length ?? 0);

export class Result {
  readonly rows = signal<readonly Row[]>([]);
  /** `partial` if the server has more rows than the page will hold. */
  readonly extent = signal<'loading' | 'whole' | 'partial'>('loading');
  /** The width of each column's longest value, in characters. */
  readonly longest: number[];

  private characters = 0;
  /** The first rows past those held, which are the proof that there are more. */
  private beyond: readonly Row[] = [];

  constructor(
    private readonly statementId: string,
    readonly columns: readonly Column[],
  ) {
    this.longest = columns.map(() => 0);
  }

  async loadPage(): Promise<void> {
    const held = this.rows.value;
    const room = this.characters < MOST_CHARACTERS ? MOST_ROWS - held.length : 0;
    const limit = Math.min(room + 1, held.length === 0 ? FIRST_PAGE_ROWS : PAGE_ROWS);
    const page = await this.fetch(held.length, limit);
    const rows = page.rows.slice(0, room);
    this.beyond = page.rows.slice(room);
    for (const row of rows) this.measure(row);
    this.rows.value = held.concat(rows);
    if (this.beyond.length > 0) this.extent.value = 'partial';
    else if (page.nextOffset === undefined) {
      this.extent.value = 'whole';
      this.close();
    }
  }

  /** Every row, a page at a time. The server is sure to give those that the page does not hold only once. */
  async *allRows(): AsyncGenerator<readonly Row[]> {
    const held = this.rows.value.concat(this.beyond);
    for (let start = 0; start < held.length; start += PAGE_ROWS) yield held.slice(start, start + PAGE_ROWS);
    let offset = this.extent.value === 'whole' ? undefined : held.length;
    while (offset !== undefined) {
      const page: Page = await this.fetch(offset, PAGE_ROWS);
      yield page.rows;
      offset = page.nextOffset;
    }
  }

  close(): void {
    closeStatement(this.statementId);
  }

  private measure(row: Row): void {
    row.forEach((value, column) => {
      const length = value === null ? NULL_WIDTH : widthOf(value);
      this.characters += length + CELL_OVERHEAD;
      if (length > this.longest[column]) this.longest[column] = length;
    });
  }

  private async fetch(offset: number, limit: number): Promise<Page> {
    try {
      return await statementRows(this.statementId, offset, limit);
    } catch (error) {
      // A failure in mid-reply only cuts the connection; the statement knows the cause.
      const status = await statementStatus(this.statementId).catch(() => undefined);
      throw status?.error ? new ApiError(status.error) : error;
    }
  }
}
