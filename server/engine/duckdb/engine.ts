import { join } from 'node:path';
import type {
  DataFile,
  FunctionCode,
  Partition,
  Properties,
  Storage,
  Table,
  TableName,
} from '../../../catalog/descriptors.js';
import { FormatWorkers } from '../../../catalog/formats/workers.js';
import type { Field } from '../../../catalog/types.js';
import { typesOf } from '../../../catalog/values.js';
import type { Settings } from '../../settings/settings.js';
import type { Sql } from '../../sql/emit/sql.js';
import { liftUserCalls } from '../../sql/lift/lift.js';
import type { QueryPlan, Scan } from '../../sql/plan/relation.js';
import { rowLimitOf } from '../../sql/plan/row-limits.js';
import { scansOf } from '../../sql/plan/traversal.js';
import type { BatchStream } from '../batch.js';
import type { EngineContext, LocalEngine, StagedFile, TableFile, WriteTarget } from '../engine.js';
import { isJdbc } from '../jdbc/options.js';
import type { DefinedFunction } from '../user-code/tasks.js';
import { FunctionWorkers } from '../user-code/workers.js';
import { Database } from './database.js';
import { DecodedFiles } from './formats/decoded-files.js';
import { FileFacts } from '../files/file-facts.js';
import type { FormatContext, FormatServices } from './formats/format.js';
import { openFormat } from './formats/registry.js';
import { narrowIfItFits } from './narrow-attempt.js';
import { RunningStatement } from './running-statement.js';
import { CachedTables } from './scan/cached-tables.js';
import { planJdbcScan } from './scan/jdbc.js';
import { neededPartitions } from './scan/partitions.js';
import { neededFiles, planScan } from './scan/scan.js';
import { ComputedRows, type UserCodeServices } from './user-code/computed-rows.js';
import { writeFiles } from './write/write.js';

/** Runs plans on DuckDB, in this process. */
export class DuckDbEngine implements LocalEngine {
  private readonly services: FormatServices;
  private readonly cached: CachedTables;
  private readonly userCode: UserCodeServices;
  private readonly spoolDirectory: string;

  constructor({ dataDirectory, settings }: { readonly dataDirectory: string; readonly settings: Settings }) {
    const spill = join(dataDirectory, 'tmp', 'spill');
    const database = new Database(spill, settings);
    const decoded = new DecodedFiles(join(dataDirectory, 'tmp', 'decoded'));
    this.services = { database, decoded, workers: new FormatWorkers(), facts: new FileFacts() };
    // Inside the spill directory, so that what a crash leaves goes at the next start.
    this.userCode = { functions: new FunctionWorkers(), directory: join(spill, 'user-code') };
    this.spoolDirectory = join(spill, 'jdbc');
    this.cached = new CachedTables(database);
  }

  warmUp(): Promise<unknown> {
    return this.services.database.open();
  }

  async query(plan: QueryPlan, context: EngineContext): Promise<BatchStream> {
    const statement = new RunningStatement(this.services, context);
    try {
      const stream = await narrowIfItFits(await this.prepare(plan, context, statement.context), (query) =>
        statement.watch(this.services.database.stream(query, typesOf(plan.columns), context.signal)),
      );
      return { next: () => statement.watch(stream.next()), close: () => stream.close().finally(() => statement.end()) };
    } catch (error) {
      await statement.end();
      throw error;
    }
  }

  write(plan: QueryPlan, target: WriteTarget, context: EngineContext): Promise<readonly StagedFile[]> {
    return this.during(context, async (statement) =>
      writeFiles(await (await this.prepare(plan, context, statement)).render(), target, statement),
    );
  }

  inferSchema(
    storage: Storage,
    tableProperties: Properties,
    files: readonly DataFile[],
    context: EngineContext,
  ): Promise<readonly Field[]> {
    const filled = files.filter((file) => file.size > 0);
    return this.during(context, (statement) => openFormat(storage, tableProperties, [], statement).infer(filled));
  }

  defineFunction(name: string, source: FunctionCode, { settings, signal }: EngineContext): Promise<DefinedFunction> {
    return this.userCode.functions.define(name, source, settings, signal);
  }

  partitionsRead(scan: Scan, context: EngineContext): Promise<readonly Partition[]> {
    return this.during(context, (statement) => neededPartitions(scan, context.tables, statement));
  }

  filesRead(scan: Scan, context: EngineContext): Promise<readonly TableFile[]> {
    return this.during(context, (statement) => neededFiles(scan, context.tables, statement));
  }

  cache(table: Table, context: EngineContext): Promise<void> {
    // Nothing would tell that a copy of a source's rows had gone stale.
    if (isJdbc(table.storage)) return Promise.resolve();
    return this.during(context, (statement) => this.cached.add(table, context.tables, statement));
  }

  uncache(table: TableName | undefined): Promise<void> {
    return this.cached.remove(table);
  }

  progress(signal: AbortSignal): number | undefined {
    return this.services.database.progress(signal);
  }

  async close(): Promise<void> {
    await this.services.workers.close();
    await this.userCode.functions.close();
    await this.services.database.close();
    await this.services.decoded.clear();
  }

  private async prepare(plan: QueryPlan, context: EngineContext, statement: FormatContext): Promise<ComputedRows> {
    const { tables } = context;
    const scans = new Map<Scan, Sql>();
    for (const scan of scansOf(plan)) {
      const { storage } = scan.table;
      const select = isJdbc(storage)
        ? await planJdbcScan(
            { scan, options: storage.options, limit: rowLimitOf(scan, plan), directory: this.spoolDirectory },
            context,
            statement,
          )
        : ((await this.cached.select(scan, tables, statement)) ?? (await planScan(scan, tables, statement)));
      scans.set(scan, select);
    }
    return new ComputedRows(liftUserCalls(plan.root), scans, this.userCode, statement);
  }

  private async during<Result>(
    context: EngineContext,
    work: (statement: FormatContext) => Promise<Result>,
  ): Promise<Result> {
    const statement = new RunningStatement(this.services, context);
    try {
      return await statement.watch(work(statement.context));
    } finally {
      await statement.end();
    }
  }
}
