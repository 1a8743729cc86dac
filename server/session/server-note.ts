/** A file by which a server tells `skep sql` where to find it, while it holds the data directory. */
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export interface ServerNote {
  readonly url: string;
  /** Good until the server stops. Whoever can read it can read the tables' files too. */
  readonly password?: string;
}

const pathIn = (dataDirectory: string): string => join(dataDirectory, 'server.json');

export async function writeServerNote(dataDirectory: string, note: ServerNote): Promise<void> {
  const draft = `${pathIn(dataDirectory)}.new`;
  await writeFile(draft, JSON.stringify(note), { mode: 0o600 });
  await rename(draft, pathIn(dataDirectory));
}

export const readServerNote = (dataDirectory: string): Promise<ServerNote | undefined> =>
  readFile(pathIn(dataDirectory), 'utf8').then(
    (text) => JSON.parse(text) as ServerNote,
    () => undefined,
  );

export const removeServerNote = (dataDirectory: string): Promise<void> => rm(pathIn(dataDirectory), { force: true });
