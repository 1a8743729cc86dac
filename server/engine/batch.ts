/** Results in columns, laid out as Arrow lays them out, so that no cell needs a JavaScript object. */
import type { DataType } from '../../catalog/types.js';

export interface ColumnVector {
  readonly type: DataType;
  readonly length: number;
  /** Row i is NULL where bit `i % 8` of byte `i / 8` is clear. Absent when no row is. */
  readonly validity?: Uint8Array;
  /** Fixed-width values, little-endian, or the bytes of strings and binaries. */
  readonly data?: Uint8Array;
  /** For strings, binaries, arrays and maps: row i spans `offsets[i]` to `offsets[i + 1]`. */
  readonly offsets?: Int32Array;
  /** An array's elements, a map's keys and values, or a struct's members. */
  readonly children?: readonly ColumnVector[];
}

export interface Batch {
  readonly rowCount: number;
  readonly columns: readonly ColumnVector[];
}

/** Pulled by its reader, so a slow reader holds the engine back. */
export interface BatchStream {
  /** The next batch, never an empty one; undefined at the end. Rejects if the query fails in mid-stream. */
  next(): Promise<Batch | undefined>;
  /** Stops the query and frees what it holds. Safe to call twice. */
  close(): Promise<void>;
}
