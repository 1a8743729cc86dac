/** Tells an alias without AS from the keyword that starts the next clause. */
import type { TokenCursor } from './cursor.js';

const ALWAYS_KEYWORDS = new Set(
  `FROM WHERE HAVING UNION INTERSECT EXCEPT MINUS JOIN INNER CROSS NATURAL ON USING SELECT INSERT WHEN THEN ELSE
   FOR AND OR NOT IN IS AS SET WITH TABLESAMPLE`.split(/\s+/),
);

/** These are keywords only before one of the given tokens. */
const KEYWORDS_BEFORE: Readonly<Record<string, readonly string[]>> = {
  GROUP: ['BY'],
  ORDER: ['BY'],
  SORT: ['BY'],
  CLUSTER: ['BY'],
  DISTRIBUTE: ['BY'],
  LEFT: ['JOIN', 'OUTER', 'SEMI', 'ANTI'],
  RIGHT: ['JOIN', 'OUTER'],
  FULL: ['JOIN', 'OUTER'],
  SEMI: ['JOIN'],
  ANTI: ['JOIN'],
  LATERAL: ['VIEW'],
  PIVOT: ['('],
  UNPIVOT: ['(', 'INCLUDE', 'EXCLUDE'],
};

/** These are keywords unless the item ends right after them. */
const CLAUSE_STARTS = new Set(['LIMIT', 'OFFSET', 'WINDOW', 'QUALIFY', 'VALUES']);

/** These words start a script only if its command follows. */
export function atMapOrReduce(cursor: TokenCursor): boolean {
  if (!cursor.at('MAP') && !cursor.at('REDUCE')) return false;
  for (let ahead = 1; cursor.peek(ahead).kind !== 'end' && cursor.peek(ahead).key !== 'SELECT'; ahead++) {
    if (cursor.peek(ahead).key === 'USING') return cursor.peek(ahead + 1).kind === 'string';
  }
  return false;
}

function atImplicitAlias(cursor: TokenCursor): boolean {
  if (!cursor.atIdentifier()) return false;
  const { key } = cursor.peek();
  if (ALWAYS_KEYWORDS.has(key) || atMapOrReduce(cursor)) return false;
  const next = cursor.peek(1);
  if (CLAUSE_STARTS.has(key)) return next.kind === 'end' || [',', ')', 'FROM'].includes(next.key);
  return !KEYWORDS_BEFORE[key]?.includes(next.key);
}

export function parseAlias(cursor: TokenCursor): string | undefined {
  return cursor.accept('AS') || atImplicitAlias(cursor) ? cursor.identifier('an alias') : undefined;
}

export const parseNameList = (cursor: TokenCursor): string[] => cursor.parenthesizedList(() => cursor.identifier());
