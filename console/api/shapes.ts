/** What the page reads of the API's replies. `/api/v1/openapi.json` describes them whole. */
import type { Failure } from './request.js';

export type Dialect = 'hive' | 'spark';

export interface Session {
  readonly id: string;
  readonly database: string;
  readonly dialect: Dialect;
}

export interface Column {
  readonly name: string;
  readonly type: string;
  readonly comment?: string;
}

/** Values stay the server's text, since a JavaScript number cannot hold every BIGINT or DECIMAL. */
export type Row = readonly (string | null)[];

export interface Page {
  readonly rows: readonly Row[];
  /** Absent once the rows have run out. */
  readonly nextOffset?: number;
}

export interface Statement {
  readonly id: string;
  readonly sql: string;
  readonly user: string;
  readonly database: string;
  readonly state: 'running' | 'finished' | 'failed' | 'cancelled' | 'timedOut';
  readonly startedAt: string;
  readonly elapsedMs: number;
  readonly progress?: number;
  readonly columns?: readonly Column[];
  readonly rowsRead: number;
  readonly modifiedRows?: number;
  readonly error?: Failure;
}

export interface TableSummary {
  readonly name: string;
  readonly kind: 'table' | 'view';
  readonly comment?: string;
}

export interface Table extends TableSummary {
  readonly columns: readonly Column[];
  readonly partitionColumns: readonly Column[];
  readonly format?: string;
  readonly location?: string;
}

export interface TableAddress {
  readonly database: string;
  readonly table: string;
}

export interface Partition {
  readonly name: string;
  readonly location: string;
}

export interface DataFile {
  readonly path: string;
  readonly bytes: number;
}

export interface BuiltInFunction {
  readonly name: string;
  readonly usage: string;
  readonly description: string;
}
