import { mapGroups } from '../codec.js';
import { checkedRecord } from '../limits.js';
import type { Options } from '../options.js';
import { javaTrim } from '../scalars/numbers.js';
import { sourceShape } from '../sources.js';
import { readLines, withoutEnds } from '../text/lines.js';
import { CsvSplitter, csvSyntax, type CsvRecord } from './syntax.js';

export const isBlankRow = ({ cells }: CsvRecord): boolean => cells.every((cell) => !cell?.trim());

/** The records of a file, its header among them, without comments and blank lines. */
export async function* readRecords(path: string, options: Options): AsyncIterable<CsvRecord[]> {
  const syntax = csvSyntax(options, 'read');
  const splitter = new CsvSplitter(syntax);
  const [spansLines, skipsBlankRows] = [options.flag('multiLine'), options.flag('skipBlankRows')];
  const isSkipped = (line: string): boolean =>
    javaTrim(line) === '' || (syntax.comment !== '' && line.startsWith(syntax.comment));
  let unfinished: string | undefined;

  const recordsIn = (lines: readonly string[]): CsvRecord[] => {
    const records: CsvRecord[] = [];
    for (const line of lines) {
      if (unfinished === undefined && isSkipped(line)) continue;
      const text = unfinished === undefined ? line : `${unfinished}\n${line}`;
      const record = unfinished === undefined || line.includes(syntax.quote) ? splitter.split(text) : undefined;
      unfinished = !record || (record.open && spansLines) ? checkedRecord(text) : undefined;
      if (record && unfinished === undefined && !(skipsBlankRows && isBlankRow(record))) records.push(record);
    }
    return records;
  };

  const lines = withoutEnds(readLines(path, sourceShape(options)), options.number('skipRows') ?? 0);
  yield* mapGroups(lines, recordsIn);
  if (unfinished !== undefined) yield [splitter.split(unfinished)];
}
