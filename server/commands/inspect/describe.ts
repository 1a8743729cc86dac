import type { Entry } from '../../../catalog/descriptors.js';
import { SkepError } from '../../../catalog/errors.js';
import { resultColumns } from '../../dialects/commands.js';
import type { PartitionSpec, StatementOf } from '../../sql/syntax/statements/ast.js';
import { analyze } from '../analysis.js';
import { answer, type Command } from '../command.js';
import type { Context } from '../context.js';
import { shownName } from '../ddl/names.js';
import { onePartition } from '../partition-spec.js';
import type { Run } from '../run.js';
import { hiveLayout } from './hive-layout.js';
import type { Answer, Layout, Subject } from './layout.js';
import { sparkColumnRows, sparkLayout } from './spark-layout.js';

const LAYOUTS = { hive: hiveLayout, spark: sparkLayout };
const DESCRIBE_COLUMNS = resultColumns('col_name', 'data_type', 'comment');

export const layoutOf = ({ dialect }: Context): Layout => LAYOUTS[dialect];

export const answerWith = ({ columns, rows }: Answer): Command => answer(columns, () => rows);

export async function subjectOf(
  run: Run,
  entry: Entry,
  spec: PartitionSpec | undefined,
  withFiles: boolean,
): Promise<Subject> {
  if (entry.kind === 'view') {
    if (spec) throw new SkepError('wrongObject', `${shownName(entry)} is a view, and has no partitions`);
    return { entry };
  }
  const partition = spec && (await onePartition(run, entry, spec));
  if (!withFiles || !run.context.rules.showsFileCounts || (!partition && entry.partitionColumns.length > 0))
    return { entry, partition };
  try {
    const files = await run.snapshot.files(entry, partition ?? (await run.partitions(entry))[0]);
    return { entry, partition, files };
  } catch (error) {
    // A table whose files cannot be read can still be described.
    if (error instanceof SkepError) return { entry, partition };
    throw error;
  }
}

export async function describeTable(
  { table, partition, column, detail }: StatementOf<'describeTable'>,
  context: Context,
): Promise<Command> {
  const entry = await context.entry(table);
  const layout = layoutOf(context);
  if (column) return answerWith(layout.describeColumn(entry, column, detail));
  return answer(DESCRIBE_COLUMNS, async (run) =>
    layout.describeEntry(await subjectOf(run, entry, partition, detail !== 'plain'), detail),
  );
}

export async function describeQuery({ query }: StatementOf<'describeQuery'>, context: Context): Promise<Command> {
  return answerWith({ columns: DESCRIBE_COLUMNS, rows: sparkColumnRows((await analyze(context, query)).columns) });
}

export async function describeDatabase(
  { database, extended }: StatementOf<'describeDatabase'>,
  context: Context,
): Promise<Command> {
  return answerWith(layoutOf(context).describeDatabase(await context.database(database), extended));
}
