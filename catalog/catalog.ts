/** A data directory, opened: its metastore and its warehouse. */
import { createHash } from 'node:crypto';
import { join, relative, resolve } from 'node:path';
import { lockDirectory } from './directory-lock.js';
import type { Metastore } from './metastore/metastore.js';
import { type Connection, openConnection } from './metastore/schema.js';
import { SqliteMetastore } from './metastore/sqlite-metastore.js';
import { TemporaryMetastore } from './metastore/temporary-metastore.js';
import { PortablePaths } from './paths.js';
import { PRIVATE_PREFIX } from './warehouse/file-names.js';
import type { FileStore } from './warehouse/file-store.js';
import { Journal } from './warehouse/journal.js';
import { LocalFileStore } from './warehouse/local-file-store.js';
import { Locks } from './warehouse/locks.js';
import { localPath, PathPolicy } from './warehouse/path-policy.js';
import { Warehouse } from './warehouse/warehouse.js';

export const DEFAULT_DATABASE = 'default';

export interface CatalogOptions {
  readonly dataDirectory: string;
  /** A path or a `file:` URI. By default, `warehouse` in the data directory. */
  readonly warehouse?: string;
  /** Besides the warehouse, where SQL may read and write. */
  readonly allowedPaths?: readonly string[];
  /** Besides the data directory, what SQL may never reach, even under an allowed path. */
  readonly deniedPaths?: readonly string[];
  readonly store?: FileStore;
}

export class Catalog {
  /** Statements lock tables as `database.table`, and databases by their names. */
  readonly locks = new Locks();
  private globalViews?: TemporaryMetastore;

  constructor(
    readonly metastore: Metastore,
    readonly warehouse: Warehouse,
    private readonly release: () => void,
  ) {}

  /** Holds the global temporary views. */
  get globalTemporary(): Metastore {
    return (this.globalViews ??= this.newTemporaryMetastore());
  }

  newTemporaryMetastore(): TemporaryMetastore {
    return new TemporaryMetastore(new PortablePaths(this.warehouse.root));
  }

  async close(): Promise<void> {
    try {
      await this.warehouse.close();
    } finally {
      this.globalViews?.close();
      this.release();
    }
  }
}

/** Claims the directory, making it if need be, and recovers from any crash. */
export async function openCatalog(options: CatalogOptions): Promise<Catalog> {
  const { store = new LocalFileStore(), allowedPaths = [], deniedPaths = [] } = options;
  const dataDirectory = resolve(options.dataDirectory);
  const root = localPath(options.warehouse ?? join(dataDirectory, 'warehouse'));
  await store.createFolder(dataDirectory);

  const unlock = lockDirectory(dataDirectory);
  let connection: Connection | undefined;
  const release = (): void => {
    connection?.close();
    unlock();
  };
  try {
    connection = openConnection(join(dataDirectory, 'metastore.db'));
    await store.createFolder(root);
    const paths = new PortablePaths(root);
    const metastore = new SqliteMetastore(connection, paths);
    const scratch = join(root, scratchName(dataDirectory, root));
    const policy = await PathPolicy.over(store, [root, ...allowedPaths], [dataDirectory, scratch, ...deniedPaths]);
    const warehouse = new Warehouse({
      root,
      scratch,
      store,
      policy,
      metastore,
      journal: new Journal(connection, paths),
    });
    await warehouse.recover();
    if (!(await metastore.database(DEFAULT_DATABASE))) {
      const database = { name: DEFAULT_DATABASE, location: root, comment: 'Default Hive database', owner: 'public' };
      await metastore.apply([{ kind: 'putDatabase', database: { ...database, properties: {} } }]);
    }
    return new Catalog(metastore, warehouse, release);
  } catch (error) {
    release();
    throw error;
  }
}

/** Data directories that share a warehouse each have their own, since each clears its own at start. */
function scratchName(dataDirectory: string, root: string): string {
  const owner = createHash('sha256').update(relative(root, dataDirectory)).digest('hex');
  return `${PRIVATE_PREFIX}scratch-${owner.slice(0, 8)}`;
}
