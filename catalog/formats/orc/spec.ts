/** The numbers in ORC's specification: the fields of its messages, and its enumerations. */
import type { Compression } from '../compression/blocks.js';

export const MAGIC = 'ORC';

export const POSTSCRIPT = {
  footerLength: 1,
  compression: 2,
  blockSize: 3,
  version: 4,
  metadataLength: 5,
  writerVersion: 6,
  magic: 8000,
} as const;
export const FOOTER = {
  headerLength: 1,
  contentLength: 2,
  stripes: 3,
  types: 4,
  rows: 6,
  statistics: 7,
  rowIndexStride: 8,
  encryption: 10,
  calendar: 11,
  software: 12,
} as const;
export const STRIPE = { offset: 1, indexLength: 2, dataLength: 3, footerLength: 4, rows: 5 } as const;
export const STRIPE_FOOTER = { streams: 1, encodings: 2, zone: 3 } as const;
export const STREAM = { kind: 1, column: 2, length: 3 } as const;
export const ENCODING = { kind: 1, dictionarySize: 2, bloomEncoding: 3 } as const;
export const TYPE = { kind: 1, children: 2, names: 3, maxLength: 4, precision: 5, scale: 6, attributes: 7 } as const;
export const PAIR = { key: 1, value: 2 } as const;
export const STATISTICS = {
  count: 1,
  integers: 2,
  doubles: 3,
  strings: 4,
  booleans: 5,
  decimals: 6,
  dates: 7,
  binaries: 8,
  timestamps: 9,
  hasNull: 10,
} as const;
export const RANGE = { min: 1, max: 2, sum: 3, minUtc: 3, maxUtc: 4 } as const;
export const INDEX_ENTRY = { positions: 1, statistics: 2 } as const;
export const BLOOM_FILTER = { hashCount: 1, bits: 3 } as const;
/** The only field of the messages that are nothing but a list. */
export const ITEMS = 1;

export const STREAM_KINDS = {
  present: 0,
  data: 1,
  length: 2,
  dictionary: 3,
  secondary: 5,
  rowIndex: 6,
  bloomFilter: 8,
} as const;
export type StreamKind = keyof typeof STREAM_KINDS;

export const ENCODINGS = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
export const PROLEPTIC_CALENDAR = 2;

/** By number. `timestamp` is a wall-clock time in the writer's zone. */
export const TYPE_KINDS = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'timestamp',
  'array',
  'map',
  'struct',
  'union',
  'decimal',
  'date',
  'varchar',
  'char',
  'instant',
] as const;
export type OrcKind = (typeof TYPE_KINDS)[number];

/** By number. ORC calls the second ZLIB. */
export const COMPRESSIONS: readonly (Compression | 'none')[] = ['none', 'deflate', 'snappy', 'lzo', 'lz4', 'zstd'];

/** Seconds count from the start of 2015, in the writer's zone. */
export const EPOCH_MICROS = 1_420_070_400_000_000n;

/**
 * ORC stores a time in the last second of 1969 exactly as it does the one a second later, and other readers take it for
 * that. Skep spells such a time's nanoseconds without the usual shorthand for zeros, and so reads its own files right.
 */
export const SOFTWARE = 'Skep';
