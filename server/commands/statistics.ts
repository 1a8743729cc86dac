/** ANALYZE. */
import { allColumns, type ColumnStatistics, type Partition, type Table } from '../../catalog/descriptors.js';
import { SkepError } from '../../catalog/errors.js';
import { type DataType, type Field, isDatetime, isNested, isNumeric, isText, typeName } from '../../catalog/types.js';
import { rowPrinter } from '../engine/value-text.js';
import { isJdbc } from '../engine/jdbc/options.js';
import type { Expression } from '../sql/syntax/ast.js';
import type { StatementOf } from '../sql/syntax/statements/ast.js';
import { analyze, asQueried } from './analysis.js';
import { columnNamed } from './columns.js';
import type { Command } from './command.js';
import type { Context } from './context.js';
import { filesOf, narrowed, rowsByFile } from './file-rows.js';
import { matchingPartitions, termsOf } from './partition-spec.js';
import type { Run } from './run.js';
import * as tree from './trees.js';

const COUNT = tree.call('count', tree.number(1));

export const sum = (numbers: readonly number[]): number => numbers.reduce((total, next) => total + next, 0);

export async function analyzeTable(
  { table: node, partition, scan, columns: wanted }: StatementOf<'analyze'>,
  context: Context,
): Promise<Command> {
  const table = await context.tableToChange(node, 'ANALYZE');
  const isWhole = wanted !== undefined || termsOf(table, partition).every((term) => term?.value === undefined);
  const all = allColumns(asQueried(table));
  const columns =
    wanted === 'all' ? all.filter(({ type }) => !isNested(type)) : (wanted ?? []).map((name) => columnNamed(all, name));
  const nested = columns.find(({ type }) => isNested(type));
  if (nested)
    throw new SkepError('invalid', `There are no statistics for ${nested.name}, of type ${typeName(nested.type)}`);
  return {
    async run(run) {
      const chosen = await matchingPartitions(
        run,
        table,
        partition,
        partition?.every(({ value }) => value === undefined),
      );
      if (isWhole) await analyzeWhole(run, table, scan, columns);
      else run.changes.putPartitions(table, await measured(run, table, chosen, scan));
    },
  };
}

export async function analyzeDatabase(
  { database: node, scan }: StatementOf<'analyzeDatabase'>,
  context: Context,
): Promise<Command> {
  const { name: database } = await context.database(node);
  context.exclusiveLocks.add(database);
  const tables: Table[] = [];
  for (const { name } of await context.metastore.entrySummaries(database)) {
    const entry = await context.lookUp({ database, name });
    if (entry?.kind === 'table' && !isJdbc(entry.storage)) tables.push(entry);
  }
  return {
    async run(run) {
      for (const table of tables) await analyzeWhole(run, table, scan, []);
    },
  };
}

async function analyzeWhole(run: Run, table: Table, scan: boolean, columns: readonly Field[]): Promise<void> {
  const partitions = await measured(run, table, await run.partitions(table), scan);
  const total = (figure: 'rows' | 'bytes'): number | undefined => {
    const figures = partitions.map(({ statistics }) => statistics?.[figure]);
    return figures.every((each) => each !== undefined) ? sum(figures) : undefined;
  };
  if (table.partitionColumns.length > 0) run.changes.putPartitions(table, partitions);
  const known = {
    ...table.statistics?.columns,
    ...(columns.length > 0 && (await columnStatistics(run, table, columns))),
  };
  run.changes.alter(table, { ...table, statistics: { rows: total('rows'), bytes: total('bytes'), columns: known } });
}

async function measured(run: Run, table: Table, partitions: readonly Partition[], scan: boolean): Promise<Partition[]> {
  const files = await filesOf(run, table, partitions);
  const rows = new Map(partitions.map((partition) => [partition, scan ? 0 : partition.statistics?.rows]));
  if (scan) {
    const target = { ...asQueried(table) };
    const counting = tree.select(
      [tree.FILE_NAME, COUNT],
      tree.scan(run.context, target, 't'),
      undefined,
      tree.FILE_NAME,
    );
    const plan = await analyze(run.context, tree.query(counting));
    for (const { partition, values } of await rowsByFile(run, target, plan, narrowed(run, target, files))) {
      rows.set(partition, (rows.get(partition) ?? 0) + Number(values[0]));
    }
  }
  return [...files].map(([partition, own]) => ({
    ...partition,
    statistics: { rows: rows.get(partition), bytes: sum(own.map(({ size }) => size)) },
  }));
}

function figuresOf(column: Expression, type: DataType): Partial<Record<keyof ColumnStatistics, Expression>> {
  const countOf = (condition: Expression): Expression => tree.call('count', tree.caseOf([[condition, tree.TRUE]]));
  const common = { nulls: countOf(tree.operator('isnull', column)), distinct: tree.countDistinct(column) };
  const range = { min: tree.call('min', column), max: tree.call('max', column) };
  if (type.kind === 'boolean')
    return { ...common, ...range, trues: countOf(column), falses: countOf(tree.operator('not', column)) };
  if (isNumeric(type) || isDatetime(type)) return { ...common, ...range };
  if (!isText(type) && type.kind !== 'binary') return common;
  const length = tree.call('length', column);
  return { ...common, averageLength: tree.call('avg', length), maxLength: tree.call('max', length) };
}

async function columnStatistics(
  run: Run,
  table: Table,
  columns: readonly Field[],
): Promise<Record<string, ColumnStatistics>> {
  const { context } = run;
  const wanted = columns.map(({ name, type }) => Object.entries(figuresOf(tree.name(name), type)));
  const select = tree.select(
    wanted.flat().map(([, figure]) => figure),
    tree.scan(context, asQueried(table), 't'),
  );
  const plan = await analyze(context, tree.query(select));
  const [row] = await run.rows(plan);
  const texts = rowPrinter(
    plan.columns.map(({ type }) => type),
    context.settings,
  )(row);
  return Object.fromEntries(
    columns.map(({ name }, i) => [
      name,
      Object.fromEntries(wanted[i].map(([figure]) => [figure, texts.shift() ?? undefined])),
    ]),
  );
}
