import { rm } from 'node:fs/promises';
import duckdb from '@duckdb/node-bindings';
import type { DataType } from '../../../catalog/types.js';
import type { Value } from '../../../catalog/values.js';
import type { Batch } from '../../../catalog/vector.js';
import type { Sql } from '../../sql/emit/sql.js';
import type { BatchStream } from '../batch.js';
import { Connection } from './connection.js';

const OFFLINE = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
};

const MAX_IDLE_CONNECTIONS = 16;

interface Loan {
  readonly connection: Connection;
  /** Safe to call twice. */
  giveBack(): Promise<void>;
}

async function connect(database: duckdb.Database): Promise<duckdb.Connection> {
  const handle = await duckdb.connect(database);
  await duckdb.query(handle, 'SET enable_progress_bar_print = false; SET enable_progress_bar = true');
  return handle;
}

/** DuckDB in memory, opened at its first use, with a pool that lends a connection to each running statement. */
export class Database {
  private opening?: Promise<duckdb.Database>;
  private readonly idle: duckdb.Connection[] = [];
  private readonly loans = new Set<Loan>();
  private readonly routines = new Set<string>();

  /** `spillDirectory` is the database's own: it is emptied on opening. */
  constructor(private readonly spillDirectory: string) {}

  open(): Promise<duckdb.Database> {
    return (this.opening ??= this.create());
  }

  /** Runs any statement to its end. For small results only. */
  rows(query: Sql, signal: AbortSignal): Promise<Value[][]> {
    return this.using({ reusable: true }, signal, (connection) => connection.rows(query));
  }

  /** For statements that share temporary tables or settings, which go with the connection when `work` ends. */
  withConnection<Result>(signal: AbortSignal, work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.using({ reusable: false }, signal, work);
  }

  /** Resolves once the first batch is ready. The query's columns must be of `duckType` of each of `types`. */
  async stream(query: Sql, types: readonly DataType[], signal: AbortSignal): Promise<BatchStream> {
    const loan = await this.lend({ reusable: true }, signal);
    const orGiveBack = async <Result>(step: Promise<Result>): Promise<Result> => {
      const result = await step.catch(async (error: unknown) => {
        await loan.giveBack();
        throw error;
      });
      if (result === undefined) await loan.giveBack();
      return result;
    };
    const fetch = await orGiveBack(loan.connection.start(query, types));
    const after = (previous: Promise<Batch | undefined>): Promise<Batch | undefined> => {
      const next = previous.then((batch) => batch && orGiveBack(fetch()));
      next.catch(() => undefined); // its reader may never come
      return next;
    };
    // One batch is always on its way, so that DuckDB works while the reader does.
    let ahead = orGiveBack(fetch());
    await ahead;
    return {
      next() {
        const current = ahead;
        ahead = after(current);
        return current;
      },
      close: () => loan.giveBack(),
    };
  }

  progress(signal: AbortSignal): number | undefined {
    return [...this.loans].findLast(({ connection }) => connection.signal === signal)?.connection.progress;
  }

  async close(): Promise<void> {
    if (!this.opening) return;
    const database = await this.opening;
    await Promise.all([...this.loans].map((loan) => loan.giveBack()));
    for (const handle of this.idle.splice(0)) duckdb.disconnect_sync(handle);
    duckdb.close_sync(database);
  }

  private async create(): Promise<duckdb.Database> {
    await rm(this.spillDirectory, { recursive: true, force: true });
    const config = duckdb.create_config();
    // One operator of a statement may be several of DuckDB's, so its own limit on nesting must lie beyond the parser's.
    const options = { ...OFFLINE, temp_directory: this.spillDirectory, max_expression_depth: '2000' };
    for (const [name, value] of Object.entries(options)) duckdb.set_config(config, name, value);
    const database = await duckdb.open(':memory:', config);
    const handle = await connect(database);
    await duckdb.query(handle, "SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    await duckdb.query(handle, 'SET GLOBAL parquet_metadata_cache = true');
    this.idle.push(handle);
    return database;
  }

  private async using<Result>(
    terms: { readonly reusable: boolean },
    signal: AbortSignal,
    work: (connection: Connection) => Promise<Result>,
  ): Promise<Result> {
    const loan = await this.lend(terms, signal);
    try {
      return await work(loan.connection);
    } finally {
      await loan.giveBack();
    }
  }

  private async lend({ reusable }: { readonly reusable: boolean }, signal: AbortSignal): Promise<Loan> {
    const database = await this.open();
    const handle = this.idle.pop() ?? (await connect(database));
    const connection = new Connection(handle, signal, this.routines);
    const takeBack = async (): Promise<void> => {
      const sound = await connection.reset().then(
        () => true,
        () => false,
      );
      if (sound && reusable && this.idle.length < MAX_IDLE_CONNECTIONS) this.idle.push(handle);
      else duckdb.disconnect_sync(handle);
      this.loans.delete(loan);
    };
    let returned: Promise<void> | undefined;
    const loan: Loan = { connection, giveBack: () => (returned ??= takeBack()) };
    this.loans.add(loan);
    return loan;
  }
}
