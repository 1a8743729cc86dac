/** Deletes what commits replaced, each file as soon as no query reads it. */
import { dirname } from 'node:path';
import type { Metastore } from '../metastore/metastore.js';
import { type FileStore, inParallel } from './file-store.js';
import type { Garbage, GarbageKind, Journal } from './journal.js';
import { withAncestors } from '../paths.js';

export class GarbageCollector {
  private readonly pending: Map<string, GarbageKind>;

  constructor(
    private readonly store: FileStore,
    private readonly journal: Journal,
    private readonly metastore: Metastore,
  ) {
    this.pending = journal.garbage();
  }

  get isIdle(): boolean {
    return this.pending.size === 0;
  }

  isReplaced(path: string): boolean {
    return this.pending.get(path) === 'replaced';
  }

  /** What must stay where it is until it has been deleted, or it would never be. */
  pendingFiles(): string[] {
    return [...this.pending].filter(([, kind]) => kind !== 'folder').map(([path]) => path);
  }

  add(garbage: Garbage): void {
    for (const [path, kind] of garbage) this.pending.set(path, kind);
  }

  /** Never fails: what cannot be deleted now stays out of sight, and is tried again after the next commit. */
  async collect(isHeld: (path: string) => boolean): Promise<void> {
    const succeeds = (work: Promise<void>): Promise<boolean> =>
      work.then(
        () => true,
        () => false,
      );
    const files = this.pendingFiles().filter((path) => !isHeld(path));
    const removed = await inParallel(files, (path) => succeeds(this.store.remove(path)));
    const done = new Set(files.filter((_, i) => removed[i]));

    const occupied = withAncestors(this.pendingFiles().filter((path) => !done.has(path)));
    const folders = [...this.pending].filter(([path, kind]) => kind === 'folder' && !occupied.has(path));
    for (const [folder] of folders.sort(([a], [b]) => b.length - a.length)) {
      if (await succeeds(this.prune(folder))) done.add(folder);
    }
    if (done.size > 0) await succeeds(this.forget([...done]));
  }

  private async prune(folder: string): Promise<void> {
    if ((await this.store.list(folder))?.length !== 0) return;
    if ((await this.metastore.occupants(folder)).length === 0) await this.store.removeIfEmpty(folder);
  }

  private async forget(paths: readonly string[]): Promise<void> {
    // Were the deletion lost and the record with it, a replaced file would be read again.
    const visible = paths.filter((path) => this.isReplaced(path));
    await inParallel(new Set(visible.map(dirname)), (folder) => this.store.sync(folder));
    this.journal.forget(paths);
    for (const path of paths) this.pending.delete(path);
  }
}
