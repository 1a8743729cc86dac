/** Queries, and EXPLAIN. */
import type { QueryPlan, Scan } from '../sql/plan/relation.js';
import { partitionName } from '../../catalog/partitions.js';
import { explainPlan } from '../sql/plan/explain.js';
import { scansOf } from '../sql/plan/traversal.js';
import type { Query } from '../sql/syntax/ast.js';
import type { StatementOf } from '../sql/syntax/statements/ast.js';
import { analyze } from './analysis.js';
import { answer, type Command, textRows } from './command.js';
import type { Context } from './context.js';
import type { Run } from './run.js';

const PARTITIONS_NAMED = 10;

export async function query(statement: Query, context: Context): Promise<Command> {
  const plan = await analyze(context, statement);
  return {
    columns: plan.columns.map(({ type }, i) => ({ name: plan.labels[i], type })),
    plans: [plan],
    run: async (run) => ({ rows: await run.stream(plan) }),
  };
}

/** `explained` is compiled and never run. */
export function explain({ mode, statement }: StatementOf<'explain'>, context: Context, explained: Command): Command {
  context.exclusiveLocks.clear();
  return answer(context.rules.planColumns, async (run) => {
    const lines =
      statement.kind === 'query' ? [] : [`Command ${statement.kind.replace(/[A-Z]/g, ' $&').toUpperCase()}`];
    for (const plan of explained.plans ?? []) {
      const { description, sparkSql } = await context.session.engine.routeOf(plan, run.engineContext());
      lines.push(`Engine ${description}`, ...(await planLines(run, plan)));
      if (sparkSql && mode === 'EXTENDED') lines.push(`Spark SQL ${sparkSql}`);
    }
    // Tools read Hive's formatted plan as JSON.
    if (mode === 'FORMATTED' && context.dialect === 'hive') return [[JSON.stringify({ plan: lines })]];
    return textRows(context, lines.join('\n'));
  });
}

async function planLines(run: Run, plan: QueryPlan): Promise<string[]> {
  const notes = new Map<Scan, string>();
  for (const scan of scansOf(plan).filter(({ table }) => table.partitionColumns.length > 0)) {
    const partitions = await run.context.session.engine.local.partitionsRead(scan, run.engineContext());
    const names = partitions
      .slice(0, PARTITIONS_NAMED)
      .map(({ values }) => partitionName(scan.table.partitionColumns, values));
    notes.set(
      scan,
      `partitions read: ${partitions.length} [${[...names, ...(partitions.length > names.length ? ['...'] : [])].join(', ')}]`,
    );
  }
  return explainPlan(plan, (scan) => notes.get(scan) ?? '');
}
