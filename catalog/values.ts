/** Between batches and plain JavaScript values: for small results, where an object per cell does no harm. */
import type { DataType, Field } from './types.js';
import {
  bitAt,
  bitmap,
  bytesOf,
  isNull,
  offsetsOf,
  WIDTHS,
  type Batch,
  type ColumnVector,
  type FixedWidthKind,
} from './vector.js';

/**
 * A BIGINT, a DECIMAL's unscaled value and a count of microseconds are bigints; whole numbers are accepted for them.
 * Days and months are numbers. A struct is the array of its members, a map an array of `[key, value]`, and a calendar
 * interval `[months, days, microseconds]`.
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | readonly Value[];
export type Row = readonly Value[];

interface Codec {
  read(data: Buffer, at: number): Value;
  write(data: Buffer, at: number, value: Value): void;
}

const toBigInt = (value: Value): bigint => BigInt(value as number | bigint);

const INT32: Codec = {
  read: (data, at) => data.readInt32LE(at),
  write: (data, at, value) => data.writeInt32LE(Number(value), at),
};
const INT64: Codec = {
  read: (data, at) => data.readBigInt64LE(at),
  write: (data, at, value) => data.writeBigInt64LE(toBigInt(value), at),
};

const CODECS: Readonly<Record<FixedWidthKind, Codec>> = {
  tinyint: { read: (data, at) => data.readInt8(at), write: (data, at, value) => data.writeInt8(Number(value), at) },
  smallint: {
    read: (data, at) => data.readInt16LE(at),
    write: (data, at, value) => data.writeInt16LE(Number(value), at),
  },
  int: INT32,
  bigint: INT64,
  float: { read: (data, at) => data.readFloatLE(at), write: (data, at, value) => data.writeFloatLE(Number(value), at) },
  double: {
    read: (data, at) => data.readDoubleLE(at),
    write: (data, at, value) => data.writeDoubleLE(Number(value), at),
  },
  decimal: {
    read: (data, at) => (data.readBigInt64LE(at + 8) << 64n) | data.readBigUInt64LE(at),
    write(data, at, value) {
      data.writeBigUInt64LE(BigInt.asUintN(64, toBigInt(value)), at);
      data.writeBigInt64LE(toBigInt(value) >> 64n, at + 8);
    },
  },
  date: INT32,
  timestamp: INT64,
  timestamp_ntz: INT64,
  interval_year_month: INT32,
  interval_day_time: INT64,
  interval: {
    read: (data, at) => [INT32.read(data, at), INT32.read(data, at + 4), INT64.read(data, at + 8)],
    write(data, at, value) {
      const [months, days, micros] = value as Row;
      INT32.write(data, at, months);
      INT32.write(data, at + 4, days);
      INT64.write(data, at + 8, micros);
    },
  },
};

export type CellReader = (row: number) => Value;

export function cellReader(vector: ColumnVector): CellReader {
  const read = presentCellReader(vector);
  return vector.validity ? (row) => (isNull(vector, row) ? null : read(row)) : read;
}

function presentCellReader(vector: ColumnVector): CellReader {
  const { kind } = vector.type;
  const data = bytesOf(vector);
  const offsets = offsetsOf(vector);
  const children = (vector.children ?? []).map(cellReader);
  const members: CellReader = (index) => children.map((child) => child(index));
  const span = (row: number, item: CellReader): Value[] =>
    Array.from({ length: offsets[row + 1] - offsets[row] }, (_, i) => item(offsets[row] + i));
  switch (kind) {
    case 'void':
      return () => null;
    case 'boolean':
      return (row) => bitAt(data, row);
    case 'string':
    case 'char':
    case 'varchar':
      return (row) => data.toString('utf8', offsets[row], offsets[row + 1]);
    case 'binary':
      return (row) => data.subarray(offsets[row], offsets[row + 1]);
    case 'array':
      return (row) => span(row, children[0]);
    case 'map':
      return (row) => span(row, members);
    case 'struct':
      return members;
    default: {
      const [codec, width] = [CODECS[kind], WIDTHS[kind]];
      return (row) => codec.read(data, row * width);
    }
  }
}

function offsetsFor(parts: readonly { readonly length: number }[]): Int32Array {
  const offsets = new Int32Array(parts.length + 1);
  parts.forEach((part, i) => (offsets[i + 1] = offsets[i] + part.length));
  return offsets;
}

export function vectorsOf(types: readonly DataType[], rows: readonly Value[]): ColumnVector[] {
  const column = (index: number): Value[] => rows.map((row) => (row as Row | null)?.[index] ?? null);
  return types.map((type, index) => vectorOf(type, column(index)));
}

/** ASCII is encoded in one call, since there each character is a byte. */
function textContent(texts: readonly string[]): Pick<ColumnVector, 'data' | 'offsets'> {
  const joined = texts.join('');
  const data = Buffer.from(joined);
  if (data.length === joined.length) return { offsets: offsetsFor(texts), data };
  const parts = texts.map((text) => Buffer.from(text));
  return { offsets: offsetsFor(parts), data: Buffer.concat(parts) };
}

function contentOf(type: DataType, values: readonly Value[]): Pick<ColumnVector, 'data' | 'offsets' | 'children'> {
  switch (type.kind) {
    case 'void':
      return {};
    case 'boolean':
      return { data: bitmap(values.length, (i) => values[i] === true) };
    case 'string':
    case 'char':
    case 'varchar':
      return textContent(values.map((value) => (value ?? '') as string));
    case 'binary': {
      const parts = values.map((value) => Buffer.from((value ?? '') as string | Uint8Array));
      return { offsets: offsetsFor(parts), data: Buffer.concat(parts) };
    }
    case 'array':
    case 'map': {
      const lists = values.map((value) => (value ?? []) as Row);
      const items = lists.flatMap((list) => list);
      const children = type.kind === 'map' ? vectorsOf([type.key, type.value], items) : [vectorOf(type.element, items)];
      return { offsets: offsetsFor(lists), children };
    }
    case 'struct':
      return { children: vectorsOf(typesOf(type.fields), values) };
    default: {
      const [codec, width] = [CODECS[type.kind], WIDTHS[type.kind]];
      const data = Buffer.alloc(values.length * width);
      for (let row = 0; row < values.length; row++)
        if (values[row] !== null) codec.write(data, row * width, values[row]);
      return { data };
    }
  }
}

export const typesOf = (fields: readonly Field[]): DataType[] => fields.map((field) => field.type);

export function vectorOf(type: DataType, values: readonly Value[]): ColumnVector {
  const validity = values.includes(null) ? bitmap(values.length, (i) => values[i] !== null) : undefined;
  return { type, length: values.length, validity, ...contentOf(type, values) };
}

export function rowsOf(batch: Batch): Value[][] {
  const readers = batch.columns.map(cellReader);
  return Array.from({ length: batch.rowCount }, (_, row) => readers.map((read) => read(row)));
}
