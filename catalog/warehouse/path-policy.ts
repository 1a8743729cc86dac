/** Which paths SQL may name, and which it may delete. Links are followed before each judgement. */
import { basename, dirname, resolve } from 'node:path';
import { SkepError, unsupported } from '../errors.js';
import { isUri, isWithin } from '../paths.js';
import type { FileStore } from './file-store.js';

/** The absolute path that a LOCATION or an INPATH names. A relative one starts from `base`. */
export function localPath(text: string, base: string = process.cwd()): string {
  if (text === '' || text.includes('\0')) throw new SkepError('invalid', `'${text}' is not a path`);
  const path = text.replace(/^file:(\/\/(localhost)?(?=\/))?/i, '');
  if (isUri(path) || (path !== text && path.startsWith('//'))) {
    throw unsupported(`the location ${text}: only local paths and file: URIs`);
  }
  return resolve(base, path);
}

export class PathPolicy {
  /**
   * Both lists hold real paths. The nearest one above a path decides, so that a warehouse inside the data directory is
   * open while the metastore beside it is not.
   */
  constructor(
    private readonly store: FileStore,
    private readonly allowed: readonly string[],
    private readonly denied: readonly string[],
  ) {}

  /** Refuses a path that SQL may not name. Otherwise gives the names directly in it that SQL may not. */
  async check(path: string): Promise<readonly string[]> {
    const real = await this.store.realPath(localPath(path));
    const nearest = (folders: readonly string[]): number =>
      Math.max(-1, ...folders.filter((folder) => isWithin(real, folder)).map((folder) => folder.length));
    if (nearest(this.allowed) > nearest(this.denied)) {
      return this.denied.filter((denied) => dirname(denied) === real).map((denied) => basename(denied));
    }
    throw new SkepError(
      'pathNotAllowed',
      `The path ${path} is not allowed: SQL may name only the warehouse and each --allow-path, less Skep's own files`,
    );
  }

  /** Refuses a folder whose loss would take an allowed root, the warehouse or Skep's own files with it. */
  async checkDeletable(folder: string): Promise<void> {
    const real = await this.store.realPath(folder);
    const kept = [...this.allowed, ...this.denied].find((root) => isWithin(root, real));
    if (kept !== undefined) {
      throw new SkepError('pathNotAllowed', `Skep will not delete or empty ${folder}: it must keep ${kept}`);
    }
  }
}
