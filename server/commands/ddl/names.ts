/** The names of new things, and the folders that they get. */
import { join } from 'node:path';
import type { Database, Entry, Table, TableName } from '../../../catalog/descriptors.js';
import { qualifiedName } from '../../../catalog/descriptors.js';
import { type Position, SkepError } from '../../../catalog/errors.js';
import { escapePathName } from '../../../catalog/partitions.js';
import type { Context } from '../context.js';
import { GLOBAL_TEMP, NO_DATABASE } from '../session-state.js';

const MAX_NAME_LENGTH = 128;

/** A dot would make a qualified name ambiguous, and a folder's name hidden or `..`. */
export function checkName(name: string, position?: Position): void {
  if (name.trim() !== '' && name.length <= MAX_NAME_LENGTH && !/[.\p{Cc}]/u.test(name)) return;
  const rule = `from 1 to ${MAX_NAME_LENGTH} characters, and no dot`;
  throw new SkepError(
    'invalid',
    `'${name}' is not a valid name for a table or a database, which has ${rule}`,
    position,
  );
}

export const shownName = (name: TableName): string => (name.database === NO_DATABASE ? name.name : qualifiedName(name));

export const alreadyExists = (name: TableName, position?: Position): SkepError =>
  new SkepError('tableExists', `Table already exists: ${shownName(name)}`, position);

export const databaseFolder = (warehouse: string, name: string): string =>
  join(warehouse, `${escapePathName(name)}.db`);

export const tableFolder = (database: Database, name: string): string => join(database.location, escapePathName(name));

/** A temporary view over files is a table to Skep. */
export const isView = (entry: Entry): boolean =>
  entry.kind === 'view' || [NO_DATABASE, GLOBAL_TEMP].includes(entry.database);

/** Whether the table's files go when it does. */
export const ownsFiles = (table: Table, { rules }: Context): boolean =>
  !table.external || (rules.heedsPurge && table.properties['external.table.purge']?.toLowerCase() === 'true');

export const newEntry = (
  context: Context,
  { database, name }: TableName,
): TableName & Pick<Entry, 'owner' | 'createdAt'> => ({
  database,
  name,
  owner: context.session.user,
  createdAt: Math.floor(context.startedAt / 1000),
});
