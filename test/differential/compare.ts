/** Decides whether two servers gave the same answer. */

const textOf = (cell) => (cell instanceof Uint8Array ? Buffer.from(cell).toString('hex') : String(cell));

function sameCell(a, b, type) {
  if (a === null || b === null) return a === b;
  if (type !== 'float' && type !== 'double') return textOf(a) === textOf(b);
  const tolerance = type === 'float' ? 1e-6 : 1e-9;
  return Object.is(a, b) || Math.abs(a - b) <= Math.max(1e-12, tolerance * Math.min(Math.abs(a), Math.abs(b)));
}

const sortKey = (row) =>
  row.map((cell) => (typeof cell === 'number' ? cell.toExponential(5) : textOf(cell))).join('\0');
const sorted = (rows) => rows.toSorted((a, b) => sortKey(a).localeCompare(sortKey(b)));

/** What differs between two `{ types, rows }`, or undefined. Rows may come in any order. */
export function difference(ours, theirs) {
  if (ours.types.join() !== theirs.types.join()) return `types ${ours.types.join()}, expected ${theirs.types.join()}`;
  if (ours.rows.length !== theirs.rows.length) return `${ours.rows.length} rows, expected ${theirs.rows.length}`;
  const expected = sorted(theirs.rows);
  const rows = sorted(ours.rows);
  const index = rows.findIndex((row, i) => row.some((cell, j) => !sameCell(cell, expected[i][j], ours.types[j])));
  const shown = (row) => JSON.stringify(row.map((cell) => (cell === null ? null : textOf(cell))));
  return index < 0 ? undefined : `row ${shown(rows[index])}, expected ${shown(expected[index])}`;
}
