import { emitterFor } from '../../sql/emit/emitter.js';
import type { EngineContext } from '../engine.js';
import { isUnexplained } from './errors.js';
import type { FormatContext, FormatServices } from './formats/format.js';

/** What the engine holds for one statement while it runs. */
export class RunningStatement {
  readonly context: FormatContext;
  private readonly releases: (() => Promise<void>)[] = [];
  private readonly diagnoses: (() => Promise<void>)[] = [];

  constructor(services: FormatServices, { settings, signal }: EngineContext) {
    this.context = {
      ...services,
      emitter: emitterFor(settings),
      signal,
      onEnd: (release) => this.releases.push(release),
      onUnexplainedFailure: (diagnose) => this.diagnoses.push(diagnose),
    };
  }

  /** Waits for a step of the statement. If DuckDB fails without naming a cause, looks for one. */
  async watch<Result>(step: Promise<Result>): Promise<Result> {
    try {
      return await step;
    } catch (error) {
      if (isUnexplained(error)) for (const diagnose of this.diagnoses) await diagnose();
      throw error;
    }
  }

  /** Safe to call twice. */
  async end(): Promise<void> {
    for (const release of this.releases.splice(0)) await release();
  }
}
