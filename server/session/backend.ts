import { openCatalog, type Catalog } from '../../catalog/catalog.js';
import { SkepError } from '../../catalog/errors.js';
import { SessionState } from '../commands/session-state.js';
import { DuckDbEngine } from '../engine/duckdb/engine.js';
import type { Engine } from '../engine/engine.js';
import { Settings } from '../settings/settings.js';
import type { Operation } from './operation.js';
import { Session, type Handles } from './session.js';

export interface BackendOptions {
  readonly dataDirectory: string;
  /** By default `warehouse/` in the data directory. */
  readonly warehouse?: string;
  /** Folders beside the warehouse that SQL may name. */
  readonly allowedPaths: readonly string[];
  readonly settings: Settings;
}

export interface SessionOptions {
  readonly user: string;
  readonly database?: string;
  readonly settings?: ReadonlyMap<string, string>;
  readonly variables?: ReadonlyMap<string, string>;
}

/** What every front door talks to: the sessions of one data directory. */
export class Backend {
  private readonly handles: Handles = { sessions: new Map(), operations: new Map() };

  private constructor(
    readonly settings: Settings,
    private readonly catalog: Catalog,
    private readonly engine: Engine,
  ) {}

  static async open(options: BackendOptions): Promise<Backend> {
    const catalog = await openCatalog(options);
    const engine = new DuckDbEngine(options);
    await engine.warmUp().catch(async (error: unknown) => {
      await catalog.close();
      throw error;
    });
    return new Backend(options.settings, catalog, engine);
  }

  async openSession(options: SessionOptions): Promise<Session> {
    const settings = new Settings(this.settings);
    for (const [key, value] of options.settings ?? []) settings.set(key, value);
    const state = new SessionState({ catalog: this.catalog, engine: this.engine, settings, user: options.user });
    for (const [name, value] of options.variables ?? []) state.variables.set(name, value);
    if (options.database) await state.use(options.database);
    return new Session(state, this.handles);
  }

  session(handle: string): Session {
    const session = this.handles.sessions.get(handle);
    if (!session || session.isClosed)
      throw new SkepError('badRequest', 'Invalid SessionHandle: no such session is open');
    session.touch();
    return session;
  }

  findOperation(handle: string): { readonly session: Session; readonly operation: Operation } | undefined {
    const found = this.handles.operations.get(handle);
    found?.session.touch();
    return found;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.handles.sessions.values()].map((session) => session.close()));
    await this.engine.close();
    await this.catalog.close();
  }
}
