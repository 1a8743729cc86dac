import { openCatalog, type Catalog } from '../../catalog/catalog.js';
import { SessionState } from '../commands/session-state.js';
import { DuckDbEngine } from '../engine/duckdb/engine.js';
import { EngineRouter } from '../engine/router.js';
import { Settings } from '../settings/settings.js';
import { History } from './history.js';
import { Logins, type Authenticator } from './logins.js';
import type { Operation } from './operation.js';
import { removeServerNote } from './server-note.js';
import { Session, type Handles } from './session.js';

export interface BackendOptions {
  readonly dataDirectory: string;
  /** By default `warehouse/` in the data directory. */
  readonly warehouse?: string;
  /** Folders beside the warehouse that SQL may name. */
  readonly allowedPaths: readonly string[];
  readonly settings: Settings;
  /** A client must satisfy one of these, if there are any. */
  readonly authenticators?: readonly Authenticator[];
}

export interface SessionOptions {
  readonly user: string;
  readonly database?: string;
  readonly settings?: ReadonlyMap<string, string>;
  readonly variables?: ReadonlyMap<string, string>;
}

/** What every front door talks to: the sessions of one data directory. */
export class Backend {
  readonly history = new History();
  private readonly handles: Handles = { sessions: new Map(), operations: new Map() };

  private constructor(
    readonly settings: Settings,
    readonly logins: Logins,
    readonly catalog: Catalog,
    private readonly engine: EngineRouter,
  ) {}

  static async open(options: BackendOptions): Promise<Backend> {
    const catalog = await openCatalog(options);
    const engine = new DuckDbEngine(options);
    // A note that a killed server left may name a port that is now another's.
    await Promise.all([engine.warmUp(), removeServerNote(options.dataDirectory)]).catch(async (error: unknown) => {
      await catalog.close();
      throw error;
    });
    return new Backend(options.settings, new Logins(options.authenticators), catalog, new EngineRouter(engine));
  }

  async openSession(options: SessionOptions): Promise<Session> {
    const settings = new Settings(this.settings);
    for (const [key, value] of options.settings ?? []) settings.set(key, value);
    const state = new SessionState({ catalog: this.catalog, engine: this.engine, settings, user: options.user });
    for (const [name, value] of options.variables ?? []) state.variables.set(name, value);
    if (options.database) await state.use(options.database);
    return new Session(state, this.handles, this.history);
  }

  get sessionCount(): number {
    return this.handles.sessions.size;
  }

  /** From 0 to 1, if the engine can tell. */
  progressOf(operation: Operation): number | undefined {
    return operation.isBusy ? this.engine.local.progress(operation.signal) : undefined;
  }

  findSession(handle: string): Session | undefined {
    const session = this.handles.sessions.get(handle);
    session?.touch();
    return session?.isClosed ? undefined : session;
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
