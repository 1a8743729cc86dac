/**
 * Tells whether DuckDB's own CSV reader and casts read a delimited file exactly as Hive does. They do not for blank
 * lines, carriage returns, bad bytes, or cells such as `12.9` in an INT column, which DuckDB rounds and Hive cuts.
 */
import { isUtf8 } from 'node:buffer';
import { INTEGRAL_BITS, type DataType } from '../../types.js';
import type { Layout } from '../codec.js';
import { codecOfFile } from '../compression/hadoop.js';
import { OpenFile } from '../files.js';
import { Options } from '../options.js';
import { escapeRegex } from '../scalars/date-pattern.js';
import { delimitersOf } from './delimiters.js';
import { BYTES, isUtf8Name } from './encodings.js';
import { declaredEncoding, lineOptions } from './serde.js';

const MONTH_AND_DAY = '(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31';
const LEAP_YEAR = '\\d\\d(?:0[48]|[2468][048]|[13579][26])|2000';
const DATE = `(?:(?!0000)\\d{4}-(?:${MONTH_AND_DAY})|(?:${LEAP_YEAR})-02-29)`;

/** The forms of a cell on which both agree. Undefined for a type that only strings, or only Skep's reader, can be. */
function agreedForms(type: DataType): string | undefined {
  if (type.kind in INTEGRAL_BITS) return '-?\\d+';
  switch (type.kind) {
    case 'boolean':
      return 'true|false|TRUE|FALSE';
    case 'float':
      return '-?\\d{1,9}(?:\\.\\d+)?(?:[eE][+-]?[0-2]?\\d)?|NaN|-?Infinity';
    case 'double':
      return '-?\\d{1,99}(?:\\.\\d+)?(?:[eE][+-]?1?\\d\\d?)?|NaN|-?Infinity';
    case 'decimal':
      return type.scale === 0 ? '-?\\d+' : `-?\\d+(?:\\.\\d{1,${type.scale}})?`;
    case 'date':
      return DATE;
    case 'timestamp':
    case 'timestamp_ntz':
      return `${DATE} (?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{1,6})?`;
    default:
      return undefined;
  }
}

/** Whether DuckDB can be told all that the table's properties say, for these of its columns. */
export function suitsNativeReader(layout: Layout, types: readonly DataType[]): boolean {
  const { separators, escape, nullText, lastColumnTakesRest } = delimitersOf(layout.properties);
  const { footerLines, separator } = lineOptions(layout);
  const timestampsArePlain = layout.zone === 'UTC' && !new Options(layout.properties).text('timestamp.formats');
  const isPlain = (type: DataType): boolean =>
    type.kind.startsWith('timestamp') ? timestampsArePlain : /string|char/.test(type.kind) || !!agreedForms(type);
  return (
    !layout.inSequenceFile &&
    isUtf8Name(declaredEncoding(layout)) &&
    /^[^\0\n\r\w.:+\- \x80-\xff]$/.test(separators[0]) &&
    /^[ -~]*$/.test(nullText) &&
    !nullText.includes(separators[0]) &&
    !(escape || lastColumnTakesRest || footerLines || separator) &&
    types.every(isPlain)
  );
}

/** Matches a line, which may have fewer cells than the table has columns, or more. */
function linePattern(layout: Layout): string {
  const { separators, nullText } = delimitersOf(layout.properties);
  const separator = escapeRegex(separators[0]);
  const forms = layout.columns.map((column) => agreedForms(column.type));
  const cells = forms
    .slice(0, forms.findLastIndex((form) => form !== undefined) + 1)
    .map((form) => (form ? `(?:${form}|${escapeRegex(nullText)}|)` : `[^${separator}\\n]*`));
  return `(?!\\n)${cells.map((cell) => `${cell}(?:${separator}|(?=\\n))`).join('')}[^\\n]*\\n`;
}

/** Also the longest line that passes, well within DuckDB's limit. */
const WINDOW = 1 << 20;

export async function isPlainText(path: string, layout: Layout): Promise<boolean> {
  if (codecOfFile(path)) return false;
  const [headerLine, dataLine] = [/[^\n]+\n/y, new RegExp(linePattern(layout), 'y')];
  let { headerLines } = lineOptions(layout);
  return OpenFile.using(path, async (file) => {
    for (let start = 0; start < file.size;) {
      const window = await file.range(start, Math.min(WINDOW, file.size - start));
      const bytes = start + window.length === file.size ? window : window.subarray(0, window.lastIndexOf('\n') + 1);
      if (bytes.length === 0 || bytes.includes('\r') || !isUtf8(bytes)) return false;
      let text = bytes.toString(BYTES);
      if (!text.endsWith('\n')) text += '\n';
      for (let position = 0; position < text.length;) {
        const line = headerLines-- > 0 ? headerLine : dataLine;
        line.lastIndex = position;
        if (!line.test(text)) return false;
        position = line.lastIndex;
      }
      start += bytes.length;
    }
    return true;
  });
}
