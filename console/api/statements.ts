import { request } from './request.js';
import type { Page, Statement } from './shapes.js';

export const startStatement = (session: string, sql: string): Promise<Statement> =>
  request(['statements'], { method: 'POST', body: { session, sql } });

/** Answers when the statement ends, or after `waitMs`. */
export const statementStatus = (id: string, waitMs?: number): Promise<Statement> =>
  request(['statements', id], { query: { waitMs } });

export const cancelStatement = (id: string): Promise<Statement> =>
  request(['statements', id, 'cancel'], { method: 'POST' });

/** A failure is of no consequence, since the server frees an idle statement by itself. */
export const closeStatement = (id: string): void =>
  void request(['statements', id], { method: 'DELETE' }).catch(() => undefined);

export const listStatements = async (): Promise<readonly Statement[]> =>
  (await request<{ statements: Statement[] }>(['statements'])).statements;

export const statementPlan = async (id: string): Promise<readonly string[]> =>
  (await request<{ plan: string[] }>(['statements', id, 'plan'])).plan;

export const statementRows = (id: string, offset: number, limit: number): Promise<Page> =>
  request(['statements', id, 'rows'], { query: { offset, limit, values: 'text' } });
