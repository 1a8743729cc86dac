/** Tables and schemas as text, in Spark's layout. */
import type { Field } from './connection.js';

const LONGEST_CELL = 20;

function shown(text: string, truncate: boolean): string {
  const visible = text.replace(/\p{Cc}/gu, (control) =>
    JSON.stringify(control)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );
  const letters = Array.from(visible);
  return truncate && letters.length > LONGEST_CELL ? `${letters.slice(0, LONGEST_CELL - 3).join('')}...` : visible;
}

/** Chinese, Japanese and Korean letters take two cells of a terminal. */
const widthOf = (text: string): number =>
  Array.from(text).length + (text.match(/[\p{Script=Han}\p{Script=Hangul}\u3000-\u30ff\uff01-\uff60]/gu)?.length ?? 0);

export function tableText(
  columns: readonly Field[],
  rows: readonly (readonly (string | null)[])[],
  truncate: boolean,
): string {
  const cells = [columns.map(({ name }) => name), ...rows].map((row) =>
    row.map((cell) => shown(cell ?? 'NULL', truncate)),
  );
  const widths = columns.map((_, i) => cells.reduce((widest, row) => Math.max(widest, widthOf(row[i])), 3));
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const [header, ...body] = cells.map(
    (row) => `|${row.map((cell, i) => ' '.repeat(widths[i] - widthOf(cell)) + cell).join('|')}|`,
  );
  return [rule, header, rule, ...body, rule].join('\n');
}

export const schemaText = (fields: readonly Field[]): string =>
  [
    'root',
    ...fields.map(({ name, type }) => ` |-- ${shown(name, false)}: ${shown(type, false)} (nullable = true)`),
  ].join('\n');
