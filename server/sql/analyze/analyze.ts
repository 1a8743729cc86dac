/** The analyzer's entry: a query's tree in, a typed plan out. */
import type { Field } from '../../../catalog/types.js';
import { optimize } from '../plan/optimize.js';
import { outputOf, type QueryPlan } from '../plan/relation.js';
import type { Query } from '../syntax/ast.js';
import type { QueryContext } from './context.js';
import { findTables, type AnalysisEnvironment } from './environment.js';
import { analyzeQueryNode } from './query.js';

/** `targets` are the columns that an INSERT fills from the query. If it is VALUES, it then has their types. */
export async function analyzeQuery(
  query: Query,
  environment: AnalysisEnvironment,
  targets?: readonly Field[],
): Promise<QueryPlan> {
  const { settings, database, user } = environment;
  const context: QueryContext = {
    ...{ settings, database, user, dialect: settings.dialect, startedAt: Date.now() },
    tables: await findTables(query, environment),
    commonTables: new Map(),
    views: [],
    insertedValues: targets && query.body.kind === 'values' ? { node: query.body, columns: targets } : undefined,
  };
  const { relation, labels } = analyzeQueryNode(query, context);
  return { root: optimize(relation), columns: outputOf(relation).map(({ name, type }) => ({ name, type })), labels };
}
