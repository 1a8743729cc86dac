/** Writes a script's input as text, runs its program, and reads what that wrote. */
import { join } from 'node:path';
import type { Properties } from '../../../../catalog/descriptors.js';
import { mapRows, withPlainStrings, type Layout } from '../../../../catalog/formats/codec.js';
import { lazySimple } from '../../../../catalog/formats/text/lazy-simple.js';
import { writeLines } from '../../../../catalog/formats/text/lines.js';
import { isNested, STRING, type Field } from '../../../../catalog/types.js';
import { typesOf, type Row } from '../../../../catalog/values.js';
import type { Batch } from '../../../../catalog/vector.js';
import { FORMAT_RULES } from '../../../dialects/formats.js';
import type { Emitter } from '../../../sql/emit/emitter.js';
import { joinSql, sql, type Sql } from '../../../sql/emit/sql.js';
import { duckType, typedNull } from '../../../sql/emit/types.js';
import { outputOf, type Script } from '../../../sql/plan/relation.js';
import type { BatchStream } from '../../batch.js';
import { runProgram } from '../../user-code/program.js';
import { valuePrinter } from '../../value-text.js';
import { exactFiles, sourceColumn, type FormatContext } from '../formats/format.js';

function textLayout(columns: readonly Field[], properties: Properties, emitter: Emitter): Layout {
  const { serdeVersion, instants } = FORMAT_RULES[emitter.dialect];
  return { columns, properties, rules: { serdeVersion, instants }, zone: emitter.timestampZone };
}

async function* batchesOf(stream: BatchStream): AsyncIterable<Batch> {
  for (let batch = await stream.next(); batch; batch = await stream.next()) yield batch;
}

/** Gives how many rows there were. */
async function writeInput(
  script: Script,
  input: Sql,
  path: string,
  { database, emitter, signal }: FormatContext,
): Promise<number> {
  const columns = outputOf(script.input);
  const asJson = columns.map(({ type }) =>
    script.nestedAsJson && isNested(type) ? valuePrinter(type, emitter.settings) : undefined,
  );
  const layout = textLayout(
    columns.map((column, i) => (asJson[i] ? { ...column, type: STRING } : column)),
    script.inputFormat,
    emitter,
  );
  const print = lazySimple.writer(layout);
  let rowCount = 0;
  const lineOf = (row: Row): string => {
    rowCount++;
    return print(row.map((value, i) => (value === null ? null : (asJson[i]?.(value) ?? value))));
  };
  const stream = await database.stream(input, typesOf(columns), signal);
  try {
    await writeLines(path, mapRows(batchesOf(stream), lineOf), { encoding: lazySimple.encoding(layout) });
    return rowCount;
  } finally {
    await stream.close();
  }
}

/** Gives the script's rows, which can be read while `folder` lasts. */
export async function applyScript(script: Script, input: Sql, folder: string, context: FormatContext): Promise<Sql> {
  const { emitter, signal, workers } = context;
  const paths = { directory: join(folder, 'work'), input: join(folder, 'input'), output: join(folder, 'output') };
  const noRows = sql`SELECT ${joinSql(script.output.map(({ type }) => typedNull(type)))} WHERE false`;
  // Neither server starts a program for no rows.
  if ((await writeInput(script, input, paths.input, context)) === 0) return noRows;
  await runProgram(script, paths, emitter.dialect, signal);
  const layout = textLayout(script.output, script.outputFormat, emitter);
  const file = await workers.run(
    'decode',
    { codec: 'lazySimple', path: paths.output, layout, output: join(folder, 'rows.parquet') },
    signal,
  );
  if (!file) return noRows;
  const values = script.output.map(
    ({ type }, i) => sql`(${emitter.cast(sourceColumn(i), withPlainStrings(type), type)})::${duckType(type)}`,
  );
  return sql`SELECT ${joinSql(values)} FROM read_parquet(${exactFiles([file.path])}) AS s`;
}
