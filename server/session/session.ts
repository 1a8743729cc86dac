import { SkepError } from '../../catalog/errors.js';
import { prepareStatement } from '../commands/prepare.js';
import { withoutSecrets } from '../commands/secrets.js';
import type { SessionState } from '../commands/session-state.js';
import { streamOfRows } from '../engine/values.js';
import { Settings } from '../settings/settings.js';
import type { Parameter } from '../sql/syntax/parameters.js';
import { LONGEST_KEPT_SQL, type History } from './history.js';
import { idleSessionTimeout, queryTimeout, startTimer } from './limits.js';
import type { Listing } from './metadata/listing.js';
import { newHandle, Operation, type Preparation } from './operation.js';

export interface StatementOptions {
  /** For this statement alone. */
  readonly settings?: ReadonlyMap<string, string>;
  /** The values of its `?` marks. */
  readonly parameters?: readonly Parameter[];
  /** 0 for none. */
  readonly timeoutMs?: number;
  /** If so, the call returns once the statement is compiled, and a later failure shows in the operation. */
  readonly background?: boolean;
  /** Aborts if the caller leaves before the call returns. */
  readonly signal?: AbortSignal;
}

/** Where the back end finds sessions and operations by their handles. */
export interface Handles {
  readonly sessions: Map<string, Session>;
  readonly operations: Map<string, { readonly session: Session; readonly operation: Operation }>;
}

export class Session {
  readonly handle = newHandle();
  private readonly operations = new Set<Operation>();
  private readonly idleTimer?: NodeJS.Timeout;
  private closing?: Promise<void>;

  constructor(
    readonly state: SessionState,
    private readonly handles: Handles,
    private readonly history: History,
  ) {
    handles.sessions.set(this.handle, this);
    this.idleTimer = startTimer(state.settings.get(idleSessionTimeout), () => {
      if ([...this.operations].some((operation) => operation.isBusy)) this.touch();
      else this.abandon();
    });
  }

  touch(): void {
    this.idleTimer?.refresh();
  }

  async execute(sqlText: string, options: StatementOptions = {}): Promise<Operation> {
    const settings = new Settings(this.state.settings);
    for (const [key, value] of options.settings ?? []) settings.set(key, value);
    const { state } = this;
    const prepare: Preparation = async (signal) => {
      const statement = await prepareStatement(sqlText, { ...options, session: state, settings, signal });
      return sqlText.length > LONGEST_KEPT_SQL ? { ...statement, plans: undefined } : statement;
    };
    const operation = this.start(prepare, settings, options.timeoutMs);
    // A copy, since a slice of a string keeps the whole of it alive.
    const sql = structuredClone(withoutSecrets(sqlText.slice(0, LONGEST_KEPT_SQL)));
    this.history.add({ operation, sql, user: state.user, database: state.database });
    return this.waitFor(operation, options);
  }

  /** Runs a metadata call to its end. */
  async list(listing: (state: SessionState) => Listing | Promise<Listing>): Promise<Operation> {
    const prepare: Preparation = async () => {
      const { columns, rows } = await listing(this.state);
      return { columns, run: () => Promise.resolve({ rows: streamOfRows(columns, rows) }) };
    };
    return this.waitFor(this.start(prepare, this.state.settings), {});
  }

  async closeOperation(operation: Operation): Promise<void> {
    this.handles.operations.delete(operation.handle);
    await operation.close();
    this.operations.delete(operation);
  }

  /** Stops the session's statements and drops its temporary objects. Safe to call twice. */
  close(): Promise<void> {
    return (this.closing ??= this.release());
  }

  /** Closes a session whose client is gone, so that nobody waits for the outcome. */
  abandon(): void {
    this.close().catch(console.error);
  }

  get isClosed(): boolean {
    return this.closing !== undefined;
  }

  private async release(): Promise<void> {
    clearTimeout(this.idleTimer);
    try {
      await Promise.all([...this.operations].map((operation) => this.closeOperation(operation)));
      await this.state.dispose();
    } finally {
      this.handles.sessions.delete(this.handle);
    }
  }

  private start(prepare: Preparation, settings: Settings, timeoutMs = 0): Operation {
    if (this.isClosed) throw new SkepError('badRequest', 'The session is closed');
    const timeouts = [timeoutMs, settings.get(queryTimeout)].filter((ms) => ms > 0);
    const operation = new Operation(prepare, settings, timeouts.length > 0 ? Math.min(...timeouts) : 0);
    this.operations.add(operation);
    this.handles.operations.set(operation.handle, { session: this, operation });
    return operation;
  }

  private async waitFor(operation: Operation, options: StatementOptions): Promise<Operation> {
    const cancel = (): void => void operation.cancel();
    if (options.signal?.aborted) cancel();
    options.signal?.addEventListener('abort', cancel);
    const failure = await (options.background ? operation.compiled : operation.settled.then(() => operation.error));
    options.signal?.removeEventListener('abort', cancel);
    if (!failure) return operation;
    await this.closeOperation(operation);
    throw failure;
  }
}
