/**
 * Habits of files that people save. Spark reads such a file without a word and gives nonsense. Where Skep has to infer
 * the columns, it stops and names the option that settles the matter; an option that is set is never questioned.
 */
import { excerpt, FormatError } from '../errors.js';
import type { Options } from '../options.js';
import { checkEncoding } from '../sources.js';
import { isBlankRow, readRecords } from './records.js';
import { CsvSplitter, csvSyntax, type CsvRecord } from './syntax.js';

const SAMPLE_SIZE = 50;
const OTHER_DELIMITERS = { ';': 'semicolons', '\t': 'tabs', '|': 'bars' };

/** The number of cells that most records have. */
function usualWidth(records: readonly CsvRecord[]): number | undefined {
  const widths = records.map((record) => record.cells.length);
  return widths.find((width) => widths.filter((other) => other === width).length * 2 > widths.length);
}

function checkDelimiter(sample: readonly CsvRecord[], options: Options): void {
  if (options.text('sep', 'delimiter') !== undefined) return;
  const announced = /^"?sep=(.)"?$/.exec(sample[0].text);
  if (announced) {
    if (options.text('skipRows') !== undefined) return;
    throw new FormatError(
      `its first line names a separator. Set the options sep to '${announced[1]}' and skipRows to '1'`,
    );
  }
  for (const [delimiter, name] of Object.entries(OTHER_DELIMITERS)) {
    const splitter = new CsvSplitter({ ...csvSyntax(options, 'read'), delimiter });
    const width = usualWidth(sample.map((record) => splitter.split(record.text))) ?? 1;
    const firstSplit = sample.find((record) => record.text.includes(delimiter));
    if (width > (firstSplit?.cells.length ?? Infinity)) {
      throw new FormatError(
        `its cells seem to be separated by ${name}. Set the option sep to '${delimiter.replace('\t', '\\t')}'`,
      );
    }
  }
}

const filledCells = ({ cells }: CsvRecord): number => cells.filter((cell) => cell?.trim()).length;

function checkTitle([first, ...rest]: readonly CsvRecord[], options: Options): void {
  if (options.text('skipRows') !== undefined) return;
  const body = rest.filter((record) => !isBlankRow(record));
  const width = usualWidth(body) ?? 0;
  const isNarrow = first.cells.length * 2 <= width;
  const isPadded = options.flag('header') && filledCells(first) === 1 && !!first.cells[0] && width > 1;
  if ((isNarrow || isPadded) && body.some((record) => filledCells(record) === width)) {
    throw new FormatError(
      `its first line, ${excerpt(first.text)}, looks like a title. Set the option skipRows to the number of lines above the table, or to '0'`,
    );
  }
}

export async function checkSavedFile(path: string, options: Options): Promise<void> {
  await checkEncoding(path, options);
  const sample: CsvRecord[] = [];
  let hasBlankRow = false;
  let openRecord: CsvRecord | undefined;
  for await (const records of readRecords(path, options)) {
    sample.push(...records.slice(0, SAMPLE_SIZE - sample.length));
    hasBlankRow ||= records.some((record) => record.cells.length > 1 && isBlankRow(record));
    openRecord ??= records.find((record) => record.open);
    if (sample.length === SAMPLE_SIZE) break;
  }
  if (sample.length === 0) return;
  checkDelimiter(sample, options);
  checkTitle(sample, options);
  if (hasBlankRow && options.text('skipBlankRows') === undefined) {
    throw new FormatError(
      "it has rows of empty cells. Set the option skipBlankRows to 'true' to drop them, or to 'false'",
    );
  }
  if (openRecord && options.text('multiLine') === undefined) {
    throw new FormatError(
      `a quote is not closed in the line ${excerpt(openRecord.text)}. If cells span lines, set the option multiLine to 'true'`,
    );
  }
}
