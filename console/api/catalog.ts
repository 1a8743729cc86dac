/** The catalog, as far as the tree and the editor have asked for it. Replies are kept until the next refresh. */
import { signal } from '@preact/signals';
import { request } from './request.js';
import type { BuiltInFunction, DataFile, Dialect, Partition, Table, TableAddress, TableSummary } from './shapes.js';

const WINDOW_LENGTH = 200;

const replies = new Map<string, Promise<unknown>>();

/** Changes with each refresh, for the views that must then ask again. */
export const catalogVersion = signal(0);

export function refreshCatalog(): void {
  replies.clear();
  catalogVersion.value++;
}

function kept<Reply>(path: readonly string[], query?: Record<string, string | number | undefined>): Promise<Reply> {
  const key = JSON.stringify([path, query]);
  if (!replies.has(key)) {
    const reply = request(path, { query });
    replies.set(key, reply);
    reply.catch(() => replies.delete(key));
  }
  return replies.get(key) as Promise<Reply>;
}

const pathOf = ({ database, table }: TableAddress): string[] => ['databases', database, 'tables', table];

export const databaseNames = async (): Promise<string[]> =>
  (await kept<{ databases: { name: string }[] }>(['databases'])).databases.map(({ name }) => name);

export const tablesOf = async (database: string): Promise<readonly TableSummary[]> =>
  (await kept<{ tables: TableSummary[] }>(['databases', database, 'tables'])).tables;

export const tableAt = (address: TableAddress): Promise<Table> => kept(pathOf(address));

export const partitionsOf = (
  address: TableAddress,
  offset: number,
): Promise<{ partitions: Partition[]; total: number }> =>
  kept([...pathOf(address), 'partitions'], { offset, limit: WINDOW_LENGTH });

export const filesOf = (
  address: TableAddress,
  partition: string | undefined,
  offset: number,
): Promise<{ files: DataFile[]; total: number }> =>
  kept([...pathOf(address), 'files'], { partition, offset, limit: WINDOW_LENGTH });

export const functionsOf = async (dialect: Dialect): Promise<readonly BuiltInFunction[]> =>
  (await kept<{ functions: BuiltInFunction[] }>(['functions'], { dialect })).functions;
