/** What the metadata calls share. Their columns are JDBC's, and some clients read them by position. */
import { STRING, type DataType, type Field } from '../../../catalog/types.js';
import type { Row, Value } from '../../../catalog/values.js';

export interface Listing {
  readonly columns: readonly Field[];
  readonly rows: readonly Row[];
}

type Columns<Name extends string> = Readonly<Record<Name, DataType>>;

export const textColumns = <Name extends string>(...names: Name[]): Columns<Name> =>
  Object.fromEntries(names.map((name) => [name, STRING])) as Columns<Name>;

/** A column that a record leaves out is NULL. */
export function listing<Name extends string>(
  columns: Columns<Name>,
  records: readonly Partial<Record<NoInfer<Name>, Value>>[],
): Listing {
  const names = Object.keys(columns) as Name[];
  return {
    columns: names.map((name) => ({ name, type: columns[name] })),
    rows: records.map((record) => names.map((name) => record[name] ?? null)),
  };
}

const WILDCARDS: Readonly<Partial<Record<string, string>>> = { '%': '.*', '*': '.*', '.*': '.*', _: '.', '|': '|' };

/**
 * Matches names as JDBC's patterns do (`%`, `_`, a backslash to escape), in any letter case. HiveServer2 lets some of a
 * regular expression through, and impyla relies on `.*`. No pattern matches everything.
 */
export function nameMatcher(pattern: string | undefined): (name: string) => boolean {
  if (pattern === undefined) return () => true;
  const source = pattern.replace(/\\.|\.\*|./gs, (token) => WILDCARDS[token] ?? token.slice(-1).replace(/\W/, '\\$&'));
  const expression = new RegExp(`^(?:${source.replace(/(?<!\\)(\.\*)+/g, '.*')})$`, 'is');
  return (name) => expression.test(name);
}
