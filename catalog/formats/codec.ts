/** What a codec is: the part of a format that JavaScript reads and writes, in a worker thread. */
import type { Properties, TableName } from '../descriptors.js';
import { mapScalars, STRING, type DataType, type Field } from '../types.js';
import { rowsOf, vectorsOf, type Row } from '../values.js';
import type { Batch } from '../vector.js';

/** Where Hive and Spark treat the same file differently. */
export interface CodecRules {
  /** Dates in text: Hive 4 checks them, and the Hive 2 inside Spark lets the 30th of February roll over. */
  readonly lenientTextDates: boolean;
  /** Whether a BINARY is written to text with its `=` padding. */
  readonly paddedBase64: boolean;
  /** Whether days before 1582 are Julian in a file that does not say. */
  readonly julianUnlessMarked: boolean;
  /** Whether TIMESTAMP is an instant, or else a wall-clock time. */
  readonly instants: boolean;
}

/** Everything but the file that decides what a codec does. It is plain data, since it crosses to a worker. */
export interface Layout {
  readonly columns: readonly Field[];
  readonly properties: Properties;
  readonly rules: CodecRules;
  /** The zone of a TIMESTAMP that the format holds as a wall-clock time. */
  readonly zone: string;
}

export interface WriteLayout extends Layout {
  readonly table: TableName;
}

export interface ReadLayout extends Layout {
  /** Indexes of the columns that the query uses, given only where the result depends on them. */
  readonly used?: readonly number[];
}

export interface Codec {
  infer?(paths: readonly string[], layout: Layout): Promise<readonly Field[]>;
  /** A vector per column of the layout. Its type is the file's own, which the engine then converts. */
  read(path: string, layout: ReadLayout): AsyncIterable<Batch>;
  write?(path: string, batches: AsyncIterable<Batch>, layout: WriteLayout): Promise<void>;
}

/** Text formats hold CHAR and VARCHAR as any other string: the engine pads and cuts. */
export const withPlainStrings = (type: DataType): DataType =>
  mapScalars(type, (scalar) => (scalar.kind === 'char' || scalar.kind === 'varchar' ? STRING : scalar));

export const batchOfRows = (types: readonly DataType[], rows: readonly Row[]): Batch => ({
  rowCount: rows.length,
  columns: vectorsOf(types, rows),
});

export async function* batchesOfRows(columns: readonly Field[], groups: AsyncIterable<Row[]>): AsyncIterable<Batch> {
  const types = columns.map((column) => withPlainStrings(column.type));
  for await (const rows of groups) if (rows.length > 0) yield batchOfRows(types, rows);
}

export async function* mapRows<Result>(
  batches: AsyncIterable<Batch>,
  convert: (row: Row) => Result,
): AsyncIterable<Result[]> {
  for await (const batch of batches) yield rowsOf(batch).map((row) => convert(row));
}
