/** Hands each plan to the engine that the session's settings choose. */
import type { QueryPlan } from '../sql/plan/relation.js';
import type { BatchStream } from './batch.js';
import type { Engine, EngineContext, LocalEngine, StagedFile, WriteTarget } from './engine.js';

export class EngineRouter implements Engine {
  constructor(readonly local: LocalEngine) {}

  query(plan: QueryPlan, context: EngineContext): Promise<BatchStream> {
    return this.local.query(plan, context);
  }

  write(plan: QueryPlan, target: WriteTarget, context: EngineContext): Promise<readonly StagedFile[]> {
    return this.local.write(plan, target, context);
  }

  close(): Promise<void> {
    return this.local.close();
  }
}
