/** Parses sort keys, OVER and the WINDOW clause. */
import type { Expression, FrameBoundNode, NamedWindow, SortItem, WindowSpec } from './ast.js';
import type { TokenCursor } from './cursor.js';
import { parseExpression, parseValue } from './expressions.js';

const CLAUSE_WORDS = new Set(['PARTITION', 'DISTRIBUTE', 'CLUSTER', 'ORDER', 'SORT', 'ROWS', 'RANGE']);

export function parseSortItem(cursor: TokenCursor): SortItem {
  const expression = parseExpression(cursor);
  const descending = cursor.acceptAny('ASC', 'DESC') === 'DESC';
  const nullsFirst = cursor.accept('NULLS') ? cursor.expectAny('FIRST', 'LAST') === 'FIRST' : undefined;
  return { expression, descending, nullsFirst };
}

export const ascending = (expression: Expression): SortItem => ({ expression, descending: false });

/** What follows OVER. */
export function parseOver(cursor: TokenCursor): WindowSpec {
  const { position } = cursor;
  if (!cursor.at('(')) return { base: cursor.identifier('a window'), partitionBy: [], orderBy: [], position };
  return cursor.parenthesized(() => {
    const base = cursor.atIdentifier() && !CLAUSE_WORDS.has(cursor.peek().key) ? cursor.identifier() : undefined;
    const clustered = cursor.accept('CLUSTER', 'BY');
    const partitioned = clustered || cursor.accept('PARTITION', 'BY') || cursor.accept('DISTRIBUTE', 'BY');
    const partitionBy = partitioned ? cursor.list(() => parseExpression(cursor)) : [];
    const ordered = cursor.accept('ORDER', 'BY') || cursor.accept('SORT', 'BY');
    const orderBy = ordered ? cursor.list(() => parseSortItem(cursor)) : clustered ? partitionBy.map(ascending) : [];
    return { base, partitionBy, orderBy, frame: parseFrame(cursor), position };
  });
}

function parseFrame(cursor: TokenCursor): WindowSpec['frame'] {
  const word = cursor.acceptAny('ROWS', 'RANGE');
  if (!word) return undefined;
  const unit = word === 'ROWS' ? 'rows' : 'range';
  if (!cursor.accept('BETWEEN')) return { unit, start: parseBound(cursor), end: { kind: 'currentRow' } };
  const start = parseBound(cursor);
  cursor.expect('AND');
  return { unit, start, end: parseBound(cursor) };
}

function parseBound(cursor: TokenCursor): FrameBoundNode {
  if (cursor.accept('CURRENT', 'ROW')) return { kind: 'currentRow' };
  const offset = cursor.accept('UNBOUNDED') ? undefined : parseValue(cursor);
  const preceding = cursor.expectAny('PRECEDING', 'FOLLOWING') === 'PRECEDING';
  if (offset) return { kind: preceding ? 'preceding' : 'following', offset };
  return { kind: preceding ? 'unboundedPreceding' : 'unboundedFollowing' };
}

export function parseWindowClause(cursor: TokenCursor): NamedWindow[] | undefined {
  if (!cursor.accept('WINDOW')) return undefined;
  return cursor.list(() => {
    const name = cursor.identifier('a window name');
    cursor.expect('AS');
    return { name, spec: parseOver(cursor) };
  });
}
