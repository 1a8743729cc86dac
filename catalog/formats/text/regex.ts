/** RegexSerDe: each group of `input.regex` is a column, and a line that does not match as a whole is a row of NULLs. */
import { SkepError } from '../../errors.js';
import { isIntegral, type DataType } from '../../types.js';
import type { Layout } from '../codec.js';
import { Options } from '../options.js';
import { hiveParser, type ScalarParser } from '../scalars/hive.js';
import { parseBoolean, parseInteger } from '../scalars/numbers.js';
import { wholeMatcher } from './java-regex.js';
import type { LineSerde } from './serde.js';

function groupParser(type: DataType, layout: Layout): ScalarParser {
  if (isIntegral(type)) return (text) => parseInteger(text, type.kind);
  return type.kind === 'boolean' ? (text) => parseBoolean(text) ?? false : hiveParser(type, layout);
}

export const regex: LineSerde = {
  name: 'RegexSerDe',

  reader(layout) {
    const options = new Options(layout.properties);
    const pattern = options.text('input.regex');
    if (pattern === undefined) throw new SkepError('invalid', 'RegexSerDe needs the property input.regex');
    const { expression, groups } = wholeMatcher(pattern, options.flag('input.regex.case.insensitive'));
    if (groups !== layout.columns.length) {
      throw new SkepError(
        'invalid',
        `input.regex has ${groups} groups, and the table ${layout.columns.length} columns`,
      );
    }
    const parsers = layout.columns.map((column) => groupParser(column.type, layout));
    return (line) => {
      const match = expression.exec(line);
      return match
        ? parsers.map((parse, i) => (match[i + 1] === undefined ? null : (parse(match[i + 1]) ?? null)))
        : [];
    };
  },
};
