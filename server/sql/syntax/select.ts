/** Parses one SELECT block. */
import { parseAlias, parseNameList } from './aliases.js';
import type { Expression, GroupBy, GroupingElement, Select, SelectItem, TableReference } from './ast.js';
import type { TokenCursor } from './cursor.js';
import { parseExpression } from './expressions.js';
import { rowItems } from './queries.js';
import { parseFrom, parseLateralViews } from './tables.js';
import { atScript, parseScript } from './transform.js';
import { parseWindowClause } from './windows.js';

export function selectAll(from: TableReference): Select {
  const { position } = from;
  return {
    kind: 'select',
    items: [{ expression: { kind: 'star', qualifier: [], position }, aliases: [] }],
    from,
    position,
  };
}

/** `leadingFrom` is a FROM clause that stood before the word SELECT. */
export function parseSelect(cursor: TokenCursor, leadingFrom?: TableReference): Select {
  const { position } = cursor;
  const list = atScript(cursor) ? parseScript(cursor) : parseSelectList(cursor);
  const from = parseSource(cursor, leadingFrom);
  const where = cursor.accept('WHERE') ? parseExpression(cursor) : undefined;
  const groupBy = cursor.at('GROUP', 'BY') ? parseGroupBy(cursor) : undefined;
  const having = cursor.accept('HAVING') ? parseExpression(cursor) : undefined;
  const windows = parseWindowClause(cursor);
  const qualify = cursor.accept('QUALIFY') ? parseExpression(cursor) : undefined;
  return { kind: 'select', ...list, from, where, groupBy, having, windows, qualify, position };
}

function parseSelectList(cursor: TokenCursor): Pick<Select, 'hints' | 'distinct' | 'items'> {
  cursor.expect('SELECT');
  const hints = [];
  while (cursor.peek().kind === 'hint') hints.push(cursor.next().value);
  const distinct = cursor.accept('DISTINCT');
  if (![',', 'FROM'].includes(cursor.peek(1).key)) cursor.accept('ALL');
  return { hints, distinct, items: cursor.list(() => parseSelectItem(cursor)) };
}

function parseSource(cursor: TokenCursor, leadingFrom?: TableReference): TableReference | undefined {
  if (leadingFrom) return parseLateralViews(cursor, leadingFrom);
  if (cursor.at('FROM')) return parseFrom(cursor);
  if (!cursor.at('LATERAL', 'VIEW')) return undefined;
  const { position } = cursor;
  const oneRow: Select = { kind: 'select', items: [], position };
  return parseLateralViews(cursor, { kind: 'derived', query: { kind: 'query', body: oneRow, position }, position });
}

export function parseSelectItem(cursor: TokenCursor): SelectItem {
  const expression = parseExpression(cursor);
  if (cursor.at('AS', '(')) {
    cursor.next();
    return { expression, aliases: parseNameList(cursor) };
  }
  const alias = parseAlias(cursor);
  return { expression, aliases: alias === undefined ? [] : [alias] };
}

function parseGroupBy(cursor: TokenCursor): GroupBy {
  const { position } = cursor;
  cursor.expect('GROUP', 'BY');
  const elements = cursor.list(() => parseGroupingElement(cursor));
  const keys = elements.flatMap((element) => (element.kind === 'keys' ? element.keys : []));
  if (cursor.at('GROUPING', 'SETS')) return { elements: [parseGroupingElement(cursor)], declaredKeys: keys, position };
  if (!cursor.at('WITH', 'ROLLUP') && !cursor.at('WITH', 'CUBE')) return { elements, position };
  cursor.next();
  const kind = cursor.next().key === 'CUBE' ? 'cube' : 'rollup';
  return { elements: [{ kind, groups: keys.map((key) => [key]) }], position };
}

function parseGroupingElement(cursor: TokenCursor): GroupingElement {
  if (cursor.accept('GROUPING', 'SETS')) {
    return { kind: 'sets', elements: cursor.parenthesizedList(() => parseGroupingElement(cursor)) };
  }
  if (!cursor.at('ROLLUP', '(') && !cursor.at('CUBE', '(')) return { kind: 'keys', keys: parseKeyGroup(cursor) };
  const kind = cursor.next().key === 'CUBE' ? 'cube' : 'rollup';
  return { kind, groups: cursor.parenthesizedList(() => parseKeyGroup(cursor)) };
}

function parseKeyGroup(cursor: TokenCursor): readonly Expression[] {
  return cursor.accept('(', ')') ? [] : rowItems(parseExpression(cursor));
}
