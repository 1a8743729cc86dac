/** Lets a template use a value many times, without repeating what is long or may change. */
import { lambda, sql, type SparkSql } from './text.js';

/** A lambda is interpreted, so up to this length a value is repeated. Spark shares equal parts. */
const REPEATABLE_LENGTH = 400;
const VOLATILE = /\b(randn?|uuid|shuffle|monotonically_increasing_id|aes_encrypt)\(/;

const isRepeatable = (value: SparkSql): boolean => value.length <= REPEATABLE_LENGTH && !VOLATILE.test(value);

let lastMark = 0;

export function evaluatingOnce(values: readonly SparkSql[], template: (values: SparkSql[]) => SparkSql): SparkSql {
  if (values.every(isRepeatable)) return template([...values]);
  // No literal holds a bare NUL.
  const marks = values.map(() => `\0${++lastMark}\0` as SparkSql);
  const draft = template(marks);
  const filled = (fills: readonly SparkSql[]): SparkSql =>
    draft.replace(/\0\d+\0/g, (mark) => fills[marks.indexOf(mark as SparkSql)] ?? mark) as SparkSql;
  const isRepeated = (i: number): boolean => draft.indexOf(marks[i]) !== draft.lastIndexOf(marks[i]);
  if (values.every((value, i) => isRepeatable(value) || !isRepeated(i))) return filled(values);
  // Spark takes no subquery inside a lambda, so each is bound too.
  const bound = values.filter((value) => !isRepeatable(value) || value.includes('SELECT'));
  const members = bound.map((value, i) => sql`'m${i}', ${value}`);
  const body = lambda((row) =>
    filled(values.map((value) => (bound.includes(value) ? sql`${row}.m${bound.indexOf(value)}` : value))),
  );
  return sql`transform(array(named_struct(${members})), ${body})[0]`;
}

export const bind = (value: SparkSql, body: (value: SparkSql) => SparkSql): SparkSql =>
  evaluatingOnce([value], ([bound]) => body(bound));
