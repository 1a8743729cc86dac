/** What the metastore knows about databases, tables, views and partitions. Locations are absolute paths or URIs. */
import type { Field } from './types.js';

export type DialectName = 'hive' | 'spark';
export type Properties = Readonly<Record<string, string>>;

/** Both parts are in lower case. */
export interface TableName {
  readonly database: string;
  readonly name: string;
}

export interface Database {
  readonly name: string;
  readonly location: string;
  readonly comment?: string;
  readonly owner: string;
  readonly properties: Properties;
}

/** Hive's way to name a format: Java class names, kept as given. */
export interface SerdeStorage {
  readonly kind: 'serde';
  readonly serde: string;
  readonly inputFormat: string;
  readonly outputFormat: string;
  /** SERDEPROPERTIES, where ROW FORMAT DELIMITED also lands (`field.delim`, `serialization.null.format`). */
  readonly properties: Properties;
}

/** Spark's way: `USING provider OPTIONS (...)`. The provider is in lower case; option names are case-blind. */
export interface SourceStorage {
  readonly kind: 'source';
  readonly provider: string;
  readonly options: Properties;
}

export type Storage = SerdeStorage | SourceStorage;

export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
  readonly sortedBy: readonly { readonly column: string; readonly descending: boolean }[];
  /** Whose hash function and file names place the rows. */
  readonly scheme: DialectName;
}

interface CatalogEntry extends TableName {
  readonly columns: readonly Field[];
  readonly comment?: string;
  readonly owner: string;
  /** Seconds since 1970. */
  readonly createdAt: number;
  readonly properties: Properties;
}

export interface Table extends CatalogEntry {
  readonly kind: 'table';
  /** These are not among `columns`. */
  readonly partitionColumns: readonly Field[];
  readonly external: boolean;
  readonly location: string;
  readonly storage: Storage;
  readonly buckets?: Buckets;
}

export interface View extends CatalogEntry {
  readonly kind: 'view';
  /** The query as written, with variables filled in. */
  readonly text: string;
  /** The database in which the query's unqualified names resolve. */
  readonly currentDatabase: string;
}

/** One value per partition column, unescaped. `null` is the default partition. */
export type PartitionValues = readonly (string | null)[];

export interface Partition {
  readonly values: PartitionValues;
  readonly location: string;
  readonly storage: Storage;
  readonly properties: Properties;
}

export interface DataFile {
  readonly path: string;
  readonly size: number;
  readonly modifiedMs: number;
}

export const qualifiedName = (table: TableName): string => `${table.database}.${table.name}`;
