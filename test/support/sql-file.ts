/** Reads the format that test/sql/README.md describes. */

const DIALECTS = ['hive', 'spark'];

const newCase = (title, dialects) => ({ title, dialects, steps: [] });

/** Gives cases of `{ title, dialects, steps }`. A step is `{ line, sql, expected }` or `{ file, lines }`. */
export function parseSqlFile(text) {
  const setUp = newCase('', DIALECTS);
  const cases = [];
  let current = setUp;
  let unfinished;
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const fail = (why) => {
      throw new Error(`Line ${index + 1}: ${why}`);
    };
    const [, directive, argument] = /^-- (case|dialects?|file): *(.*)$/.exec(line) ?? [];
    const [, only, answer] = /^--(hive|spark)?> ?(.*)$/.exec(line) ?? [];
    const last = current.steps.at(-1);
    if (unfinished && (directive || answer !== undefined)) fail('the statement above does not end with a semicolon');
    if (directive === 'case') {
      cases.push((current = newCase(argument, setUp.dialects)));
    } else if (directive === 'file') {
      current.steps.push({ file: argument, lines: [] });
    } else if (directive) {
      current.dialects = argument.split(/[ ,]+/);
      if (!current.dialects.every((name) => DIALECTS.includes(name))) fail(`unknown dialect in '${argument}'`);
    } else if (answer !== undefined) {
      if (!last?.expected) fail('an answer needs a statement');
      for (const dialect of only ? [only] : DIALECTS) last.expected[dialect].push(answer);
    } else if (line.startsWith('--|')) {
      if (!last?.lines) fail('content needs a `-- file:` line');
      last.lines.push(line.slice('--| '.length));
    } else if (unfinished || !/^\s*(--.*)?$/.test(line)) {
      if (!unfinished)
        current.steps.push((unfinished = { line: index + 1, sql: '', expected: { hive: [], spark: [] } }));
      unfinished.sql += /;\s*$/.test(line) ? line.replace(/;\s*$/, '') : `${line}\n`;
      if (/;\s*$/.test(line)) unfinished = undefined;
    }
  }
  if (unfinished) throw new Error(`Line ${unfinished.line}: the statement does not end with a semicolon`);
  for (const { title, dialects, steps } of cases) {
    const unchecked = dialects.find((dialect) => !steps.some((step) => step.expected?.[dialect].length));
    if (unchecked) throw new Error(`The case '${title}' expects nothing in the ${unchecked} dialect`);
  }
  return cases.map((each) => ({ ...each, steps: [...setUp.steps, ...each.steps] }));
}

const CELL = /\s*("(?:[^"\\]|\\.)*"|.*?)\s*(?:\||$)/gy;

/** The cells of an answer's line: text, or null for NULL. */
export function cellsOf(line) {
  const cells = [];
  for (const [whole, cell] of line.matchAll(CELL)) {
    cells.push(cell === 'NULL' ? null : /^"(?:[^"\\]|\\.)*"$/.test(cell) ? JSON.parse(cell) : cell);
    if (!whole.endsWith('|')) break;
  }
  return cells;
}
