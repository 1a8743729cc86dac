/** Carries an intent out, or takes back however much of it was done. Both end with the folders synced. */
import { dirname } from 'node:path';
import { type FileStore, inParallel } from './file-store.js';
import type { Intent } from './journal.js';

export async function perform(store: FileStore, intent: Intent): Promise<void> {
  await inParallel(intent.setAside, ([from, to]) => store.rename(from, to));
  await inParallel(intent.createdFolders, (folder) => store.createFolder(folder));
  await inParallel(intent.movedFolders, ([from, to]) => store.rename(from, to));
  await inParallel(intent.linkedFiles, ([from, to]) => store.link(from, to));
  await syncFolders(store, intent);
}

/** Safe to repeat, wherever an earlier try stopped. */
export async function undo(store: FileStore, intent: Intent): Promise<void> {
  const exists = async (path: string): Promise<boolean> => (await store.status(path)) !== undefined;
  const isAside = await inParallel(intent.setAside, ([, to]) => exists(to));
  // New files may take the names of old ones. Unless every old one is aside, the later steps were never begun or are
  // already undone, and what has such a name is the old file.
  if (isAside.every(Boolean)) {
    await inParallel(intent.linkedFiles, ([, to]) => store.remove(to));
    await inParallel(intent.movedFolders, async ([from, to]) => {
      if (!(await exists(from)) && (await exists(to))) await store.rename(to, from);
    });
    for (const folder of intent.createdFolders.toReversed()) await store.removeIfEmpty(folder);
  }
  await inParallel(
    intent.setAside.filter((_, i) => isAside[i]),
    ([from, to]) => store.rename(to, from),
  );
  await syncFolders(store, intent);
}

async function syncFolders(store: FileStore, intent: Intent): Promise<void> {
  const changed = [
    ...intent.setAside.flat(),
    ...intent.createdFolders,
    ...intent.movedFolders.flat(),
    ...intent.linkedFiles.map(([, to]) => to),
  ];
  await inParallel(new Set(changed.map(dirname)), (folder) => store.sync(folder));
}
