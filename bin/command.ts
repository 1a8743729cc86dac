/** What the module of a subcommand exports. */
export interface Command {
  readonly usage: string;
  /** What it throws is printed as one line. */
  run(args: readonly string[]): Promise<void>;
}

export class UsageError extends Error {}

export const isUsageError = (error: unknown): boolean =>
  error instanceof UsageError || String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS');
